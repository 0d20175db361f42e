"""Write the report, its findings and the workbook, and last the manifest that vouches for the whole run."""

from backcast.errors import Note
from backcast.files import write_frame, write_json, write_text
from backcast.inputs.config.root import Config
from backcast.inputs.project import Case
from backcast.provenance.manifest import build_manifest
from backcast.report.document import findings_table, gather_parts
from backcast.report.page import render_report
from backcast.report.sections.provenance import provenance_tables
from backcast.report.workbook import write_workbook
from backcast.running.job import Job, run_job


def main(job: Job) -> None:
    origin, results = job.settings["origin"], job.output["report"].parent
    config = Config.model_validate(origin["config"])
    notes = {scope: [Note(**note) for note in found] for scope, found in job.settings["notes"].items()}
    parts = gather_parts(results, config, list(map(Case.load, job.settings["cases"])), notes)
    write_frame(job.output["findings"], findings_table(parts))
    write_json(job.output["inputs"], job.settings["readings"])
    write_workbook(job.output["workbook"], [*job.settings["outputs"], job.output["findings"].name])
    write_text(job.output["report"], render_report(config.title, parts, provenance_tables(origin)))
    closing = [path.name for name, path in job.output.items() if name != "manifest"]
    write_json(job.output["manifest"], build_manifest(origin, results, job.settings["outputs"] + closing))


run_job(main)
