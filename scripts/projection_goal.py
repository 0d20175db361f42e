"""Find the largest fixed kill that gives recovery by a year with a probability."""

from backcast.files import write_frame
from backcast.running.job import Job, run_job
from backcast.stages.headline import Headline
from backcast.stages.projection import goal_table
from backcast.stages.states import read_states


def main(job: Job) -> None:
    states, sound = read_states(job.input["states"]), Headline.read(job.input["headline"]).sound
    write_frame(job.output["goal"], goal_table(job.settings, states, sound))


run_job(main)
