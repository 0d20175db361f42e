"""Set the mortality limits of every stock in the top-level table."""

from backcast.files import write_frame
from backcast.inputs.config.limits import LimitsTable
from backcast.inputs.limits import read_stocks
from backcast.inputs.tables import Reader
from backcast.running.job import Job, run_job
from backcast.stages.limits import many_stocks_table


def main(job: Job) -> None:
    spec = LimitsTable.model_validate(job.settings["limits"])
    table, stocks = read_stocks(Reader(job.folder), spec)
    write_frame(job.output["limits"], many_stocks_table(stocks, spec, set(table.values)))


run_job(main)
