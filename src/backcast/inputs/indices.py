"""Read a stock's relative indices."""

import numpy as np

from backcast.errors import Note
from backcast.files import Frame
from backcast.inputs.config.indices import Indices
from backcast.inputs.tables import Column, Reader

COLUMNS = [Column("index", "text"), Column("year", "year"), Column("value", "number"), Column("cv", "fraction")]


def read_indices(reader: Reader, spec: Indices) -> tuple[Frame, list[Note]]:
    """`index, year, value, cv, basis, source`, in order of index and year. With no error given, `cv` is NaN."""
    table = reader.read(
        spec, [*COLUMNS, Column("basis", "text", required=False), Column("source", "text", required=False)]
    )
    table.refuse(~(table["value"] > 0), "value", "an index must be above zero. Correct the cell.")
    columns = {column.name: table[column.name] for column in COLUMNS} | {"year": table["year"].astype(int)}
    indices = Frame(columns | {name: table.values.get(name, "") for name in ("basis", "source")})
    return indices.where(np.lexsort((indices["year"], indices["index"].astype(str)))), list(table.notes)
