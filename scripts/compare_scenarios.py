"""Put a stock's scenarios in one table and one figure."""

from backcast.files import write_frame
from backcast.report.figures.scenarios import draw_scenarios
from backcast.running.job import Job, run_job
from backcast.stages.summary import summary_table


def main(job: Job) -> None:
    table = summary_table(job.settings["names"], job.inputs["headlines"])
    write_frame(job.output["table"], table)
    draw_scenarios(job.output["figure"], job.settings["title"], table)


run_job(main)
