"""Read all of a project's inputs and find every problem, before any result is touched."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from backcast.errors import Note, Problems
from backcast.inputs.abundance import read_abundance
from backcast.inputs.backcalc import check_backcalc
from backcast.inputs.case_data import CaseData
from backcast.inputs.config.survey import Survey
from backcast.inputs.fit import check_fit
from backcast.inputs.growth import check_growth
from backcast.inputs.indices import read_indices
from backcast.inputs.kills import read_kills, series_of
from backcast.inputs.life_history import check_life_history
from backcast.inputs.limits import check_limits, check_limits_table
from backcast.inputs.productivity import check_productivity
from backcast.inputs.project import Case, Project
from backcast.inputs.projection import check_projection
from backcast.inputs.published import check_published
from backcast.inputs.scenarios import scenario_notes
from backcast.inputs.survey import check_survey
from backcast.inputs.tables import Reader

# Each analysis's check raises InputError, or adds to the notes.
CASE_CHECKS: dict[str, Callable[[CaseData], None]] = {
    "life_history": check_life_history,
    "backcalc": check_backcalc,
    "fit": check_fit,
    "limits": check_limits,
    "projection": check_projection,
}
STANDALONE_CHECKS: dict[str, Callable[[Reader, Project], list[Note]]] = {
    "limits": check_limits_table,
    "growth": check_growth,
    "productivity": check_productivity,
    "published": check_published,
}


@dataclass
class Checked:
    """What was read, and what to say of it, by case path or by the name of a standalone section."""

    readers: dict[str, Reader] = field(default_factory=dict)
    notes: dict[str, list[Note]] = field(default_factory=dict)
    cases: dict[str, CaseData] = field(default_factory=dict)
    problems: Problems = field(default_factory=Problems)

    @property
    def hashes(self) -> dict[str, str]:
        return {file: digest for reader in self.readers.values() for file, digest in reader.hashes.items()}


def check_project(project: Project) -> Checked:
    checked, told = Checked(), set[str]()
    for case in project.cases:
        data = checked.cases[case.path] = CaseData(case, Reader(project.folder), notes=scenario_notes(project, case))
        own = Problems()
        _check_case(case, data, own)
        # A scenario can break a key that it does not touch, and the message then points at its stock.
        for problem in (problem for problem in own.found if problem not in told):
            told.add(problem)
            hidden = case.scenario and f"scenarios.{case.scenario}" not in problem
            checked.problems.add(problem + (f' This arises in the scenario "{case.scenario}".' if hidden else ""))
        checked.readers[case.path], checked.notes[case.path] = data.reader, list(dict.fromkeys(data.notes))
    for section, check in STANDALONE_CHECKS.items():
        if getattr(project.config, section) is not None:
            reader = checked.readers[section] = Reader(project.folder)
            with checked.problems.gathering():
                checked.notes[section] = check(reader, project)
    _check_results_folder(project, checked)
    return checked


def _check_case(case: Case, data: CaseData, problems: Problems) -> None:
    stock, before = case.stock, len(problems.found)
    if stock.kills is not None:
        with problems.gathering():
            sources, notes = read_kills(data.reader, stock.kills, case.place / "kills")
            data.series = series_of(sources)
            data.notes += notes
    if stock.indices is not None:
        with problems.gathering():
            data.indices, notes = read_indices(data.reader, stock.indices)
            data.notes += notes
    if isinstance(stock.abundance, Survey):
        with problems.gathering():
            check_survey(data)
    elif stock.abundance is not None:
        with problems.gathering():
            data.abundance, notes = read_abundance(data.reader, stock.abundance)
            data.notes += notes
    if len(problems.found) > before:
        return
    data.notes += _unit_slips(data) + _year_slips(data)
    if stock.indices is not None and stock.fit is None:
        alone = not (stock.scenarios or case.scenario)
        data.notes.append(Note("The indices play no part in these results: only a `fit` uses them.", warning=alone))
    for analysis in stock.analyses:
        with problems.gathering():
            CASE_CHECKS[analysis](data)


def _unit_slips(data: CaseData) -> list[Note]:
    """Kills in thousands beside an abundance in animals, or the reverse."""
    if data.series is None or data.abundance is None or np.isnan(data.abundance["estimate"]).all():
        return []
    kill, size = data.series.kill, np.nanmax(data.abundance["estimate"])
    fractional = (kill != np.round(kill)).any()
    if 0 < kill.max() < size * (1e-3 if fractional else 2e-4):
        text = f"The largest kill, {kill.max():,g}, is tiny beside an abundance of {size:,.0f}."
        return [Note(f"{text} If the kills are in thousands, set `multiplier: 1000` for their table.", warning=True)]
    if kill.max() > 5 * size:
        text = f"The largest kill, {kill.max():,.0f}, is many times the abundance of {size:,g}."
        return [Note(f"{text} Check that both are in animals, not thousands.", warning=True)]
    return []


def _year_slips(data: CaseData) -> list[Note]:
    """Years such as 59 for 1959, beside others in full."""
    years = [int(year) for table in (data.abundance, data.indices) if table is not None for year in table["year"]]
    years += [data.series.first_year, data.series.last_year] if data.series else []
    if years and min(years) < 1000 < max(years):
        return [Note(f"The years run from {min(years)} to {max(years)}. Write every year with four digits.", True)]
    return []


def _check_results_folder(project: Project, checked: Checked) -> None:
    """Results must never be written over an input."""
    results, place = project.results, project.place / "results"
    if results.exists() and not results.is_dir():
        checked.problems.add(f"{place}: {results} is a file. Name a folder for the results.")
    reader = Reader(project.folder)
    for file in [project.path.name, *checked.hashes]:
        if reader.path(file).resolve().is_relative_to(results):
            checked.problems.add(
                f"{place}: {file} is inside the results folder, where a run could overwrite it. "
                "Move it, or set `results` to a folder of its own."
            )
            return
