"""Draw the contours of the rate of increase: one figure for each age at first birth."""

from backcast.files import read_frame
from backcast.inputs.config.growth import Growth
from backcast.report.figures.growth import draw_contours
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    settings, rates = Growth.model_validate(job.settings["growth"]), read_frame(job.input["rates"])
    for name, first_birth in settings.contours.items():
        draw_contours(job.output[name], settings, rates, first_birth)


run_job(main)
