"""Back-calculate K in every cell, with the replicates fanned out over blocks of jobs."""

SHORT = 6  # the minutes asked for by a job that takes seconds

BACKCALC_TABLES = {
    name: f"backcalc/{name}.csv"
    for name in "grid trajectories yields headline contour_estimate contour_lower contour_upper".split()
}
BACKCALC_FIGURES = {name: f"backcalc/{name}" for name in ("profile", "trajectories", "yields")}


include: "functions/backcalc.smk"


for case in project.cases_with("backcalc"):
    backcalc = case.stock.backcalc
    plan.settings(case.path, "backcalc_solve", **backcalc_settings(case, best=False))
    plan.settings(case.path, "backcalc_aggregate", **backcalc_settings(case, "level", "bias_years"))
    plan.settings(case.path, "backcalc_states", **backcalc_settings(case))
    plan.settings(
        case.path,
        "backcalc_figures",
        title=case.title,
        best=[backcalc.r_max.best_point, backcalc.mnpl.best_point],
        level=backcalc.level,
        density=any(source.follows_density for source in case.stock.kills.values()),
        life_history="life_history" in case.stock.analyses,
    )
    contours = [f"backcalc/{name}" for name in backcalc.contours]
    plan.owe("backcalc", case.path, BACKCALC_TABLES.values(), [*BACKCALC_FIGURES.values(), *contours])


rule backcalc:
    input:
        plan.targets("backcalc"),


rule backcalc_solve:
    input:
        settings=plan.settings_file("{case}", "backcalc_solve"),
        sources=plan.work("{case}/sources.json"),
        abundance=plan.result("{case}/abundance.csv"),
    output:
        block=plan.work("{case}/blocks/{block}.bin"),
    log:
        plan.work("{case}/blocks/{block}.log"),
    wildcard_constraints:
        block=r"\d+-\d+_\d+-\d+",
    group:
        lambda wildcards: "short_solves" if block_resources(wildcards)[1] <= SHORT else None
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: block_resources(wildcards)[0],
        runtime=lambda wildcards: block_resources(wildcards)[1],
    params:
        job=job,
    shell:
        script("backcalc_solve")


rule backcalc_aggregate:
    input:
        settings=plan.settings_file("{case}", "backcalc_aggregate"),
        sources=plan.work("{case}/sources.json"),
        abundance=plan.result("{case}/abundance.csv"),
        blocks=backcalc_blocks,
    output:
        **{name: plan.result(f"{{case}}/{path}") for name, path in BACKCALC_TABLES.items()},
    log:
        plan.work("{case}/backcalc_aggregate.log"),
    group:
        lambda wildcards: "short_aggregates" if grid_resources(wildcards)[1] <= SHORT else None
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: grid_resources(wildcards)[0],
        runtime=lambda wildcards: grid_resources(wildcards)[1],
    params:
        job=job,
    shell:
        script("backcalc_aggregate")


rule backcalc_states:
    input:
        settings=plan.settings_file("{case}", "backcalc_states"),
        sources=plan.work("{case}/sources.json"),
        abundance=plan.result("{case}/abundance.csv"),
    output:
        states=plan.work("{case}/backcalc/states.npz"),
    log:
        plan.work("{case}/backcalc_states.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("backcalc_states")


rule backcalc_figures:
    input:
        settings=plan.settings_file("{case}", "backcalc_figures"),
        grid=plan.result("{case}/backcalc/grid.csv"),
        trajectories=plan.result("{case}/backcalc/trajectories.csv"),
        yields=plan.result("{case}/backcalc/yields.csv"),
        life_history=life_history_summary,
    output:
        **{name: plan.figure(f"{{case}}/{path}") for name, path in BACKCALC_FIGURES.items()},
    log:
        plan.work("{case}/backcalc_figures.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("backcalc_figures")


rule backcalc_contours:
    input:
        settings=plan.settings_file("{case}", "backcalc_figures"),
        grid=plan.result("{case}/backcalc/grid.csv"),
        life_history=life_history_summary,
    output:
        figure=plan.figure("{case}/backcalc/{column}"),
    log:
        plan.work("{case}/backcalc_{column}.log"),
    wildcard_constraints:
        column="depletion|lower|upper",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("backcalc_contours")
