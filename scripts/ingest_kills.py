"""Read a stock's kill sources."""

from backcast.files import write_json
from backcast.inputs.config.kills import Source
from backcast.inputs.kills import read_kills
from backcast.inputs.project import NOWHERE
from backcast.inputs.tables import Reader
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    specs = {name: Source.model_validate(spec) for name, spec in job.settings["kills"].items()}
    sources, _ = read_kills(Reader(job.folder), specs, NOWHERE)
    write_json(job.output["sources"], [source.dump() for source in sources])


run_job(main)
