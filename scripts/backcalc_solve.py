"""Solve one block of cells for one block of replicates."""

from backcast.files import replacing
from backcast.running.job import Job, run_job
from backcast.stages.backcalc import Assessment, block_ranges


def main(job: Job) -> None:
    assessment = Assessment.read(job.settings, job.input["sources"], job.input["abundance"])
    block = assessment.solve_block(*block_ranges(job.wildcards["block"]))
    with replacing(job.output["block"]) as scratch:
        scratch.write_bytes(block.data)


run_job(main)
