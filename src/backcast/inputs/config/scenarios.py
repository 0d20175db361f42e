"""Merge a scenario over its stock's settings, before either is validated."""

from typing import Any

from backcast.inputs.config.abundance import abundance_form
from backcast.inputs.config.axis import Axis
from backcast.inputs.config.base import Settings
from backcast.inputs.config.kills import ONLY_SOURCE, Factor, Source, as_sources
from backcast.inputs.config.prior import FAMILIES
from backcast.inputs.config.stock import Stock
from backcast.inputs.config.structure import annotations_of, holds_named_entries, sections_in
from backcast.inputs.config.table import TableSpec

# A value's credit must not outlive it.
CREDIT = {"source", "basis"}
CREDITED = {"column", "estimate", "file", "sightings", *FAMILIES}


def merge_scenario(stock: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """The stock's settings with the changes made. Raises ValueError if they cannot be merged."""
    own = {key: value for key, value in Stock.expand(stock).items() if key not in ("scenarios", "name", "note")}
    merged: dict[str, Any] = _merge_section(own, changes, Stock)
    return merged


def _merge_section(base: Any, changes: Any, section: type[Settings]) -> Any:
    # A path changes a table's file and a number a factor's value; any other shorthand replaces the whole.
    if not isinstance(changes, dict) and not issubclass(section, TableSpec | Factor):
        return changes
    base, changes = section.expand(base), changes if isinstance(changes, dict) else section.expand(changes)
    if not isinstance(base, dict) or not isinstance(changes, dict):
        return changes
    merged = {key: value for key, value in base.items() if key not in _displaced(base, changes, section)}
    annotations = annotations_of(section)
    for key, change in changes.items():
        if change is None and key in annotations:
            merged.pop(key, None)
        elif key in merged and key in annotations:
            merged[key] = _merge_key(key, merged[key], change, annotations[key], section)
        else:
            merged[key] = change
    return merged


def _displaced(base: dict[str, Any], changes: dict[str, Any], section: type[Settings]) -> set[str]:
    """The stock's keys that cannot stand beside the scenario's."""
    given = {key for key, value in changes.items() if value is not None}
    dropped = set(CREDIT) if given & CREDITED else set()
    for alternatives in section.rivals():
        if any(given & keys for keys in alternatives):
            dropped.update(*(keys for keys in alternatives if not given & keys))
    if section is Factor and "value" in given and "column" in base:
        dropped.add("over")  # the number stands for the whole ratio of columns
    if section is Axis and "values" in given:
        dropped |= set() if base.get("best") in list(changes["values"] or ()) else {"best"}
    return dropped


def _merge_key(key: str, base: Any, change: Any, annotation: Any, parent: type[Settings]) -> Any:
    if parent is Stock and key == "kills":
        return _merge_kills(base, change)
    if parent is Stock and key == "abundance":
        form = abundance_form(base)
        names_its_form = not isinstance(change, dict) or change.keys() & {"estimate", "file", "sightings"}
        return change if names_its_form and abundance_form(change) is not form else _merge_section(base, change, form)
    sections = sections_in(annotation)
    if holds_named_entries(annotation):
        return _merge_named(base, change, sections[0] if sections else None)
    return _merge_section(base, change, sections[0]) if len(sections) == 1 else change


def _merge_named(base: Any, changes: Any, section: type[Settings] | None) -> Any:
    if not isinstance(base, dict) or not isinstance(changes, dict):
        return changes
    merged = dict(base)
    for name, change in changes.items():
        if change is None:
            if name not in merged:
                raise ValueError(f'it removes "{name}", which the stock does not have. Check the spelling.')
            del merged[name]
        else:
            merged[name] = _merge_section(merged[name], change, section) if section and name in merged else change
    return merged


def _merge_kills(base: Any, change: Any) -> Any:
    sources, changed = as_sources(base), as_sources(change)
    if ONLY_SOURCE in changed and ONLY_SOURCE not in sources:
        if "file" in Source.expand(changed[ONLY_SOURCE]):
            return change
        raise ValueError(
            f"the stock's kills come from named sources ({', '.join(sources)}), but the scenario names none. "
            "Put the change under the name of a source."
        )
    return _merge_named(sources, changed, Source)
