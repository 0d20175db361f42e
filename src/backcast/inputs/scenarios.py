"""Warn of a scenario that is valid, but probably not what was meant."""

from difflib import get_close_matches

from backcast.errors import Note
from backcast.inputs.project import Case, Project


def scenario_notes(project: Project, case: Case) -> list[Note]:
    if case.scenario is None:
        return []
    stock, changed = project.config.stocks[case.key], case.stock
    settings = type(stock).model_fields.keys() - {"name", "note", "scenarios"}
    if stock.dump(*settings) == changed.dump(*settings):
        return [Note("This scenario's settings are those of its stock, so its results are too.", warning=True)]

    # A misspelt factor multiplies the kill beside the one that it was meant to replace.
    notes = []
    for name, source in (changed.kills or {}).items():
        before = (stock.kills or {}).get(name)
        kept = {
            key.casefold(): key
            for key, factor in (before.factors if before else {}).items()
            if source.factors.get(key) == factor
        }
        for added in source.factors:
            if before and added not in before.factors and (close := get_close_matches(added.casefold(), kept, 1, 0.75)):
                text = f"This scenario adds the factor `{added}` beside `{kept[close[0]]}`, and both multiply the kill."
                notes.append(Note(f"{text} To replace that one, spell its name the same.", warning=True))
    return notes
