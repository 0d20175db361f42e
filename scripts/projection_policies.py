"""Project a stock under each of its policies."""

from backcast.files import read_frame, write_frame
from backcast.inputs.tables import Reader
from backcast.running.job import Job, run_job
from backcast.stages.headline import Headline
from backcast.stages.projection import projection_tables
from backcast.stages.states import read_states


def main(job: Job) -> None:
    states, sound = read_states(job.input["states"]), Headline.read(job.input["headline"]).sound
    estimates = read_frame(job.input["abundance"]) if "abundance" in job.input else None
    summary, trajectories = projection_tables(job.settings, states, sound, estimates, Reader(job.folder))
    write_frame(job.output["summary"], summary)
    write_frame(job.output["trajectories"], trajectories)


run_job(main)
