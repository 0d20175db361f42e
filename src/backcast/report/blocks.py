"""The pieces from which a stage builds its part of the report. All text is plain: the page escapes it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from backcast.errors import Note
from backcast.files import Frame, read_frame
from backcast.inputs.project import Case


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Table:
    """Cells are already formatted (see `numbers`). A long table is folded on screen."""

    caption: str
    header: list[str]
    rows: list[list[str]]
    marked: frozenset[int] = frozenset()
    """The positions of rows to highlight. The reason must also stand in the row, in words."""


@dataclass(frozen=True)
class Figure:
    path: Path
    """The SVG."""
    caption: str
    alt: str
    """What the figure shows, with its main numbers, for a reader who cannot see it."""


@dataclass(frozen=True)
class Explorer:
    """The grid, for pointing at. See `explorer.js`."""

    data: dict[str, Any]


Block = Paragraph | Table | Figure | Explorer


@dataclass
class Section:
    title: str
    blocks: list[Block] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    """Whole sentences in plain words, which open the stock's part and are printed on the terminal."""
    warnings: list[str] = field(default_factory=list)
    methods: str = ""
    """One paragraph, written from the settings that were used."""
    references: list[str] = field(default_factory=list)
    """Keys of `references.REFERENCES`."""
    limit: str = ""
    """For the opening table: the stock's mortality limits against its recent kills."""
    verdict: str = ""
    """The part of `limit` that says whether the kill is over or within them."""


@dataclass(frozen=True)
class Results:
    """A folder of results, and the notes on the inputs behind it."""

    folder: Path
    notes: list[Note]

    def table(self, name: str, text: tuple[str, ...] = ()) -> Frame:
        return read_frame(self.folder / name, text)

    def figure(self, name: str, caption: str, alt: str) -> Figure:
        return Figure(self.folder / f"{name}.svg", caption, alt)


@dataclass(frozen=True)
class CaseResults(Results):
    case: Case
