"""Assemble each stock's kill series from its sources."""

for case in project.cases_with("kills"):
    plan.settings(case.path, "kills_figure", title=case.title)
    plan.owe("kills", case.path, ["kills.csv", "kill_audit.csv"], ["kills"])


rule kills:
    input:
        plan.targets("kills"),


rule prorate:
    input:
        sources=plan.work("{case}/sources.json"),
    output:
        kills=plan.result("{case}/kills.csv"),
        audit=plan.result("{case}/kill_audit.csv"),
    log:
        plan.work("{case}/prorate.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("prorate")


rule kills_figure:
    input:
        settings=plan.settings_file("{case}", "kills_figure"),
        kills=plan.result("{case}/kills.csv"),
        audit=plan.result("{case}/kill_audit.csv"),
    output:
        figure=plan.figure("{case}/kills"),
    log:
        plan.work("{case}/kills_figure.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("kills_figure")
