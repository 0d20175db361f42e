"""Set a stock's mortality limits, and compare its recent kills with them."""

from backcast.files import read_frame, write_frame
from backcast.running.job import Job, run_job
from backcast.stages.headline import Headline
from backcast.stages.limits import fit_minimum, stock_tables, survey_minimum


def main(job: Job) -> None:
    surveys, fitted = read_frame(job.input["surveys"]), None
    if "trajectory" in job.input:
        fitted = read_frame(job.input["trajectory"])
        found, reasons = fit_minimum(fitted, Headline.read(job.input["headline"]).sound, surveys)
    else:
        found, reasons = survey_minimum(surveys)
    kills = read_frame(job.input["kills"]) if "kills" in job.input else None
    limits, recent = stock_tables(job.settings, found, reasons, kills, None if reasons else fitted)
    write_frame(job.output["limits"], limits)
    write_frame(job.output["recent"], recent)


run_job(main)
