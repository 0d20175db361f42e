"""Carry the best cell's replicates to the end of the kill series, for projections to start from."""

from backcast.running.job import Job, run_job
from backcast.stages.backcalc import Assessment
from backcast.stages.states import write_states


def main(job: Job) -> None:
    assessment = Assessment.read(job.settings, job.input["sources"], job.input["abundance"])
    write_states(job.output["states"], assessment.states())


run_job(main)
