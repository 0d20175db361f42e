"""Draw a productivity study's figures."""

from backcast.files import read_frame
from backcast.report.figures import productivity
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    tables = {name: read_frame(path) for name, path in job.input.items() if name != "settings"}
    fitted = dict(zip(tables["parameters"]["quantity"], tables["parameters"]["estimate"], strict=True))
    names, level = job.settings["names"], job.settings["level"]
    productivity.draw_fit(job.output["fit"], fitted, tables["curves"], tables["rates"], names, level)
    productivity.draw_shapes(job.output["shapes"], fitted, tables["curves"])
    surface = tables["survival_surface"]
    productivity.draw_surface(job.output["survival_surface"], fitted["zeta"], surface)
    productivity.draw_sections(job.output["survival_sections"], fitted["zeta"], surface, tables["survival"])


run_job(main)
