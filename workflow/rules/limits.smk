"""Set mortality limits: for each stock that asks, and for the top-level table of many stocks."""


include: "functions/limits.smk"


for case in project.cases_with("limits"):
    own = case.stock.dump("limits", "later_kills") | {"modelled": case.stock.modelled_years}
    plan.settings(case.path, "limits_stock", stock=case.key, label=case.scenario, **own)
    plan.owe("limits", case.path, ["limits.csv", "recent_kills.csv"])
    if case.stock.kills is not None:
        plan.settings(case.path, "limits_figure", title=case.title)
        plan.owe("limits", case.path, figures=["limits"])

if project.config.limits is not None:
    # The results quote row numbers and unreadable cells, so any change to the file counts.
    plan.settings(
        "limits",
        "limits_table",
        limits=project.config.limits,
        contents=plan.checked.hashes.get(project.config.limits.file),
    )
    plan.settings("limits", "limits_table_figure")
    plan.owe("limits", "", ["limits.csv"], ["limits"])


rule limits:
    input:
        plan.targets("limits"),


rule limits_stock:
    input:
        unpack(limits_inputs),
        settings=plan.settings_file("{case}", "limits_stock"),
    output:
        limits=plan.result("{case}/limits.csv"),
        recent=plan.result("{case}/recent_kills.csv"),
    log:
        plan.work("{case}/limits_stock.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("limits_stock")


rule limits_figure:
    input:
        settings=plan.settings_file("{case}", "limits_figure"),
        limits=plan.result("{case}/limits.csv"),
        recent=plan.result("{case}/recent_kills.csv"),
    output:
        figure=plan.figure("{case}/limits"),
    log:
        plan.work("{case}/limits_figure.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("limits_figure")


rule limits_table:
    input:
        settings=plan.settings_file("limits", "limits_table"),
    output:
        limits=plan.result("limits.csv"),
    log:
        plan.work("limits/limits_table.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("limits_table")


rule limits_table_figure:
    input:
        settings=plan.settings_file("limits", "limits_table_figure"),
        limits=plan.result("limits.csv"),
    output:
        figure=plan.figure("limits"),
    log:
        plan.work("limits/limits_table_figure.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("limits_table_figure")
