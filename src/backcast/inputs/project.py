"""Load a config file into a project: its settings, and each stock and scenario with its own resolved."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from backcast.errors import InputError, Problems
from backcast.inputs.config.base import Settings
from backcast.inputs.config.messages import explain
from backcast.inputs.config.root import Config
from backcast.inputs.config.scenarios import merge_scenario
from backcast.inputs.config.stock import BASE_SCENARIO, Stock
from backcast.inputs.config.yaml_file import Keys, read_yaml


@dataclass(frozen=True)
class Place:
    """A key of the config, for messages: `str(place / "backcalc" / "year")` names its file and line."""

    file: str
    lines: Mapping[Keys, int]
    keys: Keys = ()

    def __truediv__(self, key: str | int) -> "Place":
        return Place(self.file, self.lines, (*self.keys, key))

    def __str__(self) -> str:
        keys = self.keys
        # A key that a scenario does not change stands under its stock.
        if keys[2:3] == ("scenarios",) and len(keys) > 4 and keys[:5] not in self.lines:
            keys = keys[:2] + keys[4:]
        line = next((self.lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in self.lines), None)
        path = ".".join(key for key in keys if isinstance(key, str))
        return self.file + (f", line {line}" if line else "") + (f" ({path})" if path else "")


# For jobs, which read settings that have already been checked.
NOWHERE = Place("the config", {})


@dataclass(frozen=True)
class Case:
    """A stock under its own settings or under one scenario: the thing that each analysis runs on."""

    key: str
    scenario: str | None
    stock: Stock
    stock_name: str
    place: Place = NOWHERE

    @property
    def path(self) -> str:
        """Its folder under the results."""
        return self.key if self.scenario is None else f"{self.key}/scenarios/{self.scenario}"

    @property
    def scenario_key(self) -> str:
        return self.scenario or BASE_SCENARIO

    @property
    def scenario_name(self) -> str:
        return BASE_SCENARIO if self.scenario is None else self.stock.name or self.scenario

    @property
    def title(self) -> str:
        return self.stock_name if self.scenario is None else f"{self.stock_name}: {self.scenario_name}"

    @property
    def method(self) -> str | None:
        """The analysis that gives its status: the fit if it has one, else the back-calculation."""
        return next((method for method in ("fit", "backcalc") if method in self.stock.analyses), None)

    @property
    def headline(self) -> str | None:
        """Where its headline is, under the results."""
        return self.method and f"{self.path}/{self.method}/headline.csv"

    @property
    def limits(self) -> str | None:
        """Where its mortality limits are, under the results."""
        return f"{self.path}/limits.csv" if self.stock.limits else None

    def dump(self) -> dict[str, Any]:
        return {
            "key": self.key,
            "scenario": self.scenario,
            "stock": self.stock.dump(),
            "stock_name": self.stock_name,
        }

    @classmethod
    def load(cls, dumped: dict[str, Any]) -> "Case":
        return cls(**{**dumped, "stock": Stock.model_validate(dumped["stock"])})


@dataclass(frozen=True)
class Project:
    path: Path
    config: Config
    cases: tuple[Case, ...]
    place: Place

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def results(self) -> Path:
        return (self.folder / Path(self.config.results).expanduser()).resolve()

    def cases_with(self, key: str) -> list[Case]:
        """The stocks and scenarios that have this key."""
        return [case for case in self.cases if getattr(case.stock, key) is not None]


def compared_scenarios(cases: Iterable[Case], key: str) -> list[Case]:
    """A stock and its scenarios, as far as they have a status or limits. Empty if no scenario has either."""
    found = [case for case in cases if case.key == key and (case.headline or case.limits)]
    return found if any(case.scenario for case in found) else []


def _validate(section: type[Settings], raw: Any, place: Place) -> Any:
    try:
        return section.model_validate(raw)
    except ValidationError as error:
        found = explain(error, section, raw)
    raise InputError(*(f"{Place(place.file, place.lines, place.keys + keys)}: {text}" for keys, text in found))


def _cases(key: str, stock: Stock, raw: dict[str, Any], place: Place, problems: Problems) -> Iterator[Case]:
    yield Case(key, None, stock, stock.name or key, place)
    for name, changes in stock.scenarios.items():
        here = place / "scenarios" / name
        with problems.gathering():
            try:
                merged = merge_scenario(raw, changes or {})
            except (TypeError, ValueError) as error:
                raise InputError(f"{here}: {error}") from None
            yield Case(key, name, _validate(Stock, merged, here), stock.name or key, here)


def overridden(raw: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`raw` with the changes made, level by level."""
    merged = dict(raw)
    for key, change in changes.items():
        both = isinstance(change, Mapping) and isinstance(raw.get(key), dict)
        merged[key] = overridden(raw[key], change) if both else change
    return merged


def load_project(path: Path, overrides: Mapping[str, Any] | None = None) -> Project:
    """Read and validate a config. `overrides` are settings from the command line."""
    raw, lines = read_yaml(path, path.name)
    return project_from(overridden(raw, overrides or {}), path.absolute(), Place(path.name, lines))


def project_from(raw: dict[str, Any], path: Path, place: Place) -> Project:
    config: Config = _validate(Config, raw, place)
    problems = Problems()
    cases = [
        case
        for key, stock in config.stocks.items()
        for case in _cases(key, stock, raw["stocks"][key], place / "stocks" / key, problems)
    ]
    problems.raise_any()
    return Project(path, config, tuple(cases), place)
