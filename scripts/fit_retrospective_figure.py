"""Draw the paths of a retrospective analysis."""

from backcast.files import read_frame
from backcast.report.figures.fit import draw_retrospective, marked
from backcast.running.job import Job, run_job
from backcast.stages.headline import Headline


def main(job: Job) -> None:
    peels, paths = read_frame(job.input["peels"]), read_frame(job.input["paths"])
    title = marked(job.settings["title"], Headline.read(job.input["headline"]))
    draw_retrospective(job.output["figure"], title, peels, paths)


run_job(main)
