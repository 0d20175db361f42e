"""Solve Lotka's equation for every combination of vital rates."""

from backcast.files import write_frame
from backcast.inputs.config.growth import Growth
from backcast.running.job import Job, run_job
from backcast.stages import growth


def main(job: Job) -> None:
    rates = growth.rate_table(Growth.model_validate(job.settings["growth"]))
    write_frame(job.output["rates"], rates)
    write_frame(job.output["extremes"], growth.extreme_table(rates))
    write_frame(job.output["sensitivity"], growth.sensitivity_table(rates))


run_job(main)
