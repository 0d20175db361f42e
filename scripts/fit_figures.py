"""Draw a fit's trajectory, priors and posteriors, residuals and likelihood profile."""

from backcast.files import read_frame
from backcast.report.figures import fit
from backcast.running.job import Job, run_job
from backcast.stages.headline import Headline


def main(job: Job) -> None:
    title = fit.marked(job.settings["title"], Headline.read(job.input["headline"]))
    tables = {name: read_frame(job.input[name]) for name in ("trajectory", "residuals", "profile", "densities")}
    fit.draw_trajectory(job.output["trajectory"], title, tables["trajectory"], tables["residuals"])
    fit.draw_densities(job.output["posteriors"], title, tables["densities"], read_frame(job.input["parameters"]))
    fit.draw_residuals(job.output["residuals"], title, tables["residuals"])
    fit.draw_profile(job.output["profile"], title, tables["profile"])


run_job(main)
