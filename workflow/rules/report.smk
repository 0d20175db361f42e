"""Compare scenarios and stocks, write the report, and record what made it."""

from dataclasses import asdict

assessed = [case for case in project.cases if case.headline]
compared = [
    case for case in project.cases if not case.scenario and any(o.scenario for o in assessed if o.key == case.key)
]


include: "functions/report.smk"


for case in compared:
    cases = scenarios_of(case.key)
    names = [{**row, "name": one.scenario_name} for row, one in zip(headline_names(cases), cases)]
    plan.settings(case.path, "compare_scenarios", title=case.title, names=names)
    plan.owe("scenarios", case.path, ["scenarios.csv"], ["scenarios"])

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
        headlines=lambda wildcards: [plan.result(case.headline) for case in scenarios_of(wildcards.case)],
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
