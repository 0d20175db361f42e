"""Solve the point estimates, and gather the blocks of replicates into the back-calculation's tables."""

from backcast.files import write_frame
from backcast.running.job import Job, run_job
from backcast.stages import backcalc


def main(job: Job) -> None:
    assessment = backcalc.Assessment.read(job.settings, job.input["sources"], job.input["abundance"])
    grid, trajectories = backcalc.grid_tables(assessment, backcalc.cells_from_blocks(job.inputs["blocks"]))
    write_frame(job.output["grid"], grid)
    write_frame(job.output["trajectories"], trajectories)
    write_frame(job.output["yields"], backcalc.yield_table(assessment, grid))
    for name, column in {"estimate": "depletion", "lower": "lower", "upper": "upper"}.items():
        write_frame(job.output[f"contour_{name}"], backcalc.contour_table(grid, column))
    backcalc.grid_headline(assessment, grid).write(job.output["headline"])
    # The blocks of an earlier split can be gigabytes.
    for block in {*job.input["sources"].parent.glob("blocks/*.bin")} - {*job.inputs["blocks"]}:
        block.unlink()


run_job(main)
