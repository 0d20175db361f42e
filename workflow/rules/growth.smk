"""Solve for the rate of increase over a grid of vital rates."""

GROWTH_TABLES = ("rates", "extremes", "sensitivity")
growth_contours = list(project.config.growth.contours) if project.config.growth else []

if project.config.growth:
    plan.settings("growth", "growth", growth=project.config.growth)
    plan.owe("growth", "growth", [f"{name}.csv" for name in GROWTH_TABLES], growth_contours)


rule growth:
    input:
        plan.targets("growth"),


rule growth_solve:
    input:
        settings=plan.settings_file("growth", "growth"),
    output:
        **{name: plan.result(f"growth/{name}.csv") for name in GROWTH_TABLES},
    log:
        plan.work("growth/growth_solve.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("growth_solve")


rule growth_figures:
    input:
        settings=plan.settings_file("growth", "growth"),
        rates=plan.result("growth/rates.csv"),
    output:
        **{name: plan.figure(f"growth/{name}") for name in growth_contours},
    log:
        plan.work("growth/growth_figures.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("growth_figures")
