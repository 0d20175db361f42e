"""Lay a table out with one row for every year of its span."""

from dataclasses import dataclass

import numpy as np

from backcast.errors import InputError, Note, year_spans
from backcast.inputs.config.kills import Source
from backcast.inputs.tables import Table
from backcast.science.arrays import BoolArray, IntArray

MOST_YEARS = 2000


@dataclass(frozen=True)
class Yearly:
    years: IntArray
    values: dict[str, np.ndarray]
    """Every column of the table. Absent years are NaN or empty, but the amounts are filled."""
    filled: BoolArray
    notes: list[Note]


def by_year(table: Table, amounts: list[str], spec: Source) -> Yearly:
    """One row a year. A year is missing if it is absent or if any of `amounts` is blank in it."""
    table.refuse(np.isnan(table["year"]), "year", "the year is missing. Fill it in, or delete the row.")
    listed = table["year"].astype(int)
    repeated = np.ones(len(table), dtype=bool)
    repeated[np.unique(listed, return_index=True)[1]] = False
    table.refuse(repeated, "year", "{year:.0f} has a row already. Keep one row a year.")
    years = np.arange(listed.min(), listed.max() + 1)
    if len(years) > MOST_YEARS:
        raise InputError(f"{table.label}: the years span {year_spans(years)}, over {MOST_YEARS}. Check for a typo.")

    values = {}
    for name, column in table.values.items():
        values[name] = np.full(len(years), "" if column.dtype == object else np.nan, dtype=column.dtype)
        values[name][listed - years[0]] = column
    filled = np.isnan([values[name] for name in amounts]).sum(axis=0) > 0
    if not filled.any():
        return Yearly(years, values, filled, [])
    if spec.missing_years == "error":
        raise InputError(
            f"{table.label}: there is no {amounts[0]} for {year_spans(years[filled])}, and a missing year is not "
            "zero. Fill it in, or set `missing_years: zero` or `missing_years: interpolate` for this table."
        )
    if spec.missing_years == "interpolate" and (filled[0] or filled[-1]):
        raise InputError(f"{table.label}: the first or last year is blank, and cannot be interpolated. Fill it in.")
    for name in amounts:
        known = values[name][~filled]
        values[name][filled] = 0 if spec.missing_years == "zero" else np.interp(years[filled], years[~filled], known)
    how = "with zero" if spec.missing_years == "zero" else "by interpolation"
    return Yearly(years, values, filled, [Note(f"{table.label}: {year_spans(years[filled])} filled {how}.")])
