"""Keep two runs out of one results folder. The system frees these locks when their holder dies."""

import errno
import fcntl
import os
import sys
from pathlib import Path

from backcast.errors import InputError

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
            print(
                f"Warning: {path.parent} cannot be locked. Start only one run in it at a time.",
                file=sys.stderr,
            )
    return descriptor


def hold_results(work: Path) -> None:
    """Hold a results folder until this process ends."""
    work.mkdir(parents=True, exist_ok=True)
    if _lock(work / RUN_LOCK, fcntl.LOCK_EX | fcntl.LOCK_NB) is None:
        raise InputError(
            f"Another Backcast run is using {work.parent}, so this one has stopped and changed nothing. "
            "Wait for the other to finish, or stop it, and try again."
        )
    # The jobs of a killed run may outlive it, and would write results from its settings.
    jobs = _lock(work / JOBS_LOCK, fcntl.LOCK_EX | fcntl.LOCK_NB)
    if jobs is None:
        print("Waiting for the jobs of an interrupted run to end ...", file=sys.stderr, flush=True)
        jobs = _lock(work / JOBS_LOCK, fcntl.LOCK_EX)
    assert jobs is not None
    os.close(jobs)


def join_run(work: Path) -> None:
    """Mark this process as a job until it ends."""
    _lock(work / JOBS_LOCK, fcntl.LOCK_SH)
