"""A stock's scenarios, compared."""

from dataclasses import fields
from math import isfinite
from typing import Any

from backcast.report import numbers, wording
from backcast.report.blocks import CaseResults, Section, Table
from backcast.stages.headline import Headline


def _changes(value: Any, keys: tuple[str, ...] = ()) -> list[str]:
    if isinstance(value, dict) and value:
        return [text for key, inner in value.items() for text in _changes(inner, (*keys, key))]
    if keys[-1] in ("source", "basis") or keys in (("name",), ("note",)):
        return []
    return [f"{'.'.join(keys)}: {'removed' if value is None else 'on' if value == {} else value}"]


def scenarios_section(results: CaseResults) -> Section:
    rows, statuses, changes = [], [], []
    for row in results.table("scenarios.csv").rows():
        found = Headline(**{field.name: row[field.name] for field in fields(Headline)})
        statuses.append(f"{row['name']}, {wording.status_words(found).lower()}")
        figures = [
            wording.depletion_words(found),
            numbers.probability(found.p_depleted),
            wording.k_words(found) + (f", from {found.k_since:.0f}" if isfinite(found.k_since) else ""),
        ]
        figures = figures if found.sound else [numbers.NONE] * len(figures)
        rows.append([row["name"], found.method, f"{found.year:.0f}", wording.status_words(found), *figures])
        if own := results.case.stock.scenarios.get(row["scenario"]):
            changes.append([row["name"], "; ".join(_changes(own))])
    header = ["Scenario", "From", "Year", "Status", "N/K", "Probability depleted", "K"]
    return Section(
        "Scenarios compared",
        [
            Table("The stock under its own settings (base) and under each scenario.", header, rows),
            results.figure("scenarios", "N/K and K in each scenario.", f"Status by scenario: {'; '.join(statuses)}."),
            Table("What each scenario changes.", ["Scenario", "Settings"], changes),
        ],
    )
