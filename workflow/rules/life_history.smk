"""Draw r_max from each stock's vital rates, and carry it through the back-calculation."""


include: "functions/life_history.smk"


for case in project.cases_with("life_history"):
    plan.settings(case.path, "life_history_draw", **life_history_settings(case))
    plan.settings(case.path, "life_history_figure", title=case.title)
    plan.owe(
        "life_history", case.path, ["life_history/r_max.csv", "life_history/histogram.csv"], ["life_history/r_max"]
    )
    if case.stock.backcalc:
        plan.settings(case.path, "life_history_depletion", **paired_settings(case))
        plan.owe("life_history", case.path, ["life_history/depletion.csv"])


rule life_history:
    input:
        plan.targets("life_history"),


rule life_history_draw:
    input:
        settings=plan.settings_file("{case}", "life_history_draw"),
    output:
        draws=plan.work("{case}/life_history/r_max.npz"),
        summary=plan.result("{case}/life_history/r_max.csv"),
        histogram=plan.result("{case}/life_history/histogram.csv"),
    log:
        plan.work("{case}/life_history_draw.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("life_history_draw")


rule life_history_depletion:
    input:
        settings=plan.settings_file("{case}", "life_history_depletion"),
        sources=plan.work("{case}/sources.json"),
        abundance=plan.result("{case}/abundance.csv"),
        draws=plan.work("{case}/life_history/r_max.npz"),
    output:
        table=plan.result("{case}/life_history/depletion.csv"),
    log:
        plan.work("{case}/life_history_depletion.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: paired_resources(wildcards)[0],
        runtime=lambda wildcards: paired_resources(wildcards)[1],
    params:
        job=job,
    shell:
        script("life_history_depletion")


rule life_history_figure:
    input:
        settings=plan.settings_file("{case}", "life_history_figure"),
        summary=plan.result("{case}/life_history/r_max.csv"),
        histogram=plan.result("{case}/life_history/histogram.csv"),
    output:
        figure=plan.figure("{case}/life_history/r_max"),
    log:
        plan.work("{case}/life_history_figure.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("life_history_figure")
