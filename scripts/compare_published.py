"""Set the published values against this run's results."""

from backcast.files import write_frame
from backcast.inputs.config.table import TableSpec
from backcast.inputs.published import read_published
from backcast.inputs.tables import Reader
from backcast.running.job import Job, run_job
from backcast.stages.published import comparison_table


def main(job: Job) -> None:
    values, _ = read_published(Reader(job.folder), TableSpec.model_validate(job.settings["published"]))
    path = job.output["table"]
    write_frame(path, comparison_table(values, path.parent, job.settings["tables"]))


run_job(main)
