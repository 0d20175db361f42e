"""The plan of a run: the settings that each stage gets, and the results that it owes.

Each stage's settings are a file among its inputs, rewritten only when they change. The file holds just
what the stage uses, with digests of the tables it reads and of the code. So a change reruns exactly the
stages it touches, whatever the dates of the user's files, and the record travels with the results.
"""

import hashlib
import json
import os
import re
import sys
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from backcast.errors import InputError
from backcast.files import read_json, remove_partial_files, write_json
from backcast.inputs.check import Checked, check_project
from backcast.inputs.config.base import Settings
from backcast.inputs.project import Case, Project
from backcast.provenance.versions import code_digest, library_versions
from backcast.running import layout, terminal
from backcast.running.locks import hold_results


def _as_json(value: Any) -> Any:
    return json.loads(json.dumps(value, default=lambda v: v.dump() if isinstance(v, Settings | Case) else v.tolist()))


class Plan:
    def __init__(self, project: Project, leading: bool) -> None:
        """Only the `leading` process checks inputs and writes settings. A cluster's jobs follow it."""
        self.project = project
        self.leading = leading
        self.checked = check_project(project) if leading else Checked()
        self.checked.problems.raise_any()
        results, here = project.results, Path.cwd()
        self._root = str(results.relative_to(here) if results.is_relative_to(here) else results)
        if re.search(r"[{}]", self._root):
            raise InputError(f"{results}: Snakemake cannot use a path with curly brackets. Rename the folder.")
        if (results.parent / layout.ARCHIVE_INDEX).exists():
            raise InputError(
                f"{results.parent} is an archive, and a run would change it. Use `backcast verify --rerun`, or work "
                f"in a copy without its {layout.ARCHIVE_INDEX}."
            )
        self._cases = {case.path: case for case in project.cases}
        self._settings: dict[str, Any] = {}
        self.owed: dict[str, list[str]] = {}
        """The results that each stage must make, relative to the results folder."""

    def result(self, path: str) -> str:
        return f"{self._root}/{path}"

    def figure(self, path: str) -> list[str]:
        return [self.result(f"{path}.svg"), self.result(f"{path}.png")]

    def work(self, path: str) -> str:
        """An intermediate file or a log."""
        return self.result(f"{layout.WORK}/{path}")

    def settings_file(self, scope: str, name: str) -> str:
        return self.work(f"{scope}/{name}.settings.json".lstrip("/"))

    def case(self, wildcards: Any) -> Case:
        return self._cases[wildcards.case]

    def years(self, scope: str) -> int:
        """The length of a case's kill series, for sizing its jobs. 0 inside a cluster's job, which is past sizing."""
        data = self.checked.cases.get(scope)
        return len(data.series.years) if data and data.series else 0

    @staticmethod
    def only(cases: Iterable[Case]) -> str:
        """A wildcard constraint that matches just these."""
        return "|".join(re.escape(case.path) for case in cases) or "(?!)"

    def settings(self, scope: str, name: str, /, **values: Any) -> None:
        """Register what a rule is given. `scope` is a case's path, or a name that no stock can have."""
        if self.leading:
            self._settings[self.settings_file(scope, name)] = _as_json(values)

    def contents(self, scope: str, *specs: Settings | None) -> str:
        """A digest of what was read with these table settings, or with any. Other rows and sheets do not count."""
        digest = hashlib.sha256()
        for spec, table in self.checked.readers[scope].readings if self.leading else []:
            if not specs or spec in specs:
                blanks = [row in table.partly_blank for row in table.rows.tolist()]
                read = [_as_json(table.values), sorted(table.unreadable.items()), table.units, blanks]
                digest.update(json.dumps(read).encode())
        return digest.hexdigest()

    def owe(self, stage: str, scope: str, tables: Iterable[str] = (), figures: Iterable[str] = ()) -> None:
        """Register results, as paths under `scope`. A figure is named without its ending."""
        names = [*tables, *(f"{figure}.{ending}" for figure in figures for ending in ("svg", "png"))]
        self.owed.setdefault(stage, []).extend(f"{scope}/{name}".lstrip("/") for name in names)

    def targets(self, *stages: str) -> list[str]:
        """The results of these stages, or of all that have been registered."""
        return [self.result(path) for stage in stages or self.owed for path in self.owed.get(stage, [])]

    @property
    def outputs(self) -> list[str]:
        """The results that have been registered, relative to the results folder."""
        return [path for paths in self.owed.values() for path in paths]

    def commit(self) -> None:
        """Take the results folder and bring the settings files up to date."""
        work = self.project.results / layout.WORK
        os.environ.update(
            {
                layout.FOLDER_VARIABLE: str(self.project.folder),
                layout.WORK_VARIABLE: str(work),
                layout.PYTHON_VARIABLE: sys.executable,
                layout.SCRIPTS_VARIABLE: str(layout.PIPELINE / "scripts"),
            }
        )
        if not self.leading:
            return
        terminal.say(f"{terminal.RESULTS_MARK}{self.project.results}")
        terminal.say_warnings(self.checked.notes)
        hold_results(work)
        remove_partial_files(self.project.results)
        code = {"digest": code_digest(), "libraries": library_versions()}
        for path, settings in self._settings.items():
            _update(Path(path), {"settings": settings, "code": code})

    def withdraw(self) -> None:
        """Before any job, remove what would otherwise stand beside newer tables and seem to belong to them.

        That is the report, which a failed run would leave, and whatever a stock no longer makes. A stock that has
        left the config keeps its folder whole, since another config may share these results.
        """
        results, record = self.project.results, self.project.results / layout.WORK / "outputs.json"
        earlier = set(read_json(record) if record.exists() else ()) - set(self.outputs)
        stale = {name for name in earlier if name.split("/")[0] in (*self.project.config.stocks, "published.csv")}
        for name in [*layout.CLOSING.values(), *stale]:
            (results / name).unlink(missing_ok=True)
        write_json(record, sorted({*earlier, *self.outputs} - stale))


def _update(path: Path, wanted: Mapping[str, Any]) -> None:
    # Compared as text, because the order of a mapping's keys is the order of the rows that it makes.
    try:
        if json.dumps({key: read_json(path)[key] for key in wanted}) == json.dumps(wanted):
            return
    except (FileNotFoundError, ValueError, KeyError):
        pass
    # Snakemake skips a job whose input has a checksum that it remembers, even if another run has since
    # changed the outputs. The time keeps a checksum from coming back.
    write_json(path, {**wanted, "written": time.time()})
