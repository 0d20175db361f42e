"""`backcast run`: launch Snakemake, and show only what a user needs of its output."""

import os
import re
import subprocess
import sys
from collections import deque
from pathlib import Path

from backcast.errors import InputError
from backcast.running import layout, terminal

LINES_KEPT = 40
RESULT_ENDINGS = (".csv", ".svg", ".png", ".html", ".xlsx")
PROFILE_FLAGS = ("--profile", "--workflow-profile")


def _is_config(word: str) -> bool:
    """Whether a first word names a config or its folder, and not a flag, a stage or a result to make."""
    path = Path(word)
    return (path / layout.DEFAULT_CONFIG).is_file() or (path.is_file() and path.suffix not in RESULT_ENDINGS)


def _split(words: list[str]) -> tuple[Path, list[str]]:
    """The config, and the flags for Snakemake."""
    configs, flags = [], []
    words = [part for word in words for part in (word.split("=", 1) if word.startswith("--") else [word])]
    for before, word in zip(["", *words], words, strict=False):
        if word in ("--configfile", "--configfiles"):
            continue
        if before in PROFILE_FLAGS:
            shipped = layout.PIPELINE / "profiles" / word.removeprefix("profiles/")
            flags.append(str(shipped) if shipped.is_dir() and not Path(word).exists() else word)
        elif (
            before.startswith("--configfile")
            or re.fullmatch(r"[^=]*\.ya?ml", word)
            or (not before and _is_config(word))
        ):
            configs.append(Path(word))
        else:
            flags.append(word)
    if len(configs) > 1:
        raise InputError(f"Several configs are named ({', '.join(map(str, configs))}). Run one at a time.")
    config = configs[0] if configs else Path(layout.DEFAULT_CONFIG)
    return (config / layout.DEFAULT_CONFIG if config.is_dir() else config), flags


class _Watcher:
    """Reads Snakemake's messages, shows progress, and keeps what would explain a failure."""

    def __init__(self) -> None:
        self.results: Path | None = None
        self.idle = False
        self.explained = False
        self.passing = False
        self.last: deque[str] = deque(maxlen=LINES_KEPT)
        self.shown = -1

    def read(self, line: str) -> None:
        self.last.append(line[:500])
        self.passing |= line.startswith(terminal.PROBLEMS_MARK)
        self.idle |= line.startswith("Nothing to be done")
        if line.startswith(terminal.RESULTS_MARK):
            self.results = Path(line.removeprefix(terminal.RESULTS_MARK))
        elif self.passing or line.startswith((terminal.FAILURE_MARK, terminal.NOTICE_MARK)):
            self.explained |= not line.startswith(terminal.NOTICE_MARK)
            print(line, file=sys.stderr, flush=True)
        elif found := re.match(r"No rule to produce (.*?) \(if you", line):
            self.explained = True
            print(f"{found[1]} is not a config, a stage or a result of this project. Check the name.", file=sys.stderr)
        elif found := re.match(r"(\d+) of (\d+) steps", line):
            self._progress(int(found[1]), int(found[2]))

    def _progress(self, done: int, total: int) -> None:
        live, tenth = sys.stderr.isatty(), 10 * done // total
        if live or tenth > self.shown:
            self.shown = tenth
            print(
                f"{done} of {total} steps done",
                end="\r" if live and done < total else "\n",
                file=sys.stderr,
                flush=True,
            )


def launch(config: Path, flags: list[str], verbose: bool = False, findings: bool = True) -> int:
    """Run the workflow on a config, in the config's folder. Gives Snakemake's exit status."""
    if not config.is_file():
        raise InputError(f"{config}: there is no such config file. Check the path, or start one with `backcast init`.")
    if " " in sys.executable and any(Path(flag).name == "slurm" for flag in flags):
        raise InputError(
            f"Snakemake cannot start Slurm jobs with a Python whose path has a space ({sys.executable}). "
            "Install Backcast in a folder without one. The project's own path may have spaces."
        )
    config = config.absolute()
    command = [sys.executable, "-m", "snakemake", *flags]
    command += ["--snakefile", str(layout.PIPELINE / "Snakefile"), "--directory", str(config.parent)]
    # The config goes by a variable, since --configfile would have Snakemake parse it, and fail on UTF-16.
    environment = os.environ | {layout.CONFIG_VARIABLE: str(config), "PYTHONIOENCODING": "utf-8"}
    if verbose:
        return subprocess.run(command, env=environment, check=False).returncode

    watcher = _Watcher()
    output = None if findings else subprocess.DEVNULL
    with subprocess.Popen(
        command, env=environment, stdout=output, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
    ) as process:
        assert process.stderr is not None
        for line in process.stderr:
            watcher.read(line.rstrip("\n"))
    if process.returncode and not watcher.explained:
        print(*watcher.last, "The run failed. `backcast run --verbose` shows everything.", sep="\n", file=sys.stderr)
    elif watcher.idle and watcher.results and findings:
        print("Nothing to be done: the results are up to date.")
        terminal.say_findings(watcher.results)
    return process.returncode


def run(words: list[str]) -> int:
    config, flags = _split([word for word in words if word != "--verbose"])
    return launch(config, flags, verbose="--verbose" in words)
