"""A stock's scenarios side by side."""

import textwrap
from pathlib import Path

import numpy as np

from backcast.files import Frame
from backcast.report.figures import style
from backcast.stages.headline import GRID_RANGE


def draw_scenarios(path: Path, title: str, scenarios: Frame) -> None:
    rows = scenarios.rows()
    with style.figure(path, f"{title}: scenarios", (6.8, 1.7 + 0.42 * len(rows))) as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        for y, row in enumerate(rows):
            colour = style.BLUE if row["sound"] else style.GREY
            if row["method"] == GRID_RANGE:
                look = {
                    "lw": 5,
                    "solid_capstyle": "butt",
                    "marker": "|",
                    "ms": 9,
                    "label": "Range over the grid",
                }
            else:
                look = {"lw": 1.5, "label": "Limits" if row["sound"] and np.isfinite(row["lower"]) else None}
            for axes, names in (
                (left, ("depletion", "lower", "upper")),
                (right, ("k", "k_lower", "k_upper")),
            ):
                point, low, high = (row[name] for name in names)
                axes.plot([low, high], [y, y], color=colour, **look)
                if np.isfinite(point):
                    axes.plot(point, y, "o", color=colour, label="Estimate" if row["sound"] else "Failed its checks")
            if np.isfinite(row["mnpl"]):
                left.plot(
                    [row["mnpl"]] * 2,
                    [y - 0.4, y + 0.4],
                    color=style.VERMILION,
                    label="MNPL (depleted below)",
                )
        labels = [f"{textwrap.fill(textwrap.shorten(row['name'], 50), 28)} ({row['year']:.0f})" for row in rows]
        left.set_yticks(range(len(rows)), labels, size=8)
        left.set(xlabel="N/K", xlim=(0, max(1.02, left.get_xlim()[1])), ylim=(len(rows) - 0.5, -0.5))
        right.set(xlabel="K (animals)", xlim=(0, right.get_xlim()[1] * 1.05))
        right.locator_params(axis="x", nbins=3)
        right.tick_params(axis="x", labelrotation=25 if right.get_xlim()[1] > 5e6 else 0)
        style.in_animals(right.xaxis)
        style.legend_below(figure, 4)
