"""What a run says on the terminal."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from backcast.errors import InputError, Note
from backcast.files import read_frame


def say_problems(error: InputError | OSError) -> None:
    problems = error.problems if isinstance(error, InputError) else (f"{error.filename}: {error.strerror}.",)
    count = "one problem" if len(problems) == 1 else f"{len(problems)} problems"
    print(f"Backcast found {count}, and has changed no result.", *problems, sep="\n\n", file=sys.stderr)


def warning_lines(notes: Mapping[str, Iterable[Note]]) -> list[str]:
    """Each warning once, under the first stock or scenario that has it."""
    scopes: dict[tuple[str, str], str] = {}
    for scope, its_notes in notes.items():
        for note in its_notes:
            if note.warning:
                scopes.setdefault((scope.split("/")[0], note.text), scope)
    return [f"Warning ({scope}): {text}" for (_, text), scope in scopes.items()]


def closing_lines(results: Path) -> list[str]:
    """Each finding, each warning, and where the report is."""
    rows = read_frame(results / "findings.csv", text=["kind", "text"]).rows()
    findings = [f"{row['name']}: {row['text']}" for row in rows if row["kind"] == "finding" and not row["scenario"]]
    warnings = [f"Warning ({row['name']}): {row['text']}" for row in rows if row["kind"] == "warning"]
    return [*findings, *warnings, f"Report: {results / 'report.html'}"]
