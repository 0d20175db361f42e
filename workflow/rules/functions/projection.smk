"""Inputs, settings and resources for projection.smk."""

from backcast.inputs.config.projection import MOST_YEARS as LONGEST_PROJECTION


def paths_settings(case):
    process_error = case.stock.fit.process_error if case.method == "fit" else 0
    return {"seed": project.config.seed, "key": case.key, "method": case.method, "process_error": process_error}


def projection_settings(case):
    stock, policies = case.stock, case.stock.projection.policies.values()
    projection = stock.projection.dump("years", "policies", "floor", "paths", "level")
    for policy in projection["policies"].values():
        policy.pop("name", None)
    ruled = stock.limits is not None and any(policy.rule for policy in policies)
    tables = [policy.table for policy in policies if policy.table]
    return paths_settings(case) | {
        "projection": projection,
        "limits": stock.limits.dump("r_max", "recovery_factor", "sml_fraction") if ruled else {},
        "contents": plan.contents(case.path, *tables) if tables else None,
    }


def projection_start(wildcards):
    case = plan.case(wildcards)
    return {"states": plan.work(f"{case.path}/{case.method}/states.npz"), "headline": plan.result(case.headline)}


def projection_surveys(wildcards):
    """The estimates, where a rule takes its surveys' CV from them."""
    policies = plan.case(wildcards).stock.projection.policies.values()
    needed = any(policy.rule and policy.survey_cv is None for policy in policies)
    return [plan.result(f"{wildcards.case}/abundance.csv")] if needed else []


def projection_paths(wildcards):
    """The most paths that a stock can have."""
    stock = plan.case(wildcards).stock
    return stock.projection.paths + (stock.backcalc.replicates if stock.fit is None else 4 * stock.fit.draws)


def projection_memory(wildcards):
    return ceil(300 + 3e-4 * projection_paths(wildcards))


def policies_minutes(wildcards):
    projection = plan.case(wildcards).stock.projection
    return ceil(5 + 5e-9 * projection_paths(wildcards) * projection.years * (len(projection.policies) + 1))


def goal_minutes(wildcards):
    return ceil(5 + 3e-8 * projection_paths(wildcards) * LONGEST_PROJECTION)
