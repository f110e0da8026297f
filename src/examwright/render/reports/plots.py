"""The report's plots, each as a whole SVG file."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from examwright.grading.analysis.statistics import ClassStatistics
from examwright.render.pages import shortened

# Below this, an item does little to tell strong students from weak ones.
WEAK_DISCRIMINATION = 0.2
BIN_PERCENT = 10
ITEMS_A_PLOT = 24

_WIDTH_INCHES, _ROW_INCHES, _AXIS_INCHES = 6.8, 0.16, 0.5
_LONGEST_LABEL = 30  # the table under the plot has each name whole
_BLUE, _PALE, _RED, _GREY = "#2b5c8a", "#a9c3dc", "#b3402e", "#555555"
_FONT: dict[str, Any] = {"fontsize": 9, "family": "STIXGeneral"}


def distribution_plot(statistics: ClassStatistics) -> str:
    figure = Figure((_WIDTH_INCHES, 2.1), layout="constrained")
    axes = figure.subplots()
    lowest = min(0, BIN_PERCENT * int(min(statistics.percents, default=0) // BIN_PERCENT))
    edges = list(range(lowest, 100 + BIN_PERCENT, BIN_PERCENT))
    counts, _ = np.histogram(statistics.percents, edges)
    bars = axes.bar(edges[:-1], counts, BIN_PERCENT, align="edge", color=_BLUE, edgecolor="white")
    axes.bar_label(bars, [str(count or "") for count in counts], padding=1, **_FONT)
    axes.set(xlim=(lowest, 100), xticks=edges)
    axes.margins(y=0.12)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set_ylabel("Students", fontdict=_FONT)
    _finish(axes, "Total, as a percentage")
    return _svg(figure)


def item_plots(statistics: ClassStatistics) -> list[str]:
    """Difficulty beside discrimination, in as many plots as it takes to keep each on a page."""
    plots, marked = [], [each for each in statistics.items if each.students]
    for start in range(0, len(marked), ITEMS_A_PLOT):
        items = marked[start : start + ITEMS_A_PLOT]
        figure = _figure(len(items))
        left, right = figure.subplots(1, 2, sharey=True, gridspec_kw={"wspace": 0.15})
        colours = [_RED if each.doubts else _BLUE for each in items]
        rows = _rows(left, [each.name for each in items])
        left.barh(rows, [each.difficulty or 0 for each in items], 0.7, color=colours)
        right.barh(rows, [each.discrimination or 0 for each in items], 0.7, color=colours)
        least = min(0.0, *(1.1 * (each.discrimination or 0) for each in items))
        right.set_xlim(least, 1)
        right.axvline(0, color="black", linewidth=0.6)
        right.axvline(WEAK_DISCRIMINATION, color=_GREY, linewidth=0.8, linestyle="--")
        right.spines["left"].set_visible(False)
        right.tick_params(left=False)
        _percent_axis(left, min(each.difficulty or 0 for each in items))
        _finish(left, "Difficulty: share of the marks earned")
        _finish(right, "Discrimination")
        plots.append(_svg(figure))
    return plots


def outcome_plot(statistics: ClassStatistics) -> str:
    outcomes = statistics.outcomes
    figure = _figure(2 * len(outcomes) + 2)
    axes = figure.subplots()
    rows = np.array(_rows(axes, [shortened(each.outcome, _LONGEST_LABEL) for each in outcomes]))
    axes.barh(rows - 0.2, [x.attained for x in outcomes], 0.38, color=_BLUE)
    axes.barh(rows + 0.2, [x.mean for x in outcomes], 0.38, color=_PALE)
    names = ["Students who attained it", "Mean share of its marks"]
    font = {"size": _FONT["fontsize"], "family": _FONT["family"]}
    figure.legend(names, loc="outside upper right", ncols=2, frameon=False, prop=font)
    _percent_axis(axes, min(each.mean for each in outcomes))
    _finish(axes, "")
    return _svg(figure)


def _figure(rows: int) -> Figure:
    return Figure((_WIDTH_INCHES, _AXIS_INCHES + _ROW_INCHES * rows), layout="constrained")


def _rows(axes: Axes, names: Sequence[str]) -> list[int]:
    rows = list(range(len(names)))
    axes.set_yticks(rows, names, parse_math=False)
    axes.set_ylim(len(names) - 0.4, -0.6)
    return rows


def _percent_axis(axes: Axes, least: float) -> None:
    axes.set_xlim(min(0.0, least), 1)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0, symbol=" %"))


def _finish(axes: Axes, label: str) -> None:
    axes.set_xlabel(label, fontdict=_FONT)
    axes.tick_params(labelsize=_FONT["fontsize"], labelfontfamily=_FONT["family"], length=2)
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)


def _svg(figure: Figure) -> str:
    stream = io.StringIO()
    with warnings.catch_warnings():
        # The table beside each plot has every name, in fonts that cover more scripts.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return stream.getvalue()
