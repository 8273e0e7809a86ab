"""Learns how far the comparison of two amounts should move the matcher's answer.

A deep NLI model tells well whether two clauses speak of one measure, and badly which amount is the
greater, whatever hints it is given. So the comparison also gets a direct path to the logits.
"""

import random
from collections.abc import Callable, Sequence

import numpy as np

from leap_jax.lessons._limits import Match, limit_lesson
from leap_jax.lessons._readings import NAMES
from leap_jax.reading._binding import bind
from leap_jax.search._clauses.trust import PLACES, amount_place
from leap_jax.slm._matcher import LABELS

_PULL = 0.05  # toward no offset


def fit_offsets(
    logits_of: Callable[[Sequence[tuple[str, str]]], np.ndarray],
    matches: Sequence[Match],
    count: int = 1000,
) -> tuple[tuple[float, ...], ...]:
    """[PLACES, LABELS], by logistic regression on `count` labelled and as many generated pairs."""
    rng, names = random.Random(0), dict(zip("XY", NAMES, strict=False))
    labelled = [(bind(fact, names), bind(clause, names), label) for fact, clause, label in matches]
    labelled = [each for each in labelled if amount_place(*each[:2])]
    lessons = rng.sample(labelled, min(count, len(labelled)))
    lessons += (limit_lesson(rng, rng.choice(NAMES)) for _ in range(count))
    logits = logits_of([each[:2] for each in lessons]).astype(float)
    wanted = np.array([[label == each[2] for label in LABELS] for each in lessons], float)
    places = np.array([amount_place(*each[:2]) or "" for each in lessons])
    rows = (_fit(logits[places == place], wanted[places == place]) for place in PLACES)
    return tuple(tuple(row.round(3).tolist()) for row in rows)


def _fit(logits: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    offsets, pull = np.zeros(len(LABELS)), _PULL * np.eye(len(LABELS))
    for _ in range(200):  # Newton's method, in short steps
        odds = np.exp(logits + offsets)
        chances = odds / odds.sum(-1, keepdims=True)
        curvature = np.diag(chances.sum(0)) - chances.T @ chances + pull
        step = np.linalg.solve(curvature, (chances - wanted).sum(0) + pull @ offsets)
        offsets -= np.clip(step, -0.5, 0.5)
    return offsets
