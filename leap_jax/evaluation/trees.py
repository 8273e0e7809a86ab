"""Compares proof trees with gold ones by their leaves and steps, as EntailmentBank does."""

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from leap_jax.documents import entailmentbank
from leap_jax.documents.entailmentbank import NamedStep
from leap_jax.evaluation.methods import Result
from leap_jax.evaluation.overlap import overlap_scores
from leap_jax.evaluation.runner import Evaluation, Prediction
from leap_jax.evaluation.statistics import mean
from leap_jax.proof import Problem, Step

FIGURES = ("leaves_f1", "leaves_all_correct", "steps_f1", "steps_all_correct")


def _prepare(problem: Problem) -> Problem:
    if len(problem.goals) != 1 or not problem.steps:
        raise ValueError("a problem needs one goal and its gold 'proof'")
    return problem


def _annotate(problem: Problem, results: list[Result]) -> Prediction:
    proof = results[0].proof
    line = entailmentbank.format_proof(
        problem.theory, entailmentbank.exported_steps(proof) if proof else ()
    )
    return {"export": line, **score_line(problem, line)}


TASK = Evaluation("proofs", _prepare, _annotate)


def score_line(problem: Problem, line: str) -> dict[str, float]:
    """The official scorer's figures: sentences and conclusions count by name, not by text."""
    size = len(problem.theory)
    try:
        predicted = entailmentbank.named_steps(line, size)
    except ValueError:
        return dict.fromkeys(FIGURES, 0.0)
    notation = problem.notation or entailmentbank.format_proof(problem.theory, problem.steps)
    gold = entailmentbank.named_steps(notation, size)
    gold_leaves, own_leaves = _leaves(gold), _leaves(predicted)
    leaves = _f1(*(list(set().union(*each.values())) for each in (own_leaves, gold_leaves)))
    # A conclusion stands for the first gold one whose leaves are most like its own.
    aligned = {name: _nearest(own, gold_leaves) for name, own in own_leaves.items()}
    steps = _f1(_renamed(predicted, aligned), _renamed(gold, {}))
    return dict(zip(FIGURES, (leaves, float(leaves == 1), steps, float(steps == 1)), strict=True))


def metrics(predictions: Iterable[Prediction]) -> dict[str, Any]:
    columns = np.array([[row[name] for name in FIGURES] for row in predictions]).T
    return {"count": columns.shape[1], **dict(zip(FIGURES, map(mean, columns), strict=True))}


def control_metrics(problems: Iterable[Problem]) -> dict[str, Any]:
    """Scores one step from every sentence that shares a content word with the goal."""

    def line(problem: Problem) -> str:
        shares = overlap_scores([problem.goal], problem.theory)
        premises = tuple(itertools.compress(problem.theory, shares))
        steps = [Step(premises, problem.goal)] if premises else []
        return entailmentbank.format_proof(problem.theory, steps)

    return metrics(score_line(problem, line(problem)) for problem in problems)


def _leaves(steps: Sequence[NamedStep]) -> dict[str, set[str]]:
    under: dict[str, set[str]] = {}
    for step in steps:
        under[step.name] = set().union(*(under.get(name, {name}) for name in step.premises))
    return under


def _nearest(leaves: set[str], gold: Mapping[str, set[str]]) -> str:
    similarity = {name: len(leaves & other) / len(leaves | other) for name, other in gold.items()}
    return max(similarity, key=similarity.__getitem__) if any(similarity.values()) else "no match"


def _renamed(steps: Sequence[NamedStep], names: Mapping[str, str]) -> list[Hashable]:
    return [
        (*sorted(names.get(name, name) for name in step.premises), names.get(step.name, step.name))
        for step in steps
    ]


def _f1(predicted: Sequence[Hashable], gold: Sequence[Hashable]) -> float:
    """A repeated prediction is right once, but counts each time against precision."""
    return 2 * len(set(predicted) & set(gold)) / (len(predicted) + len(gold))
