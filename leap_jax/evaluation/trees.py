"""Compares proof trees with gold ones by their leaves and steps, as EntailmentBank does."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from leap_jax.data import entailmentbank
from leap_jax.evaluation.methods import Result
from leap_jax.evaluation.overlap import overlap_scores
from leap_jax.evaluation.runner import Prediction, Task
from leap_jax.evaluation.statistics import mean
from leap_jax.proof import Problem, Step

FIGURES = ("leaves_f1", "leaves_all_correct", "steps_f1", "steps_all_correct")
_Name = str | int | None  # a given sentence's text, a gold step's number, or no match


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


TASK = Task("proofs", _prepare, _annotate)


def score_line(problem: Problem, line: str) -> dict[str, float]:
    """Sentences are compared by text, so either copy of a repeated one is right."""
    try:
        predicted = entailmentbank.parse_proof(line, problem.theory, problem.goal)
    except ValueError:
        return dict.fromkeys(FIGURES, 0.0)
    gold_leaves, own_leaves = _leaves(problem.steps), _leaves(predicted)
    leaves = _f1(set().union(*own_leaves), set().union(*gold_leaves))
    # A conclusion stands for the first gold one whose leaves are most like its own.
    steps = _f1(
        _named(predicted, [_nearest(own, gold_leaves) for own in own_leaves]),
        _named(problem.steps, [_nearest(own, gold_leaves) for own in gold_leaves]),
    )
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


def _leaves(steps: Sequence[Step]) -> list[set[str]]:
    under: dict[str, set[str]] = {}
    found = []
    for step in steps:
        under[step.conclusion] = set().union(*(under.get(text, {text}) for text in step.premises))
        found.append(under[step.conclusion])
    return found


def _nearest(leaves: set[str], gold: Sequence[set[str]]) -> int | None:
    similarity = [len(leaves & other) / len(leaves | other) for other in gold]
    return int(np.argmax(similarity)) if max(similarity) else None


def _named(
    steps: Sequence[Step], names: Sequence[int | None]
) -> set[tuple[frozenset[_Name], _Name]]:
    known: dict[str, _Name] = {}
    named = set()
    for step, name in zip(steps, names, strict=True):
        named.add((frozenset(known.get(text, text) for text in step.premises), name))
        known[step.conclusion] = name
    return named  # type: ignore[return-value]


def _f1(predicted: set[Any], gold: set[Any]) -> float:
    return 2 * len(predicted & gold) / (len(predicted) + len(gold))
