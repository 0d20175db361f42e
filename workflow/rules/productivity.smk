"""Estimate MNPL from the reproductive rates of several populations."""

PRODUCTIVITY_DRAWN = ("parameters", "rates", "curves", "survival", "survival_surface")
PRODUCTIVITY_TABLES = (*PRODUCTIVITY_DRAWN, "populations", "profile", "diagnostics")
PRODUCTIVITY_FIGURES = ("fit", "shapes", "survival_surface", "survival_sections")


include: "functions/productivity.smk"


if project.config.productivity:
    study = project.config.productivity
    plan.settings(
        "productivity",
        "productivity_fit",
        seed=project.config.seed,
        productivity=productivity_settings(study),
        contents=plan.contents("productivity"),
    )
    names = {key: population.name or key for key, population in study.populations.items()}
    plan.settings("productivity", "productivity_figures", names=names, level=study.level)
    plan.owe("productivity", "productivity", [f"{name}.csv" for name in PRODUCTIVITY_TABLES], PRODUCTIVITY_FIGURES)


rule productivity:
    input:
        plan.targets("productivity"),


rule productivity_fit:
    input:
        settings=plan.settings_file("productivity", "productivity_fit"),
    output:
        **{name: plan.result(f"productivity/{name}.csv") for name in PRODUCTIVITY_TABLES},
    log:
        plan.work("productivity/productivity_fit.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: productivity_resources()[0],
        runtime=lambda wildcards: productivity_resources()[1],
    params:
        job=job,
    shell:
        script("productivity_fit")


rule productivity_figures:
    input:
        **{name: plan.result(f"productivity/{name}.csv") for name in PRODUCTIVITY_DRAWN},
        settings=plan.settings_file("productivity", "productivity_figures"),
    output:
        **{name: plan.figure(f"productivity/{name}") for name in PRODUCTIVITY_FIGURES},
    log:
        plan.work("productivity/productivity_figures.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("productivity_figures")
