"""Draw the contours of N/K, or of one of its limits."""

from backcast.report.figures.grid import Grid, draw_contours
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    grid = Grid.read(job.settings, job.input["grid"], job.input.get("life_history"))
    draw_contours(job.output["figure"], grid, job.wildcards["column"])


run_job(main)
