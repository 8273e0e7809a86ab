"""Three-way verdicts: PrOntoQA, ProofWriter, everyday problems and near misses."""

import collections
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from leap_jax.documents.benchmarks import NOT_PROVED
from leap_jax.evaluation.runner import Evaluation, Prediction
from leap_jax.evaluation.statistics import auroc, estimate, mean
from leap_jax.proof import Problem, Verdict


def _prepare(problem: Problem) -> Problem:
    if len(problem.goals) != 1 or problem.verdict is None:
        raise ValueError("a problem needs one 'goal' and its 'verdict'")
    return problem


TASK = Evaluation(
    "verdicts",
    _prepare,
    lambda problem, _: {"answer": NOT_PROVED if problem.not_proved else problem.verdict},
)
_COLUMNS = (
    "right",
    "unparsed",
    "provable",
    "proved",
    "score",
    "overlap",
    "overlap_right",
    "decided",
    "decidable",
    "unknown_right",
)


def accepted_for(answer: str) -> tuple[str, ...]:
    """The verdicts that are right for a row's `answer`."""
    return (Verdict.REFUTED, Verdict.UNKNOWN) if answer == NOT_PROVED else (answer,)


def metrics(predictions: Iterable[Prediction]) -> dict[str, Any]:
    groups = collections.defaultdict(list)
    confusion: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    for row in predictions:
        answer, (verdict,), (overlap,) = row["answer"], row["verdicts"], row["overlap"]
        # The control calls a goal proved if the theory has all its words, and else unknown.
        control = Verdict.PROVED if overlap == 1 else Verdict.UNKNOWN
        accepted = accepted_for(answer)
        right, decided = verdict in accepted and not row["unparsed"], verdict != Verdict.UNKNOWN
        flags = (right, row["unparsed"], answer == Verdict.PROVED, verdict == Verdict.PROVED)
        groups[row["group"]].append(
            (
                *flags,
                row["scores"][0],
                overlap,
                control in accepted,
                decided,
                Verdict.UNKNOWN not in accepted,
                Verdict.UNKNOWN in accepted,
            )
        )
        confusion[answer]["unparsed" if row["unparsed"] else verdict] += 1
    everything = _table([row for rows in groups.values() for row in rows])
    figures = _figures(everything, everything) | {"confusion": confusion}
    if set(groups) != {""}:
        figures["groups"] = {
            name: _figures(_table(rows), everything) for name, rows in groups.items()
        }
    return figures


def _table(rows: Sequence[tuple[float, ...]]) -> dict[str, np.ndarray]:
    return dict(zip(_COLUMNS, np.array(rows, float).T, strict=True))


def _figures(table: dict[str, np.ndarray], everything: dict[str, np.ndarray]) -> dict[str, Any]:
    unparsed = int(table["unparsed"].sum())
    figures: dict[str, Any] = {
        "count": len(table["right"]),
        "accuracy": mean(table["right"]),
        "wrong": int((table["right"] == 0).sum()) - unparsed,
        "unparsed": unparsed,
        "proved_rate": mean(table["proved"]),
        "overlap_control": {"accuracy": mean(table["overlap_right"])},
    }
    decided, decidable = table["decided"] == 1, table["decidable"] == 1
    figures |= {
        "always_unknown": mean(table["unknown_right"]),
        "verdicts_given": int(decided.sum()),
    }
    if decidable.any():
        figures["recall"] = mean(table["right"][decidable])
    if decided.any():
        figures["wrong_verdict_share"] = mean(1 - table["right"][decided])
    unprovable, provable = table["provable"] == 0, everything["provable"] == 1
    if unprovable.any():
        figures["false_proof_rate"] = mean(table["proved"][unprovable])
        figures["overlap_control"]["false_proof_rate"] = mean(table["overlap"][unprovable] == 1)
    if unprovable.any() and provable.any():
        for target, column in ((figures, "score"), (figures["overlap_control"], "overlap")):
            scores = everything[column][provable], table[column][unprovable]
            target["auroc"] = estimate(auroc, *scores)
            target["false_at_80_recall"] = estimate(false_at_80_recall, *scores)
    return figures


def false_at_80_recall(provable: np.ndarray, unprovable: np.ndarray) -> float:
    """A false-proof rate that a method cannot lower by proving nothing."""
    threshold = np.sort(provable)[len(provable) // 5]
    return float((unprovable >= threshold).mean())
