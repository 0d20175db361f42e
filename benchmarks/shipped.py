"""The whole shipped config on two cores, against a run with nothing to do."""

import sys
import tempfile
from pathlib import Path

from timing import run_workflow, shipped_config, verdict


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        whole, megabytes = run_workflow(Path(name), shipped_config())
        idle = min(run_workflow(Path(name), shipped_config())[0] for _ in range(3))
    print(f"Seconds on two cores: whole config {whole:.1f}, no-op {idle:.2f}. Largest process: {megabytes:.0f} MB")
    return verdict("whole config over a no-op", whole / idle, at_most=40)


if __name__ == "__main__":
    sys.exit(not main())
