"""Fit the curve of reproductive rates, and write the study's tables."""

from backcast.files import write_frame
from backcast.inputs.config.productivity import Productivity
from backcast.inputs.productivity import read_populations
from backcast.inputs.project import NOWHERE
from backcast.inputs.tables import Reader
from backcast.running.job import Job, run_job
from backcast.stages.productivity import Analysis


def main(job: Job) -> None:
    settings = Productivity.model_validate(job.settings["productivity"])
    populations, _ = read_populations(Reader(job.folder), settings, NOWHERE)
    for name, table in Analysis.run(settings, populations, job.settings["seed"]).tables().items():
        write_frame(job.output[name], table)


run_job(main)
