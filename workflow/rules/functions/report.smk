"""Inputs, settings and resources for report.smk."""


def headline_names(cases):
    return [{"stock": case.key, "scenario": case.scenario_key, "name": case.title} for case in cases]


def scenarios_of(key):
    return [case for case in assessed if case.key == key]
