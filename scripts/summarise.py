"""Put the headline of every stock and scenario in one table."""

from backcast.files import write_frame
from backcast.running.job import Job, run_job
from backcast.stages.summary import summary_table


def main(job: Job) -> None:
    write_frame(job.output["table"], summary_table(job.settings["names"], job.inputs["headlines"]))


run_job(main)
