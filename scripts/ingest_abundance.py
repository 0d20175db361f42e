"""Read a stock's abundance estimates."""

from pydantic import TypeAdapter

from backcast.files import write_frame
from backcast.inputs.abundance import read_abundance
from backcast.inputs.config.abundance import Estimate
from backcast.inputs.config.table import TableSpec
from backcast.inputs.tables import Reader
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    spec: Estimate | TableSpec = TypeAdapter(Estimate | TableSpec).validate_python(job.settings["abundance"])
    write_frame(job.output["abundance"], read_abundance(Reader(job.folder), spec)[0])


run_job(main)
