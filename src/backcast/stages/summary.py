"""Headlines side by side: a stock's scenarios, or all the stocks."""

from dataclasses import asdict, fields
from pathlib import Path

from backcast.files import Frame
from backcast.stages.headline import Headline


def summary_table(names: list[dict[str, str]], headlines: list[Path]) -> Frame:
    """`names` gives the `stock`, `scenario` and `name` of each headline."""
    rows = [named | asdict(Headline.read(path)) for named, path in zip(names, headlines, strict=True)]
    return Frame.from_rows(rows, ["stock", "scenario", "name", *(field.name for field in fields(Headline))])
