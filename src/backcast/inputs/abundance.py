"""Read a stock's abundance estimates."""

import numpy as np

from backcast.errors import InputError, Note, year_spans
from backcast.files import Frame
from backcast.inputs.config.abundance import Estimate
from backcast.inputs.config.table import TableSpec
from backcast.inputs.tables import Column, Reader

COLUMNS = [
    Column("year", "year", ("yr", "season")),
    Column("estimate", "animals", ("n", "nhat", "abundance")),
    Column("cv", "fraction", required=False),
    Column("se", "animals", required=False),
    Column("source", "text", required=False),
    Column("basis", "text", required=False),
]


def read_abundance(reader: Reader, spec: Estimate | TableSpec) -> tuple[Frame, list[Note]]:
    """The estimates in order of year: `year, estimate, cv, basis, source`. With no error given, `cv` is NaN."""
    if isinstance(spec, Estimate):
        cv = spec.cv if spec.se is None else spec.se / spec.estimate
        columns = {"year": [spec.year], "estimate": spec.estimate, "cv": np.nan if cv is None else cv}
        estimates = Frame({**columns, "basis": spec.basis or "", "source": spec.source or ""})
        notes: list[Note] = []
    else:
        estimates, notes = _read_table(reader, spec)
    if (large := estimates["cv"] > 3).any():
        text = f"The abundance of {year_spans(estimates['year'][large])} has a CV of {estimates['cv'][large].max():g}."
        notes.append(Note(f"{text} Write 17% as 0.17, and give an SE in animals.", warning=True))
    return estimates, notes


def _read_table(reader: Reader, spec: TableSpec) -> tuple[Frame, list[Note]]:
    table = reader.read(spec, COLUMNS)
    table.refuse(np.isnan(table["year"]), "year", "the year is missing. Fill it in, or delete the row.")
    table.refuse(table["estimate"] < 1, "estimate", "the estimate for {year:.0f} is {value:g}. Give it in animals.")
    surveyed = ~np.isnan(table["estimate"])
    if not surveyed.any():
        raise InputError(f"{table.label}: no row has an estimate. Check the column.")
    cv = np.full(len(table), np.nan)
    for name in ("se", "cv"):
        if name in table:
            table.refuse(table[name] < 0, name, "the error for {year:.0f} is negative. Correct the cell.")
            cv = table[name] / (table["estimate"] if name == "se" else 1)
            table.refuse(np.isnan(cv) & surveyed, name, "the estimate for {year:.0f} has no error. Fill it in.")
    words = {name: table.values.get(name, "") for name in ("basis", "source")}
    estimates = Frame({"year": table["year"].astype(int), "estimate": table["estimate"], "cv": cv, **words})
    estimates = estimates.where(surveyed)
    return estimates.where(np.argsort(estimates["year"], kind="stable")), list(table.notes)
