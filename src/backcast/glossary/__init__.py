"""What each result table and column means. One YAML file for each stage feeds the workbook and the manual."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

import yaml


@dataclass(frozen=True)
class Entry:
    path: str
    """Under the results. `<stock>` stands for the folder of a stock or of a scenario."""
    row: str
    columns: dict[str, str]
    sheet: str | None = None
    """The table's sheet in the workbook, if it has one."""

    def match(self, name: str) -> re.Match[str] | None:
        folder = "(?P<stock>[^/]+)(?:/scenarios/(?P<scenario>[^/]+))?"
        return re.fullmatch(re.escape(self.path).replace("<stock>", folder).replace(r"\*", "[^/]*"), name)

    def meaning(self, column: str) -> str | None:
        patterned = (text for pattern, text in self.columns.items() if fnmatchcase(column, pattern))
        return self.columns.get(column) or next(patterned, None)


# In the order of the pipeline. A stage that is not named comes last.
ORDER = ("summary", "kills", "survey", "backcalc", "life_history", "fit", "limits", "projection")


@cache
def entries() -> list[Entry]:
    files = sorted(Path(__file__).parent.glob("*.yaml"), key=lambda path: ((*ORDER, path.stem).index(path.stem), path))
    tables = [yaml.safe_load(path.read_text(encoding="utf-8")) for path in files]
    return [Entry(name, **fields) for found in tables for name, fields in found.items()]
