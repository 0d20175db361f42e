"""Draw the limits and recent kills of the stocks in the top-level table."""

from backcast.files import read_frame
from backcast.report.figures.limits import draw_many_stocks
from backcast.running.job import Job, run_job
from backcast.stages.limits import WORDS


def main(job: Job) -> None:
    draw_many_stocks(job.output["figure"], read_frame(job.input["limits"], WORDS))


run_job(main)
