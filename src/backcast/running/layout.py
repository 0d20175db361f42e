"""Where the pipeline's own files are, and the names through which a run talks to its jobs."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent

# An installed package carries the pipeline inside it; in a checkout it is at the root.
PIPELINE = PACKAGE / "pipeline" if (PACKAGE / "pipeline" / "Snakefile").exists() else PACKAGE.parent.parent

DEFAULT_CONFIG = "config.yaml"
ARCHIVE_INDEX = "archive.json"

# What a run's last job writes. These exist only while they agree with every other result.
CLOSING = {
    "findings": "findings.csv",
    "inputs": "inputs.json",
    "workbook": "tables.xlsx",
    "report": "report.html",
    "manifest": "manifest.json",
}

# Under the results: settings, intermediate files, logs and locks.
WORK = ".work"

CONFIG_VARIABLE = "BACKCAST_CONFIG"  # the config that the launcher asks for
FOLDER_VARIABLE = "BACKCAST_FOLDER"  # the folder that the config's paths start from
WORK_VARIABLE = "BACKCAST_WORK"
PYTHON_VARIABLE = "BACKCAST_PYTHON"
SCRIPTS_VARIABLE = "BACKCAST_SCRIPTS"
