"""Draw a survey's detection functions over their distances, and their Q-Q plots."""

from backcast.files import read_frame
from backcast.report.figures.survey import draw_detection, draw_qq, panels_of
from backcast.report.survey_wording import WORDS
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    panels = panels_of(*(read_frame(job.input[name], WORDS) for name in ("detection", "curves", "distances")))
    draw_detection(job.output["detection"], job.settings["title"], panels, job.settings["unit"])
    draw_qq(job.output["qq"], job.settings["title"], panels)


run_job(main)
