"""Solve the back-calculation's replicates, each with its own r_max from life history."""

from backcast.files import read_arrays, write_frame
from backcast.running.job import Job, run_job
from backcast.stages.backcalc import Assessment
from backcast.stages.life_history_depletion import depletion_table


def main(job: Job) -> None:
    assessment = Assessment.read(job.settings, job.input["sources"], job.input["abundance"])
    write_frame(job.output["table"], depletion_table(assessment, read_arrays(job.input["draws"])["r_max"]))


run_job(main)
