"""What a rule's script is given, and how its failure reaches the user."""

import json
import os
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from backcast.errors import InputError
from backcast.files import read_json
from backcast.running.layout import FOLDER_VARIABLE, WORK_VARIABLE
from backcast.running.locks import join_run
from backcast.running.terminal import FAILURE_MARK, say, system_problem


@dataclass(frozen=True)
class Job:
    settings: dict[str, Any]
    """What the rule's `.smk` file registered with `plan.settings`."""
    input: dict[str, Path]
    """Each named input that has a file: the first, if it has several."""
    inputs: dict[str, list[Path]]
    output: dict[str, Path]
    """Each named output. For a figure, its SVG."""
    wildcards: dict[str, str]
    folder: Path
    """The folder that the config's paths start from."""


def _paths(named: dict[str, list[str]]) -> dict[str, list[Path]]:
    return {name: [Path(path) for path in paths] for name, paths in named.items()}


def _firsts(named: dict[str, list[Path]]) -> dict[str, Path]:
    return {name: paths[0] for name, paths in named.items() if paths}


def run_job(main: Callable[[Job], None]) -> None:
    """Run a script on the job that is described on standard input. A traceback goes to the log alone."""
    described = json.load(sys.stdin)
    log = Path(sys.argv[1])
    what = " for ".join([Path(sys.argv[0]).stem, *list(described["wildcards"].values())[:1]])
    try:
        join_run(Path(os.environ[WORK_VARIABLE]))
        inputs, outputs = _paths(described["input"]), _paths(described["output"])
        settings = read_json(inputs["settings"][0])["settings"] if "settings" in inputs else {}
        folder = Path(os.environ[FOLDER_VARIABLE])
        main(Job(settings, _firsts(inputs), inputs, _firsts(outputs), described["wildcards"], folder))
        log.write_text(f"{what}: done\n", encoding="utf-8")
    except Exception as error:
        say(f"{FAILURE_MARK}the step {what} failed. {_cause(error, log)}")
        if not isinstance(error, OSError):
            log.write_text(traceback.format_exc(), encoding="utf-8")
        sys.exit(1)


def _cause(error: Exception, log: Path) -> str:
    if isinstance(error, InputError):
        return " ".join(error.problems)
    if isinstance(error, OSError):
        return system_problem(error)
    if isinstance(error, MemoryError):
        return "It ran out of memory. Use fewer replicates or draws, or a finer `split`."
    return f"This is a fault in Backcast ({type(error).__name__}: {error}). Please report it, with {log}."
