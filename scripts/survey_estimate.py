"""Estimate a stock's abundance from its line-transect sightings."""

from backcast.files import write_frame
from backcast.inputs.config.survey import Survey
from backcast.inputs.tables import Reader
from backcast.running.job import Job, run_job
from backcast.science.randomness import Streams
from backcast.stages.survey import survey_tables


def main(job: Job) -> None:
    survey = Survey.model_validate(job.settings["survey"])
    streams = Streams(job.settings["seed"], (job.settings["key"], "survey"))
    for name, table in survey_tables(Reader(job.folder), survey, streams).items():
        write_frame(job.output[name], table)


run_job(main)
