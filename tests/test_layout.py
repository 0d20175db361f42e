"""The rules between the project's parts, and the files that must stay in step."""

import ast
import re
import tomllib

import pytest
import yaml
from support import ROOT

PACKAGE = ROOT / "src/backcast"


def imports(pattern):
    """Each (file, imported name) among the package's files that match."""
    files = list(PACKAGE.glob(pattern))
    assert files
    for path in files:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path} has a relative import"
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((str(path.relative_to(PACKAGE)), prefix + alias.name) for alias in node.names)


@pytest.mark.parametrize(
    ("files", "forbidden"),
    [
        ("science/**/*.py", r"backcast\.(?!science)|(pathlib|os|io|csv|yaml|pydantic|pandas|matplotlib)\b"),
        ("**/*.py", r"snakemake\b"),
        ("inputs/**/*.py", r"backcast\.(stages|report|running|provenance|commands)\b"),
        ("stages/**/*.py", r"backcast\.(report|running|commands)\b|matplotlib\b"),
        ("report/**/*.py", r"backcast\.(science|running|commands)\b|scipy\b"),
    ],
)
def test_imports_follow_the_design(files, forbidden):
    assert [(file, name) for file, name in imports(files) if re.match(forbidden, name)] == []


def test_only_the_table_reader_parses_users_files():
    users = {file for file, name in imports("**/*.py") if re.match(r"(csv|python_calamine|charset_normalizer)\b", name)}
    assert {file for file in users if not file.startswith("inputs/tables/")} == {"files.py"}


def test_the_conda_environment_has_the_pinned_version_of_each_dependency():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = {line.split("==")[0]: line.split(" ")[0] for line in lines if "python_full_version >=" not in line}
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][-1]["pip"]
    assert listed == [*(pins[re.split("[><=]", name)[0]] for name in needed), "--editable ."]


def test_every_script_has_a_rule():
    rules = "".join(path.read_text() for path in (ROOT / "workflow").rglob("*.smk"))
    assert set(re.findall(r'script\("(\w+)"\)', rules)) == {path.stem for path in (ROOT / "scripts").glob("*.py")}
