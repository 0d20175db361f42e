"""What a caller asks of the reader, and what it gets back."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from backcast.errors import InputError, Note
from backcast.science.arrays import BoolArray

Kind = Literal["year", "animals", "number", "fraction", "text"]


@dataclass(frozen=True)
class Column:
    """A quantity to look for. The user's `columns:` may point `name` at any of the file's columns."""

    name: str
    kind: Kind
    """`animals` takes the table's unit multiplier; a `fraction` (a CV or a rate) may be a percentage."""
    aliases: tuple[str, ...] = ()
    required: bool = True
    header: str | None = None
    """A header that the config names elsewhere than in `columns:`. Only that header will do."""
    lenient: bool = False
    """An unreadable cell is missing, with its reason in `Table.unreadable`, and does not stop the run."""


@dataclass(frozen=True)
class Table:
    """The columns that were found. Numbers and years are floats, NaN where missing; text is stripped."""

    label: str
    """The file, and the sheet if it has one, for messages."""
    rows: np.ndarray
    """Each row's number as a spreadsheet shows it."""
    values: dict[str, np.ndarray]
    places: dict[str, str]
    """Each column as a spreadsheet shows it, such as `column B ("Catch")`."""
    notes: list[Note] = field(default_factory=list)
    unreadable: dict[tuple[int, str], str] = field(default_factory=dict)
    """For lenient columns: the reason, by spreadsheet row and column name."""

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def __getitem__(self, name: str) -> np.ndarray:
        return self.values[name]

    def __len__(self) -> int:
        return len(self.rows)

    def at(self, index: int, name: str | None = None) -> str:
        """The file, row and column of a cell, to begin a message."""
        return f"{self.label}, row {self.rows[index]}" + (f", {self.places[name]}" if name else "")

    def refuse(self, wrong: BoolArray, name: str, problem: str) -> None:
        """Stop for the rows marked wrong. `problem` may use {value} and the table's columns, as in {year:.0f}."""
        found = np.flatnonzero(wrong)
        messages = [
            f"{self.at(i, name)}: "
            + problem.format_map({k: v[i] for k, v in self.values.items()} | {"value": self[name][i]})
            for i in found[:5]
        ]
        if len(found) > 5:
            messages.append(f"{self.label}: {len(found) - 5} more rows have the same problem.")
        if messages:
            raise InputError(*messages)
