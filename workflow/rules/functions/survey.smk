"""Resources for survey.smk."""


def survey_resources(wildcards):
    """Megabytes and minutes, with room for a slow node. A cluster's job has been sized already, and reads nothing."""
    survey, reader = plan.case(wildcards).stock.survey, plan.checked.readers.get(wildcards.case)
    tables = [table for spec, table in (reader.readings if reader else []) if spec == survey.sightings]
    rows, strata = (len(tables[0]), len(set(tables[0]["stratum"]))) if tables else (0, 0)
    return (
        ceil(400 + 5e-3 * rows + 5e-5 * strata * survey.bootstrap),
        ceil(5 + 2e-7 * (rows + 200) * survey.bootstrap * len(survey.models)),
    )
