"""Compare scenarios and stocks, write the report, and record what made it."""

from dataclasses import asdict

from backcast.inputs.project import compared_scenarios
from backcast.running.layout import CLOSING

assessed = [case for case in project.cases if case.headline]


include: "functions/report.smk"


for key, stock in project.config.stocks.items():
    if compared := compared_scenarios(project.cases, key):
        plan.settings(key, "compare_scenarios", title=stock.name or key, cases=list(map(scenario_row, compared)))
        plan.owe("scenarios", key, ["scenarios.csv"], ["scenarios"])

plan.settings("", "summarise", names=headline_names(assessed))
plan.owe("summary", "", ["summary.csv"])

tables = [path for path in plan.outputs if path.endswith(".csv")]
if project.config.published:
    spec = project.config.published
    plan.settings("published", "compare", published=spec, contents=plan.contents("published"), tables=tables)
    plan.owe("published", "", ["published.csv"])

origin = origin_of(project, plan.checked.hashes)
notes = {scope: [asdict(note) for note in found] for scope, found in plan.checked.notes.items()}
plan.settings(
    "",
    "report",
    origin=origin,
    cases=project.cases,
    notes=notes,
    outputs=plan.outputs,
    readings=readings_of(plan.checked.readers),
)


rule compare_scenarios:
    input:
        settings=plan.settings_file("{case}", "compare_scenarios"),
        tables=scenario_tables,
    output:
        table=plan.result("{case}/scenarios.csv"),
        figure=plan.figure("{case}/scenarios"),
    log:
        plan.work("{case}/compare_scenarios.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("compare_scenarios")


rule summarise:
    input:
        settings=plan.settings_file("", "summarise"),
        headlines=[plan.result(case.headline) for case in assessed],
    output:
        table=plan.result("summary.csv"),
    log:
        plan.work("summarise.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("summarise")


rule compare_published:
    input:
        settings=plan.settings_file("published", "compare"),
        tables=[plan.result(path) for path in tables],
    output:
        table=plan.result("published.csv"),
    log:
        plan.work("published/compare.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("compare_published")


rule report:
    input:
        settings=plan.settings_file("", "report"),
        results=plan.targets(),
    output:
        **{name: plan.result(path) for name, path in CLOSING.items()},
    log:
        plan.work("report.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("report")
