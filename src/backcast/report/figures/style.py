"""The look that all figures share, and how they are saved."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from backcast.files import replacing

# Okabe and Ito's colours, which stay distinct with every common kind of colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, _ = COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#F0E442",
)  # fmt: skip
INK, GREY = "#222222", "#8A8A8A"
DASHES = ("-", "--", "-.", ":")

R_MAX_LABEL = "Maximum rate of increase, r_max (per year)"
MNPL_LABEL = "MNPL (fraction of K)"
DEPLETION_LABEL = "N/K (fraction of pre-exploitation size)"

matplotlib.rcParams.update(
    {
        "font.family": "sans-serif",
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.prop_cycle": cycler(color=COLOURS),
        "legend.frameon": False,
        "legend.fontsize": 8,
        "text.parse_math": False,  # a name with `$` in it stays as typed
        "svg.fonttype": "none",
        "svg.hashsalt": "backcast",
    }
)


@contextmanager
def figure(path: Path, title: str, size: tuple[float, float] = (6.4, 4.2)) -> Iterator[Figure]:
    """A figure that is saved as `path` (an SVG) and as a PNG beside it. `size` is in inches."""
    drawn = Figure(figsize=size, dpi=200, layout="constrained")
    drawn.suptitle(textwrap.fill(title, int(size[0] * 11)), x=0.01, ha="left", fontsize=10, fontweight="bold")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield drawn
        # Laid out once for both formats: the layout costs more than the drawing.
        engine = drawn.get_layout_engine()
        assert engine is not None
        engine.execute(drawn)
        drawn.set_layout_engine(None)
        with replacing(path.with_suffix(".png")) as scratch:
            drawn.savefig(scratch, metadata={"Software": None}, pil_kwargs={"compress_level": 2})
        with replacing(path) as scratch:
            drawn.savefig(scratch, metadata={"Date": None, "Creator": None})


def in_animals(axis: Axis) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def in_years(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.set_xlabel("Year")


def legend_below(drawn: Figure, columns: int = 3) -> None:
    """One legend for all panels, where it can cover no data. It keeps users' names that start with `_`."""
    drawings: list[Any] = [one for a in drawn.axes for one in [*a.patches, *a.lines, *a.collections, *a.containers]]
    unnamed = ("_child", "_nolegend", "_container")
    entries = {one.get_label(): one for one in drawings if one.get_label() and not one.get_label().startswith(unnamed)}
    if entries:
        labels = [textwrap.fill(label, 110 // columns) for label in entries]
        for across in range(min(columns, len(entries)), 0, -1):
            legend = drawn.legend(entries.values(), labels, loc="outside lower center", ncols=across)
            if across == 1 or legend.get_window_extent().width < 0.98 * drawn.bbox.width:
                break
            legend.remove()


def say_instead(axes: Axes, text: str) -> None:
    """For a figure with nothing to draw: say why."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, textwrap.fill(text, 60), ha="center", va="center", transform=axes.transAxes)
