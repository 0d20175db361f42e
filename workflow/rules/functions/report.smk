"""Inputs, settings and resources for report.smk."""


def headline_names(cases):
    return [{"stock": case.key, "scenario": case.scenario_key, "name": case.title} for case in cases]


def scenario_row(case):
    names = {"stock": case.key, "scenario": case.scenario_key, "name": case.scenario_name}
    return {"names": names, "headline": case.headline, "limits": case.limits}


def scenario_tables(wildcards):
    cases = compared_scenarios(project.cases, wildcards.case)
    return [plan.result(path) for case in cases for path in (case.headline, case.limits) if path]
