"""Draw a stock's outlook under each of its policies."""

from backcast.files import read_frame
from backcast.report.figures.projection import draw_outlook
from backcast.running.job import Job, run_job
from backcast.stages.projection import WORDS


def main(job: Job) -> None:
    summary, trajectories = read_frame(job.input["summary"], WORDS), read_frame(job.input["trajectories"])
    draw_outlook(job.output["figure"], job.settings["title"], job.settings["names"], summary, trajectories)


run_job(main)
