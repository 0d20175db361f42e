"""Compare the fits of a stock's scenarios by AIC."""

from backcast.files import read_json, write_frame
from backcast.running.job import Job, run_job
from backcast.stages.fit_compare import aic_table


def main(job: Job) -> None:
    write_frame(job.output["table"], aic_table(job.settings["names"], list(map(read_json, job.inputs["fits"]))))


run_job(main)
