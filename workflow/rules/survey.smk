"""Estimate abundance from line-transect sightings, and hand it to the stock's other analyses."""

SURVEY_TABLES = {name: f"survey/{name}.csv" for name in "abundance detection prorating curves distances".split()}
SURVEY_TABLES["estimates"] = "abundance.csv"
SURVEY_FIGURES = {name: f"survey/{name}" for name in ("detection", "qq")}


include: "functions/survey.smk"


for case in project.cases_with("survey"):
    survey = case.stock.survey
    contents = plan.contents(case.path, survey.sightings)
    plan.settings(
        case.path, "survey_estimate", seed=project.config.seed, key=case.key, survey=survey, contents=contents
    )
    plan.settings(case.path, "survey_figures", title=case.title, unit=survey.units.distance)
    plan.owe("survey", case.path, SURVEY_TABLES.values(), SURVEY_FIGURES.values())


rule survey:
    input:
        plan.targets("survey"),


rule survey_estimate:
    input:
        settings=plan.settings_file("{case}", "survey_estimate"),
    output:
        **{name: plan.result(f"{{case}}/{path}") for name, path in SURVEY_TABLES.items()},
    log:
        plan.work("{case}/survey_estimate.log"),
    wildcard_constraints:
        case=plan.only(project.cases_with("survey")),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: survey_resources(wildcards)[0],
        runtime=lambda wildcards: survey_resources(wildcards)[1],
    params:
        job=job,
    shell:
        script("survey_estimate")


rule survey_figures:
    input:
        settings=plan.settings_file("{case}", "survey_figures"),
        detection=plan.result("{case}/survey/detection.csv"),
        curves=plan.result("{case}/survey/curves.csv"),
        distances=plan.result("{case}/survey/distances.csv"),
    output:
        **{name: plan.figure(f"{{case}}/{path}") for name, path in SURVEY_FIGURES.items()},
    log:
        plan.work("{case}/survey_figures.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("survey_figures")
