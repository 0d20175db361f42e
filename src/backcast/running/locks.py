"""Keep two runs out of one results folder. The system frees these locks when their holder dies."""

import errno
import fcntl
import os
from pathlib import Path

from backcast.running.terminal import NOTICE_MARK, say

RUN_LOCK, JOBS_LOCK = "run.lock", "jobs.lock"


def _lock(path: Path, mode: int) -> int | None:
    """The descriptor that holds the lock, or None if another process has it."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, mode)
    except BlockingIOError:
        os.close(descriptor)
        return None
    except OSError as error:
        if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
            raise
        if path.name == RUN_LOCK:
            say(f"{NOTICE_MARK}{path.parent} cannot be locked. Start only one run in it at a time.")
    return descriptor


def _wait_for(path: Path, reason: str) -> int:
    descriptor = _lock(path, fcntl.LOCK_EX | fcntl.LOCK_NB)
    if descriptor is None:
        say(f"{NOTICE_MARK}{reason} Waiting for that to end (Ctrl-C gives up) ...")
        descriptor = _lock(path, fcntl.LOCK_EX)
    assert descriptor is not None
    return descriptor


def hold_results(work: Path) -> None:
    """Hold a results folder until this process ends."""
    work.mkdir(parents=True, exist_ok=True)
    _wait_for(work / RUN_LOCK, f"another run is using {work.parent}.")
    # The jobs of a killed run may outlive it, and would write results from its settings.
    os.close(_wait_for(work / JOBS_LOCK, f"a job of an interrupted run is still writing to {work.parent}."))


def join_run(work: Path) -> None:
    """Mark this process as a job until it ends."""
    _lock(work / JOBS_LOCK, fcntl.LOCK_SH)
