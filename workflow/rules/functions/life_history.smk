# Settings and resources for life_history.smk.


def life_history_settings(case):
    """Credit is left out, so that rewording a source does not rerun a fit."""
    given = {
        key: {k: v for k, v in value.items() if k not in ("source", "basis")} if isinstance(value, dict) else value
        for key, value in case.stock.life_history.dump().items()
    }
    return {"seed": project.config.seed, "key": case.key, "life_history": given}


def paired_settings(case):
    """The back-calculation's settings without its values of r_max, whose place the draws take."""
    settings = backcalc_settings(case, "level")
    settings["backcalc"]["r_max"] = 0
    return settings


def paired_resources(wildcards):
    """Megabytes and minutes."""
    backcalc, years = plan.case(wildcards).stock.backcalc, plan.years(wildcards.case)
    pairs = max(backcalc.replicates, 1000)
    levels = 1 if backcalc.mnpl.best_point else len(backcalc.mnpl.points)
    return (
        ceil(300 + 1e-4 * pairs + 8e-5 * years * min(pairs, 20_000)),
        ceil(5 + 2e-8 * levels * pairs * years * (1 + pairs / 100_000)),
    )
