"""Draw the distribution of r_max that a stock's vital rates give."""

from backcast.files import read_frame
from backcast.report.figures.life_history import draw_r_max
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    summary, histogram = read_frame(job.input["summary"]), read_frame(job.input["histogram"])
    draw_r_max(job.output["figure"], job.settings["title"], summary, histogram)


run_job(main)
