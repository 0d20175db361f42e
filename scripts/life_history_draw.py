"""Draw a stock's vital rates, and solve each draw for r_max."""

from backcast.files import write_arrays, write_frame
from backcast.running.job import Job, run_job
from backcast.stages import life_history


def main(job: Job) -> None:
    drawn = life_history.draw(job.settings)
    write_arrays(job.output["draws"], r_max=drawn.r_max)
    write_frame(job.output["summary"], life_history.summary_table(drawn))
    write_frame(job.output["histogram"], life_history.histogram_table(drawn.r_max))


run_job(main)
