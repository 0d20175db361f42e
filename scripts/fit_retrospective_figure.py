"""Draw the paths of a retrospective analysis."""

from backcast.files import read_frame
from backcast.report.figures.fit import draw_retrospective
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    peels, paths = read_frame(job.input["peels"]), read_frame(job.input["paths"])
    draw_retrospective(job.output["figure"], job.settings["title"], peels, paths)


run_job(main)
