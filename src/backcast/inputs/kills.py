"""Read a stock's kill sources, and check that each year's kill can be worked out from them."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from backcast.errors import InputError, Note, Problems, year_spans
from backcast.inputs.config import kills as config
from backcast.inputs.factors import factor_columns, read_factor
from backcast.inputs.project import Place
from backcast.inputs.tables import Column, Reader, Table
from backcast.inputs.yearly import MOST_YEARS, Yearly, by_year
from backcast.science.arrays import FloatArray
from backcast.science.kills import KillSeries, Source, Term

BASES = {
    "kill": [Column("kill", "animals", ("kills", "catch", "catches", "mortality", "bycatch", "take"), False)],
    "effort": [Column("effort", "number", ("sets",), False)],
    "range": [Column("low", "animals", ("min",), False), Column("high", "animals", ("max",), False)],
}
YEAR = Column("year", "year", ("yr", "season"))
ERRORS = [Column("cv", "fraction", required=False), Column("se", "animals", ("sd",), False)]
WORDS = [Column(name, "text", required=False) for name in ("error_group", "source", "basis")]


@dataclass(frozen=True)
class SourceData:
    """A source over its own years, with what the audit trail says of each."""

    first_year: int
    source: Source
    kind: str
    basis: list[str]
    reference: list[str]

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.basis))

    def dump(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def load(cls, dumped: dict[str, Any]) -> "SourceData":
        def term(fields: dict[str, Any]) -> Term:
            return Term(fields["name"], np.array(fields["value"]), np.array(fields["cv"]), tuple(fields["deviates"]))

        fields = dumped["source"]
        half_range = None if fields["half_range"] is None else np.array(fields["half_range"])
        factors = tuple(map(term, fields["factors"]))
        source = Source(fields["name"], term(fields["base"]), factors, half_range, fields["follows_density"])
        return cls(**{**dumped, "source": source})


def series_of(sources: list[SourceData]) -> KillSeries:
    return KillSeries.from_sources([(data.first_year, data.source) for data in sources])


def read_kills(reader: Reader, specs: dict[str, config.Source], place: Place) -> tuple[list[SourceData], list[Note]]:
    problems = Problems()
    sources: list[SourceData] = []
    notes: list[Note] = []
    for name, spec in specs.items():
        with problems.gathering():
            here = place if name == config.ONLY_SOURCE else place / name
            sources.append(_read_source(reader, name, spec, here, notes))
    problems.raise_any()

    covered = {year for data in sources for year in data.years}
    span = range(min(covered), max(covered) + 1)
    if len(span) > MOST_YEARS:
        raise InputError(f"{place}: the sources span {span[0]}-{span[-1]}, over {MOST_YEARS} years. Check for a typo.")
    if gaps := set(span) - covered:
        raise InputError(
            f"{place}: no source covers {year_spans(gaps)}, and a missing year is not zero. "
            "Add those years to one of the tables, with 0 if no animal was killed."
        )
    shared = [factor.shared for spec in specs.values() for factor in spec.factors.values() if factor.shared]
    for name in shared:
        if shared.count(name) == 1:
            notes.append(Note(f"Only one factor has `shared: {name}`, so no other shares its draw.", warning=True))
    return sources, notes


def _read_base(reader: Reader, spec: config.Source, place: Place) -> tuple[str, Table]:
    """The table, and whether its base is a kill, an effort or a range. A base named in `columns` wins."""
    named = [kind for kind, columns in BASES.items() if any(column.name in spec.columns for column in columns)]
    if len(named) > 1:
        raise InputError(
            f"{place / 'columns'}: this names more than one base. Keep `kill`, `effort`, or `low` and `high`."
        )
    wanted = [column for kind in named or BASES for column in BASES[kind]]
    table = reader.read(spec, [YEAR, *wanted, *ERRORS, *WORDS, *factor_columns(spec)])
    found = [kind for kind, columns in BASES.items() if all(column.name in table for column in columns)]
    if not found:
        raise InputError(
            f"{table.label}: no column holds the kill. Head it `kill`, or name it with `columns: {{kill: HEADER}}` "
            "(or `effort`, or both `low` and `high`)."
        )
    # Effort beside a kill is background, unless there are factors that either might be meant for.
    if found == ["kill", "effort"] and not spec.factors:
        found = ["kill"]
    if len(found) > 1:
        columns = " and ".join(table.places[BASES[kind][0].name] for kind in found)
        raise InputError(
            f"{table.label}: {columns} could each be the base of the kill. "
            f"Choose with `columns`, as in `columns: {{{BASES[found[0]][0].name}: HEADER}}`."
        )
    return found[0], table


def _read_source(reader: Reader, name: str, spec: config.Source, place: Place, notes: list[Note]) -> SourceData:
    kind, table = _read_base(reader, spec, place)
    amounts = [column.name for column in BASES[kind]]
    problems = Problems()
    for column in [*amounts, "cv", "se"]:
        if column in table:
            with problems.gathering():
                table.refuse(
                    table[column] < 0,
                    column,
                    f"the {column} for {{year:.0f}} is {{value:g}}, and cannot be negative. Correct the cell, or if "
                    "it stands for a missing value, set `missing: [{value:g}]` for this table.",
                )
    if kind == "range":
        with problems.gathering():
            problem = "the low kill for {year:.0f}, {low:g}, is above the high one, {high:g}. Correct or swap them."
            table.refuse(table["low"] > table["high"], "low", problem)
    problems.raise_any()

    yearly = by_year(table, amounts, spec)
    notes += table.notes + yearly.notes
    value = np.mean([yearly.values[column] for column in amounts], axis=0)
    half_range = yearly.values["high"] - value if kind == "range" else None
    groups = yearly.values.get("error_group", [""] * len(value))
    deviates = [f"{name}/group/{g}" if g else f"{name}/{y}" for y, g in zip(yearly.years, groups, strict=True)]
    base = Term(kind, value, _base_cv(table, yearly, value, notes), tuple(deviates))

    factors = []
    for factor in spec.factors:
        with problems.gathering():
            factors.append(read_factor(name, factor, spec, table.label, yearly, value > 0, place, notes))
    problems.raise_any()
    if kind == "effort":
        _check_rates(spec, yearly.years[value > 0].tolist(), place, notes)
    source = Source(name, base, tuple(factors), half_range, spec.follows_density is not None)
    references = [text or spec.source or "" for text in yearly.values.get("source", [""] * len(value))]
    return SourceData(int(yearly.years[0]), source, kind, _basis(spec, yearly), references)


def _base_cv(table: Table, yearly: Yearly, value: FloatArray, notes: list[Note]) -> FloatArray:
    cv = yearly.values.get("cv", np.full(len(value), np.nan))
    if "se" in table:
        from_se = np.divide(yearly.values["se"], value, out=np.full(len(value), np.nan), where=value > 0)
        if (clash := np.abs(cv - from_se) > 0.01 + 0.05 * cv).any():
            raise InputError(
                f"{table.label}: the CV and the SE disagree in {year_spans(yearly.years[clash])}. "
                "Correct them, or remove one of the two columns."
            )
        cv = np.where(np.isnan(cv), from_se, cv)
    exact = np.isnan(cv) & (value > 0)
    if exact.any() and not np.isnan(cv).all():
        notes.append(Note(f"{table.label}: {year_spans(yearly.years[exact])} have no CV and are treated as exact."))
    if (large := cv > 3).any():
        text = f"the CV is as high as {cv[large].max():g} in {year_spans(yearly.years[large])}"
        notes.append(Note(f"{table.label}: {text}. If these are percentages, head the column `CV (%)`.", True))
    return np.nan_to_num(cv)


def _check_rates(spec: config.Source, years: list[int], place: Place, notes: list[Note]) -> None:
    """Effort is no kill until a rate multiplies it."""

    def outside(spans: list[tuple[int, int] | None]) -> list[int]:
        return [year for year in years if not any(span is None or span[0] <= year <= span[1] for span in spans)]

    spans = [factor.years for factor in spec.factors.values()]
    if bare := outside(spans):
        raise InputError(
            f"{place}: the effort of {year_spans(bare)} has no kill rate. "
            "Add one, as in `factors: {kill_per_set: 0.3}`, or widen a factor's `years`."
        )
    limited = [span for span in spans if span]
    if limited and (partly := outside(list(limited))):
        text = f"no factor with `years` covers the effort of {year_spans(partly)}. Check that it has a kill rate."
        notes.append(Note(f"{spec.file}: {text}", warning=True))


def _basis(spec: config.Source, yearly: Yearly) -> list[str]:
    """For each year, what makes its kill other than observed."""
    marks = []
    for i, year in enumerate(yearly.years):
        own = [yearly.values["basis"][i] if "basis" in yearly.values else "", spec.basis or ""]
        own += [f"filled ({spec.missing_years})"] if yearly.filled[i] else []
        own += [
            f"{name} {factor.basis}"
            for name, factor in spec.factors.items()
            if factor.basis not in (None, "observed")
            and (not factor.years or factor.years[0] <= year <= factor.years[1])
        ]
        marks.append("; ".join(dict.fromkeys(mark for mark in own if mark and mark.lower() != "observed")))
    return marks
