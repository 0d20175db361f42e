"""Read a stock's relative indices."""

from backcast.files import write_frame
from backcast.inputs.config.indices import Indices
from backcast.inputs.indices import read_indices
from backcast.inputs.tables import Reader
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    spec = Indices.model_validate(job.settings["indices"])
    write_frame(job.output["indices"], read_indices(Reader(job.folder), spec)[0])


run_job(main)
