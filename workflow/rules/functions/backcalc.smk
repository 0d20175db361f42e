"""Inputs, settings and resources for backcalc.smk."""

from backcast.stages.backcalc import block_name, block_ranges


def backcalc_settings(case, *keys, best=True):
    """What a back-calculation job needs: the grid, the draws, and these further keys of `backcalc`."""
    backcalc = case.stock.backcalc.dump("r_max", "mnpl", "year", "replicates", "errors", *keys)
    if not best:
        for axis in ("r_max", "mnpl"):
            backcalc[axis].pop("best", None)
    return {"seed": project.config.seed, "key": case.key, "backcalc": backcalc} | case.stock.dump(
        "timing", "later_kills"
    )


def backcalc_blocks(wildcards):
    backcalc = plan.case(wildcards).stock.backcalc
    replicate_blocks = backcalc.replicate_blocks
    return [
        plan.work(f"{wildcards.case}/blocks/{block_name(cells, replicates)}.bin")
        for cells in backcalc.cell_blocks
        for replicates in replicate_blocks
    ]


def block_resources(wildcards):
    """Megabytes and minutes, with room for a slow node and a deeply depleted stock."""
    cells, replicates = map(len, block_ranges(wildcards.block))
    years = plan.years(wildcards.case)
    return (
        ceil(300 + 3e-5 * cells * replicates + 8e-5 * years * replicates),
        ceil(5 + 2e-8 * cells * replicates * years),
    )


def grid_resources(wildcards):
    backcalc = plan.case(wildcards).stock.backcalc
    years = plan.years(wildcards.case)
    return (
        ceil(400 + 6e-4 * backcalc.cells * years + 1e-4 * backcalc.replicates * min(years, 50) + 2 * years),
        ceil(5 + 1e-8 * backcalc.cells * backcalc.replicates + 2e-6 * backcalc.cells * years),
    )


def life_history_summary(wildcards):
    known = "life_history" in plan.case(wildcards).stock.analyses
    return [plan.result(f"{wildcards.case}/life_history/r_max.csv")] if known else []
