"""Fit the model to each stock's surveys, check the fit, and compare its scenarios."""

FIT_TABLES = {
    name: f"fit/{name}.csv"
    for name in "parameters trajectory draws priors checks residuals likelihood profile densities headline".split()
}
FIT_FIGURES = {name: f"fit/{name}" for name in ("trajectory", "posteriors", "residuals", "profile")}
FIT_DRAWN = ("headline", "parameters", "trajectory", "residuals", "profile", "densities")
FIT_PEELS = {"peels": "fit/retrospective.csv", "paths": "fit/retrospective_paths.csv"}


include: "functions/fit.smk"


for case in project.cases_with("fit"):
    plan.settings(case.path, "fit_estimate", **fit_settings(case, "retrospective"))
    plan.settings(case.path, "fit_figures", title=case.title)
    plan.owe("fit", case.path, FIT_TABLES.values(), FIT_FIGURES.values())
    if case.stock.fit.retrospective:
        plan.settings(case.path, "fit_retrospective", **fit_settings(case))
        plan.owe("fit", case.path, FIT_PEELS.values(), ["fit/retrospective"])

for key in project.config.stocks:
    if fits_of(key):
        names = [{"scenario": case.scenario_key, "name": case.scenario_name} for case in fits_of(key)]
        plan.settings(key, "fit_compare", names=names)
        plan.owe("fit", key, ["aic.csv"])


rule fit:
    input:
        plan.targets("fit"),


rule fit_estimate:
    input:
        unpack(fit_data),
        settings=plan.settings_file("{case}", "fit_estimate"),
    output:
        **{name: plan.result(f"{{case}}/{path}") for name, path in FIT_TABLES.items()},
        states=plan.work("{case}/fit/states.npz"),
        comparison=plan.work("{case}/fit/comparison.json"),
    log:
        plan.work("{case}/fit_estimate.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: fit_resources(wildcards)[0],
        runtime=lambda wildcards: fit_resources(wildcards)[1],
    params:
        job=job,
    shell:
        script("fit_estimate")


rule fit_retrospective:
    input:
        unpack(fit_data),
        settings=plan.settings_file("{case}", "fit_retrospective"),
    output:
        **{name: plan.result(f"{{case}}/{path}") for name, path in FIT_PEELS.items()},
    log:
        plan.work("{case}/fit_retrospective.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: fit_resources(wildcards)[0],
        runtime=lambda wildcards: fit_resources(wildcards, 1 + plan.case(wildcards).stock.fit.retrospective)[1],
    params:
        job=job,
    shell:
        script("fit_retrospective")


rule fit_compare:
    input:
        settings=plan.settings_file("{case}", "fit_compare"),
        fits=lambda wildcards: [plan.work(f"{case.path}/fit/comparison.json") for case in fits_of(wildcards.case)],
    output:
        table=plan.result("{case}/aic.csv"),
    log:
        plan.work("{case}/fit_compare.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("fit_compare")


rule fit_figures:
    input:
        **{name: plan.result(f"{{case}}/{FIT_TABLES[name]}") for name in FIT_DRAWN},
        settings=plan.settings_file("{case}", "fit_figures"),
    output:
        **{name: plan.figure(f"{{case}}/{path}") for name, path in FIT_FIGURES.items()},
    log:
        plan.work("{case}/fit_figures.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("fit_figures")


rule fit_retrospective_figure:
    input:
        **{name: plan.result(f"{{case}}/{path}") for name, path in FIT_PEELS.items()},
        headline=plan.result("{case}/fit/headline.csv"),
        settings=plan.settings_file("{case}", "fit_figures"),
    output:
        figure=plan.figure("{case}/fit/retrospective"),
    log:
        plan.work("{case}/fit_retrospective_figure.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("fit_retrospective_figure")
