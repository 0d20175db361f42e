"""Headlines side by side: all the stocks, or a stock's scenarios with their limits."""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from backcast.files import Frame, read_frame
from backcast.stages.headline import Headline

COLUMNS = ["stock", "scenario", "name", *(field.name for field in fields(Headline))]
LIMITS = {"n_min_year": "year"} | {name: name for name in ("n_min", "sml", "pbr", "recent_kill")}


def summary_table(names: list[dict[str, str]], headlines: list[Path]) -> Frame:
    """`names` gives the `stock`, `scenario` and `name` of each headline."""
    rows = [named | asdict(Headline.read(path)) for named, path in zip(names, headlines, strict=True)]
    return Frame.from_rows(rows, COLUMNS)


def scenarios_table(cases: list[dict[str, Any]], results: Path) -> Frame:
    """Each case has its `names`, and the paths under `results` of its `headline` and `limits`, or None."""
    rows = []
    for case in cases:
        row = case["names"] | (asdict(Headline.read(results / case["headline"])) if case["headline"] else {})
        if case["limits"]:
            limits = read_frame(results / case["limits"]).rows()[0]
            row |= {name: limits[column] for name, column in LIMITS.items()}
        rows.append(row)
    return Frame.from_rows(rows, [*COLUMNS, *LIMITS])
