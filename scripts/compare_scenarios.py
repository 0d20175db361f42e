"""Put a stock's scenarios in one table and one figure."""

from backcast.files import read_frame, write_frame
from backcast.report.figures.scenarios import draw_scenarios
from backcast.running.job import Job, run_job
from backcast.stages.summary import scenarios_table


def main(job: Job) -> None:
    table = scenarios_table(job.settings["cases"], job.output["table"].parent.parent)
    write_frame(job.output["table"], table)
    draw_scenarios(job.output["figure"], job.settings["title"], read_frame(job.output["table"], ("method",)))


run_job(main)
