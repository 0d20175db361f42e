"""Inputs, settings and resources for fit.smk."""


def fit_settings(case, *left_out):
    fit = {key: value for key, value in case.stock.fit.dump().items() if key not in left_out}
    return {"seed": project.config.seed, "key": case.key, "fit": fit} | case.stock.dump("timing", "later_kills")


def fit_data(wildcards):
    case = plan.case(wildcards)
    files = {"sources": plan.work(f"{case.path}/sources.json")}
    for key in ("abundance", "indices"):
        if getattr(case.stock, key) is not None:
            files[key] = plan.result(f"{case.path}/{key}.csv")
    if case.stock.fit.from_life_history:
        files["life_history"] = plan.work(f"{case.path}/life_history/r_max.npz")
    return files


def fits_of(key):
    return [case for case in project.cases_with("fit") if case.key == key]


def fit_resources(wildcards, fits=1):
    """Megabytes and minutes, with room for a slow node and a posterior that is hard to sample."""
    draws, years = plan.case(wildcards).stock.fit.draws, plan.years(wildcards.case) + 50
    return ceil(600 + 2e-2 * draws + 1.2e-4 * draws * years + years), ceil(10 + fits * years * (0.02 + 2e-6 * draws))
