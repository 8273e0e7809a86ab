"""The figures of the binary task and of a report."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from leap_jax.evaluation.binary import GRID
from leap_jax.evaluation.statistics import Estimate

Curves = Mapping[str, Mapping[str, list[list[float]]]]  # by method, then by kind of curve
_PANELS = {
    "roc": ("ROC", "False positive rate", "True positive rate"),
    "positive": ("Provable goals", "Threshold", "Accuracy"),
    "negative": ("Unprovable goals", "Threshold", "Accuracy"),
}


class Bar(NamedTuple):
    name: str
    estimate: Estimate
    paper: float | None


def plot_curves(curves: Curves, path: Path) -> None:
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    _draw_curves(figure, curves)
    figure.savefig(path, dpi=110)


def plot_report(
    bars: Mapping[str, Sequence[Bar]], curves: Mapping[str, Curves], path: Path
) -> None:
    """A panel of bars for each table, and a row of curves for each binary one."""
    rows = -(-len(bars) // 3)
    figure = Figure(figsize=(12, 2.6 * rows + 3.6 * len(curves)), layout="constrained")
    top, *below = figure.subfigures(
        1 + len(curves), squeeze=False, height_ratios=[2.6 * rows] + [3.6] * len(curves)
    )[:, 0]
    for number, (title, own) in enumerate(bars.items(), 1):
        _draw_bars(top.add_subplot(rows, min(3, len(bars)), number), title, own)
    for part, (title, each) in zip(below, curves.items(), strict=True):
        part.suptitle(_literal(title))
        _draw_curves(part, each)
    figure.savefig(path, dpi=100)


def _literal(text: str) -> str:
    return text.replace("$", r"\$")


def _draw_curves(figure: Any, curves: Curves) -> None:
    panels = figure.subplots(1, 3)
    for axes, (kind, (title, x_label, y_label)) in zip(panels, _PANELS.items(), strict=True):
        for name, each in curves.items():
            value, low, high = each[kind]
            (line,) = axes.plot(
                GRID, value, label=_literal(name), linestyle="--" if "overlap" in name else "-"
            )
            axes.fill_between(GRID, low, high, color=line.get_color(), alpha=0.15, linewidth=0)
        axes.set(title=title, xlabel=x_label, ylabel=y_label, xlim=(0, 1), ylim=(0, 1.02))
    panels[0].legend(loc="lower right", fontsize="small")


def _draw_bars(axes: Any, title: str, bars: Sequence[Bar]) -> None:
    for place, (name, figure, paper) in enumerate(bars):
        axes.barh(place, figure["value"], color="#b0b7c0" if "overlap" in name else "#6b9fd4")
        axes.hlines(place, figure["low"], figure["high"], color="black", linewidth=1)
        if paper is not None:
            axes.plot(paper, place, "D", color="#c0262d", markersize=5, label="paper")
    axes.set_yticks(range(len(bars)), [_literal(bar.name) for bar in bars], fontsize="small")
    axes.set_title(_literal(title), fontsize="medium")
    axes.set_xlim(0, 1)
    axes.invert_yaxis()
    if marks := axes.get_legend_handles_labels()[0]:
        axes.legend(marks[:1], ["paper"], loc="lower left", fontsize="small")
