"""Read each stock's kills, abundance and indices into clean files."""

with_estimates = [case for case in project.cases_with("abundance") if not case.stock.survey]

for case in project.cases_with("kills"):
    sources = case.stock.kills
    plan.settings(case.path, "ingest_kills", kills=sources, contents=plan.contents(case.path, *sources.values()))

for case in with_estimates:
    spec = case.stock.abundance
    plan.settings(case.path, "ingest_abundance", abundance=spec, contents=plan.contents(case.path, spec))
    plan.owe("ingest", case.path, ["abundance.csv"])

for case in project.cases_with("indices"):
    spec = case.stock.indices
    plan.settings(case.path, "ingest_indices", indices=spec, contents=plan.contents(case.path, spec))
    plan.owe("ingest", case.path, ["indices.csv"])


rule ingest_kills:
    input:
        settings=plan.settings_file("{case}", "ingest_kills"),
    output:
        sources=plan.work("{case}/sources.json"),
    log:
        plan.work("{case}/ingest_kills.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("ingest_kills")


rule ingest_abundance:
    input:
        settings=plan.settings_file("{case}", "ingest_abundance"),
    output:
        abundance=plan.result("{case}/abundance.csv"),
    log:
        plan.work("{case}/ingest_abundance.log"),
    wildcard_constraints:
        case=plan.only(with_estimates),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("ingest_abundance")


rule ingest_indices:
    input:
        settings=plan.settings_file("{case}", "ingest_indices"),
    output:
        indices=plan.result("{case}/indices.csv"),
    log:
        plan.work("{case}/ingest_indices.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job,
    shell:
        script("ingest_indices")
