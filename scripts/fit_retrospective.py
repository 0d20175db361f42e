"""Fit again without the last years of data."""

from backcast.files import write_frame
from backcast.running.job import Job, run_job
from backcast.stages.fit import retrospective_tables
from backcast.stages.fit_model import Setup


def main(job: Job) -> None:
    peels, paths = retrospective_tables(Setup.read(job.settings, job.input))
    write_frame(job.output["peels"], peels)
    write_frame(job.output["paths"], paths)


run_job(main)
