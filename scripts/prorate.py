"""Multiply out a stock's sources and sum them into its kill series."""

from backcast.files import write_frame
from backcast.running.job import Job, run_job
from backcast.stages.kills import audit_table, kill_table, load_sources


def main(job: Job) -> None:
    sources = load_sources(job.input["sources"])
    write_frame(job.output["kills"], kill_table(sources))
    write_frame(job.output["audit"], audit_table(sources))


run_job(main)
