"""Draw a stock's recent kills against its limits."""

from backcast.files import read_frame
from backcast.report.figures.limits import draw_recent_kills
from backcast.running.job import Job, run_job
from backcast.stages.limits import WORDS


def main(job: Job) -> None:
    limits, recent = read_frame(job.input["limits"], WORDS), read_frame(job.input["recent"], WORDS)
    draw_recent_kills(job.output["figure"], job.settings["title"], limits, recent)


run_job(main)
