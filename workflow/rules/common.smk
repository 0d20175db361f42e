"""Load and check the config, and define what all stages share."""

import json
import os
from contextlib import contextmanager
from math import ceil
from pathlib import Path

from backcast.errors import InputError
from backcast.inputs.project import load_project
from backcast.provenance.manifest import origin_of, readings_of
from backcast.running import layout, terminal
from backcast.running.layout import DEFAULT_CONFIG
from backcast.running.plan import Plan

ENVIRONMENT = str(layout.PIPELINE / "environment.yml")


def script(name):
    """The command for a script. Snakemake's own directive is slower, and fails if Python's path has a space."""
    folder = f'"${layout.SCRIPTS_VARIABLE}"'
    return f'printf %s {{params.job:q}} | "${layout.PYTHON_VARIABLE}" {folder}/{name}.py {{log:q}}'


def job(wildcards, input, output):
    """A job's named files and wildcards, for its script."""

    def named(files):
        return {name: [paths] if isinstance(paths, str) else list(paths) for name, paths in files.items()}

    return json.dumps({"input": named(input), "output": named(output), "wildcards": dict(wildcards.items())})


@contextmanager
def stopping_on_problems():
    try:
        yield
    except (InputError, OSError) as error:
        terminal.say_problems(error)
        os._exit(1)  # Snakemake would follow any exception, SystemExit included, with a traceback


def config_path():
    """Backcast reads the file itself, because Snakemake's reading hides duplicate keys and line numbers."""
    given = list(dict.fromkeys(workflow.overwrite_configfiles))
    if len(given) > 1:
        raise InputError("--configfile names several files, but paths can be relative to only one. Merge them.")
    return Path(given[0] if given else os.environ.get(layout.CONFIG_VARIABLE, DEFAULT_CONFIG))


with stopping_on_problems():
    project = load_project(config_path(), workflow.config_settings.config)
    plan = Plan(project, leading=workflow.is_main_process)


wildcard_constraints:
    case=plan.only(project.cases),
