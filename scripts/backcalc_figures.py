"""Draw a back-calculation's profile, trajectories and yield curves."""

from backcast.files import read_frame
from backcast.report.figures.grid import Grid, draw_profile
from backcast.report.figures.paths import draw_trajectories, draw_yields
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    grid = Grid.read(job.settings, job.input["grid"], job.input.get("life_history"))
    paths, yields = read_frame(job.input["trajectories"]), read_frame(job.input["yields"], ["role"])
    draw_profile(job.output["profile"], grid)
    draw_trajectories(job.output["trajectories"], grid.title, grid.table, paths, yields, job.settings["density"])
    draw_yields(job.output["yields"], grid.title, grid.table, yields)


run_job(main)
