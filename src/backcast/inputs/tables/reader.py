"""Read a table: find its columns, keep its rows, and turn its cells into values."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from backcast.errors import InputError, nearest
from backcast.files import sha256
from backcast.inputs.config.table import TableSpec
from backcast.inputs.tables.table import Column, Table


@dataclass
class Reader:
    """Reads tables relative to a folder, and keeps a record of what it read."""

    folder: Path
    hashes: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file read, by its path as the config gives it."""
    readings: list[tuple[TableSpec, Table]] = field(default_factory=list)

    def path(self, file: str) -> Path:
        return self.folder / Path(file).expanduser()

    def read(self, spec: TableSpec, columns: Sequence[Column]) -> Table:
        path = self.path(spec.file)
        try:
            header, *body = list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines())) or [[]]
        except (OSError, UnicodeDecodeError):
            raise InputError(f"{spec.file}: cannot be read (looked for {path}). Check the path.") from None
        self.hashes[spec.file] = sha256(path)

        def position(name: str) -> int:
            if name not in header:
                raise InputError(f"{spec.file}: there is no column `{name}`. {nearest(name, header)}")
            return header.index(name)

        for name in spec.columns.keys() - {column.name for column in columns}:
            raise InputError(f"{spec.file}: `columns` has `{name}`. {nearest(name, [c.name for c in columns])}")
        kept = {
            number: row + [""] * (len(header) - len(row))
            for number, row in enumerate(body, 2)
            if any(row) and all(row[position(name)] == value for name, value in spec.where.items())
        }
        if not kept:
            raise InputError(f"{spec.file}: the table has no rows. Check the file, and `where` if it is set.")
        table = Table(spec.file, np.array(list(kept)), {}, {})
        for column in columns:
            named = column.header or spec.columns.get(column.name)
            found = named or next((name for name in (column.name, *column.aliases) if name in header), None)
            if found or column.required:
                at = position(found or column.name)
                table.places[column.name] = f'column {chr(65 + at)} ("{found}")'
                table.values[column.name] = _values(table, column, [row[at].strip() for row in kept.values()])
        self.readings.append((spec, table))
        return table


def _values(table: Table, column: Column, cells: list[str]) -> np.ndarray:
    if column.kind == "text":
        return np.array(cells, dtype=object)
    values = np.full(len(cells), np.nan)
    for i, cell in enumerate(cells):
        try:
            values[i] = float(cell or "nan")
        except ValueError:
            raise InputError(f'{table.at(i, column.name)}: "{cell}" is not a number. Correct the cell.') from None
    return values
