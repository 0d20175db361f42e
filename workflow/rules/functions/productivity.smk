# Settings and resources for productivity.smk.


def productivity_settings(study):
    """The study without the wording that only the figures and the report use."""
    settings = study.dump("populations", "replicates", "level", "survival")
    for population in settings["populations"].values():
        population.pop("name", None)
        population.pop("k_source", None)
    return settings


def productivity_resources():
    """Megabytes and minutes. The rows read stand for the years of kills and the rates."""
    reader = plan.checked.readers.get("productivity")
    rows = sum(len(table) for _, table in reader.readings) if reader else 0
    replicates = project.config.productivity.replicates
    return ceil(400 + rows * (0.3 + 2e-5 * replicates)), ceil(5 + 2e-6 * rows * (2000 + replicates))
