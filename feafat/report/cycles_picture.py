"""The picture of `feafat count`: the history, its cycles by range and mean, and how often a range is exceeded."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue.counting.cycles import Cycles
from feafat.files.signals.countable import Countable

BINS = 32
STRIPS = 2000  # a longer line is drawn through the extremes of so many strips

_STYLE: dict[Any, bool] = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def draw_cycles(path: Path, title: str, found: Countable, cycles: Cycles) -> None:
    unit, single = f" [{found.unit}]" if found.unit else "", found.kind == "channel"
    size = ("range" if single else f"von Mises {found.kind} range") + unit
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(11, 7), dpi=130, layout="constrained")
        figure.suptitle(title, fontsize=11, wrap=True)
        panels = figure.subplot_mosaic("hh;me", height_ratios=(2, 3))
        _history(panels["h"], found)
        panels["h"].set_ylabel((found.channels[0].name if single else found.kind) + unit)
        panels["m"].set(xlabel=("mean" if single else "mean of the trace") + unit, ylabel=size)
        panels["e"].set(xlabel="cycles of at least this range", ylabel=size)
        if len(cycles):
            _matrix(figure, panels["m"], cycles)
            _exceedance(panels["e"], cycles)
        else:
            for name in "me":
                panels[name].set(xticks=[], yticks=[])
                panels[name].text(0.5, 0.5, "no cycles", ha="center")
        figure.savefig(path)


def _history(axes: Axes, found: Countable) -> None:
    time = found.channels[0].time
    axes.set_xlabel("sample" if time is None else "time [s]")
    places = np.arange(1, len(found.values) + 1) if time is None else time
    lines = []
    for channel in found.channels:
        shown = _extremes(channel.values)
        lines += axes.plot(places[shown], channel.values[shown], linewidth=0.8, alpha=0.85)
    axes.margins(x=0)
    if len(lines) > 1:
        names = [channel.name for channel in found.channels]
        axes.legend(lines, names, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def _extremes(values: FloatArray) -> IntArray:
    width = -(-len(values) // STRIPS)
    strips = np.pad(values, (0, -len(values) % width), "edge").reshape(-1, width)
    ends = np.stack([strips.argmin(axis=1), strips.argmax(axis=1)]) + width * np.arange(len(strips))
    return np.unique(ends)


def _matrix(figure: Figure, axes: Axes, cycles: Cycles) -> None:
    top, low, high = cycles.ranges.max(), cycles.means.min(), cycles.means.max()
    margin = max(0.02 * (high - low), (0.25 * top - (high - low)) / 2, 1e-9 * abs(high))
    span = [(low - margin, high + margin), (0.0, 1.02 * top)]
    counts, means, ranges = np.histogram2d(cycles.means, cycles.ranges, BINS, span, weights=cycles.counts)
    norm = LogNorm(0.5, max(counts.max(), 10.0))
    cells = axes.pcolormesh(means, ranges, np.ma.masked_equal(counts.T, 0), norm=norm, cmap="viridis")
    figure.colorbar(cells, ax=axes, label="cycles", format="{x:g}").minorticks_off()


def _exceedance(axes: Axes, cycles: Cycles) -> None:
    order = np.argsort(-cycles.ranges)
    totals, ranges = np.cumsum(cycles.counts[order]), cycles.ranges[order]
    shown = np.unique(np.geomspace(1, len(order), STRIPS).round().astype(np.int64)) - 1
    axes.step(np.r_[0.4, totals[shown], totals[-1]], np.r_[ranges[0], ranges[shown], 0.0], where="pre")
    axes.set(xscale="log", xlim=(0.4, max(10.0, 1.5 * totals[-1])), ylim=(0.0, 1.02 * ranges[0]))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.grid(alpha=0.3)
