"""The file through which a back-calculation or a fit hands a stock's possible states to a projection."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from backcast.files import read_arrays, write_arrays
from backcast.science.dynamics import States


def write_states(path: Path, states: States) -> None:
    write_arrays(path, **asdict(states))


def read_states(path: Path) -> States:
    fields: dict[str, Any] = {name: a if a.ndim else a.item() for name, a in read_arrays(path).items()}
    return States(**fields)
