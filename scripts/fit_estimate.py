"""Fit the model by maximum likelihood and by Bayesian inference, and write the tables of both."""

from backcast.files import write_frame, write_json
from backcast.running.job import Job, run_job
from backcast.stages.fit import Fitted
from backcast.stages.fit_model import Setup
from backcast.stages.states import write_states


def main(job: Job) -> None:
    fitted = Fitted.of(Setup.read(job.settings, job.input))
    for name, table in fitted.tables().items():
        write_frame(job.output[name], table)
    fitted.headline().write(job.output["headline"])
    write_states(job.output["states"], fitted.states())
    write_json(job.output["comparison"], fitted.comparison())


run_job(main)
