"""Inputs for limits.smk."""


def limits_inputs(wildcards):
    case = plan.case(wildcards)
    tables = {"surveys": "indices.csv" if case.stock.abundance is None else "abundance.csv"}
    if case.stock.kills is not None:
        tables["kills"] = "kills.csv"
    if case.method == "fit":
        tables |= {"trajectory": "fit/trajectory.csv", "headline": "fit/headline.csv"}
    return {name: plan.result(f"{case.path}/{table}") for name, table in tables.items()}
