"""Differences between runs on the same rows, with paired intervals."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from leap_jax._system.journal import read_rows
from leap_jax.errors import InputError
from leap_jax.evaluation import binary, verdicts
from leap_jax.evaluation.runner import PREDICTIONS
from leap_jax.evaluation.statistics import auroc, estimate

_Statistic = Callable[..., float]  # of a run's samples
_FIGURES: dict[str, dict[str, _Statistic]] = {
    "binary": {
        "AUROC": auroc,
        "Provable, mean score": lambda provable, _: provable.mean(),
        "Unprovable, mean score": lambda _, unprovable: unprovable.mean(),
        "True proofs at 0.5": lambda provable, _: (provable >= 0.5).mean(),
        "False proofs at 0.5": lambda _, unprovable: (unprovable >= 0.5).mean(),
        "False proofs at 80% recall": verdicts.false_at_80_recall,
    },
    "verdicts": {"Accuracy": lambda right: right.mean()},
}


def compare(runs: Sequence[Path]) -> str:
    """A Markdown table of each run's figures, and of their differences from the first run's."""
    if len(runs) < 2:
        raise InputError("a comparison needs two runs or more")
    task, *_ = subject = _subject(runs[0])
    for run in runs[1:]:
        if _subject(run) != subject:
            raise InputError(f"{run} and {runs[0]} are not of the same task and rows")
    if task not in _FIGURES:
        raise InputError(f"{runs[0]}: a run of {task}, not of {' or '.join(_FIGURES)}")
    figures, samples = _FIGURES[task], [_samples(run, task) for run in runs]
    rows = [["Run", *figures], ["---"] * (1 + len(figures))]
    for run, own in zip(runs, samples, strict=True):
        rows.append([run.name, *(_cell(figure, own) for figure in figures.values())])
    if task == "binary":
        control = list(binary.collect(read_rows(runs[0] / PREDICTIONS), "overlap"))
        rows.append(["Word overlap", *(_cell(figure, control) for figure in figures.values())])
    for run, own in zip(runs[1:], samples[1:], strict=True):
        cells = (_cell(_difference(figure), own + samples[0]) for figure in figures.values())
        rows.append([f"{run.name} less {runs[0].name}", *cells])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _subject(run: Path) -> tuple[str, object, object]:
    try:
        metrics = json.loads((run / "metrics.json").read_text("utf-8"))
        return metrics["task"], metrics["data_sha256"], metrics["limit"]
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{run}: not the folder of a finished evaluation") from None


def _samples(run: Path, task: str) -> list[np.ndarray]:
    rows = read_rows(run / PREDICTIONS)
    if task == "binary":
        return list(binary.collect(rows, "scores"))
    right = [
        row["verdicts"][0] in verdicts.accepted_for(row["answer"]) and not row["unparsed"]
        for row in rows
    ]
    return [np.array(right)]


def _difference(figure: _Statistic) -> _Statistic:
    return lambda *both: figure(*both[: len(both) // 2]) - figure(*both[len(both) // 2 :])


def _cell(figure: _Statistic, samples: list[np.ndarray]) -> str:
    return "{value:.3f} ({low:.3f}, {high:.3f})".format(**estimate(figure, *samples))
