"""Draw a stock's kill history."""

from backcast.files import read_frame
from backcast.report.figures.kills import draw_kills
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    draw_kills(
        job.output["figure"],
        job.settings["title"],
        read_frame(job.input["kills"]),
        read_frame(job.input["audit"]),
    )


run_job(main)
