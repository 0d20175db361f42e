"""What a run says on the terminal. The launcher picks these lines out of Snakemake's by their first words."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from backcast.errors import InputError, Note
from backcast.files import read_frame
from backcast.running.layout import CLOSING

PROBLEMS_MARK = "Backcast found "
FAILURE_MARK = "Backcast stopped: "
NOTICE_MARK = "Backcast: "
RESULTS_MARK = "Results folder: "


def say(*lines: str) -> None:
    print(*lines, sep="\n\n", file=sys.stderr, flush=True)


def system_problem(error: OSError) -> str:
    return f"{error.filename or 'A file'}: {error.strerror or error}. Mend that, and run the same command again."


def say_problems(error: InputError | OSError) -> None:
    problems = error.problems if isinstance(error, InputError) else (system_problem(error),)
    count = "one problem" if len(problems) == 1 else f"{len(problems)} problems"
    say(f"{PROBLEMS_MARK}{count}, and has changed no result.", *problems)


def say_warnings(notes: Mapping[str, Iterable[Note]]) -> None:
    """Each warning on the inputs once, under the first stock or scenario that has it."""
    scopes: dict[tuple[str, str], str] = {}
    for scope, its_notes in notes.items():
        for note in its_notes:
            if note.warning:
                scopes.setdefault((scope.split("/")[0], note.text), scope)
    for (_, text), scope in scopes.items():
        say(f"Warning ({scope}): {text}")


def say_findings(results: Path) -> None:
    """Each finding, each warning, and where the report is, if the run is complete."""
    if not (results / CLOSING["manifest"]).exists():
        print(
            "Only part of the results was made. The rest may be out of date, and there is no report, until a full run."
        )
        return
    rows = read_frame(results / CLOSING["findings"], text=["kind", "text"]).rows()
    findings: dict[str, list[str]] = {}
    for row in rows:
        if row["kind"] == "finding" and not row["scenario"]:
            findings.setdefault(row["name"], []).append(row["text"])
    paragraphs = ["\n  ".join([name, *texts]) for name, texts in findings.items()]
    paragraphs += [f"Warning ({row['name']}): {row['text']}" for row in rows if row["kind"] == "warning"]
    print("", *paragraphs, f"Report: {results / CLOSING['report']}", sep="\n\n", flush=True)
