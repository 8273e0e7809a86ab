"""The figures of the binary task and of a report."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from leap_jax.evaluation.binary import GRID
from leap_jax.evaluation.comparison import CONTROL
from leap_jax.evaluation.statistics import Estimate

Curves = Mapping[str, Mapping[str, list[list[float]]]]  # by method, then by kind of curve
_PANELS = {
    "roc": ("ROC", "False positive rate", "True positive rate"),
    "positive": ("Provable goals", "Threshold", "Accuracy"),
    "negative": ("Unprovable goals", "Threshold", "Accuracy"),
}
_WIDTH, _CURVES_HEIGHT, _BAR_HEIGHT = 13, 3.7, 0.24  # inches
_BAR_COLUMNS = 2


class Bar(NamedTuple):
    name: str
    estimate: Estimate
    paper: float | None


def plot_curves(curves: Curves, path: Path) -> None:
    figure = Figure(figsize=(_WIDTH, _CURVES_HEIGHT), layout="constrained")
    _draw_curves(figure, curves, _styles(curves))
    figure.savefig(path, dpi=100)


def plot_report(
    bars: Sequence[tuple[str, Sequence[Bar]]], curves: Sequence[tuple[str, Curves]], path: Path
) -> None:
    """A titled panel of bars for each table, and a row of curves for each binary one."""
    rows = [bars[start : start + _BAR_COLUMNS] for start in range(0, len(bars), _BAR_COLUMNS)]
    heights = [1 + _BAR_HEIGHT * max(len(own) for _, own in row) for row in rows]
    parts = [sum(heights), *[_CURVES_HEIGHT] * len(curves)]
    figure = Figure(figsize=(_WIDTH, sum(parts)), layout="constrained")
    top, *below = figure.subfigures(len(parts), squeeze=False, height_ratios=parts)[:, 0]
    grid = top.add_gridspec(len(rows), len(rows[0]), height_ratios=heights)
    for cell, (title, own) in zip(grid, bars, strict=False):
        _draw_bars(top.add_subplot(cell), title, own)
    styles = _styles(name for _, each in curves for name in each)
    for part, (title, each) in zip(below, curves, strict=True):
        part.suptitle(_literal(title))
        _draw_curves(part, each, styles)
    figure.savefig(path, dpi=100)


def _literal(text: str, width: int = 60) -> str:
    lines = (textwrap.fill(line, width) for line in text.split("\n"))
    return "\n".join(lines).replace("$", r"\$")


def _styles(names: Iterable[str]) -> dict[str, dict[str, str]]:
    """A method looks the same in every panel. Dashes keep curves apart where they coincide."""
    methods = [name for name in dict.fromkeys(names) if name != CONTROL]
    return {
        name: {"color": f"C{number % 10}", "linestyle": ("-", "--", "-.")[number % 3]}
        for number, name in enumerate(methods)
    } | {CONTROL: {"color": "black", "linestyle": ":"}}


def _draw_curves(figure: Any, curves: Curves, styles: Mapping[str, dict[str, str]]) -> None:
    panels = figure.subplots(1, 3)
    for axes, (kind, (title, x_label, y_label)) in zip(panels, _PANELS.items(), strict=True):
        for name, each in curves.items():
            value, low, high = each[kind]
            axes.plot(GRID, value, **styles[name])
            axes.fill_between(GRID, low, high, color=styles[name]["color"], alpha=0.12, linewidth=0)
        axes.set(title=title, xlabel=x_label, ylabel=y_label, xlim=(0, 1), ylim=(0, 1.02))
    labels = [_literal(name, 30) for name in curves]
    panels[-1].legend(
        panels[-1].lines, labels, loc="center left", bbox_to_anchor=(1.02, 0.5), frameon=False
    )
    panels[0].plot((0, 1), (0, 1), color="lightgrey", linewidth=1, zorder=0)


def _draw_bars(axes: Any, title: str, bars: Sequence[Bar]) -> None:
    for place, (name, figure, paper) in enumerate(bars):
        axes.barh(place, figure["value"], color="#b0b7c0" if name == CONTROL else "#6b9fd4")
        axes.hlines(place, figure["low"], figure["high"], color="black", linewidth=1)
        if paper is not None:
            axes.plot(paper, place, "D", color="#c0262d", markersize=5)
    axes.set_yticks(range(len(bars)), [_literal(bar.name, 40) for bar in bars], fontsize="small")
    axes.set_title(_literal(title), fontsize="medium")
    axes.set_xlim(0, 1)
    axes.invert_yaxis()
    if axes.lines:
        axes.legend(
            axes.lines[:1], ["paper"], loc="lower right", bbox_to_anchor=(1, 1), frameon=False
        )
