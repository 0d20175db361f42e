"""Large projects, made of copies of Wade's assessment: many replicates, many stocks, and the plan for both."""

import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright
from timing import run_workflow, shipped_config


def copies(stocks: int, replicates: int) -> dict[str, Any]:
    spinner = shipped_config()["stocks"]["eastern_spinner"]
    stock = {key: spinner[key] for key in ("kills", "abundance")}
    stock["backcalc"] = spinner["backcalc"] | {"replicates": replicates}
    return {"stocks": {f"copy_{i + 1}": stock for i in range(stocks)}}


def seconds_to_open(report: Path) -> float:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        start = time.perf_counter()
        page.goto(report.as_uri())
        return time.perf_counter() - start


def measure(stocks: int, replicates: int, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds, memory = run_workflow(folder, copies(stocks, replicates), *flags)
        disk = sum(path.stat().st_size for path in (folder / "results").rglob("*")) / 1e6
        print(
            f"{stocks} x {replicates:,} {' '.join(flags)}: {seconds:.0f} s, {memory:.0f} MB memory, {disk:.0f} MB disk"
        )
        if (report := folder / "results/report.html").exists():
            print(
                f"  report: {report.stat().st_size / 1e6:.1f} MB, opens in {seconds_to_open(report):.1f} s", flush=True
            )


if __name__ == "__main__":
    measure(1, 100_000)
    measure(50, 1000)
    measure(100, 100_000, "--dry-run")
