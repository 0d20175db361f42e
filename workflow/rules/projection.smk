"""Project each stock under its policies, and find the largest kill that meets its goal."""


include: "functions/projection.smk"


for case in project.cases_with("projection"):
    projection = case.stock.projection
    plan.settings(case.path, "projection_policies", **projection_settings(case))
    plan.settings(case.path, "projection_figure", title=case.title, names=projection.names)
    plan.owe("projection", case.path, ["projection/summary.csv", "projection/trajectories.csv"], ["projection/outlook"])
    if projection.goal is not None:
        plan.settings(case.path, "projection_goal", **paths_settings(case), **projection.dump("goal", "paths"))
        plan.owe("projection", case.path, ["projection/goal.csv"])


rule projection:
    input:
        plan.targets("projection"),


rule projection_policies:
    input:
        unpack(projection_start),
        settings=plan.settings_file("{case}", "projection_policies"),
        abundance=projection_surveys,
    output:
        summary=plan.result("{case}/projection/summary.csv"),
        trajectories=plan.result("{case}/projection/trajectories.csv"),
    log:
        plan.work("{case}/projection_policies.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=projection_memory,
        runtime=policies_minutes,
    params:
        job=job,
    shell:
        script("projection_policies")


rule projection_goal:
    input:
        unpack(projection_start),
        settings=plan.settings_file("{case}", "projection_goal"),
    output:
        goal=plan.result("{case}/projection/goal.csv"),
    log:
        plan.work("{case}/projection_goal.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=projection_memory,
        runtime=goal_minutes,
    params:
        job=job,
    shell:
        script("projection_goal")


rule projection_figure:
    input:
        settings=plan.settings_file("{case}", "projection_figure"),
        summary=plan.result("{case}/projection/summary.csv"),
        trajectories=plan.result("{case}/projection/trajectories.csv"),
    output:
        figure=plan.figure("{case}/projection/outlook"),
    log:
        plan.work("{case}/projection_figure.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("projection_figure")
