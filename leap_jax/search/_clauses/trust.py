"""Turns the networks' scores into the share of such answers that are right on real text."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from leap_jax.reading._forms import content, spelt_out
from leap_jax.reading._individuals import mentions
from leap_jax.reading._quantities import find

Signs = dict[str, float]  # what is observed of a reading, a match or a proof
_GOVERNING = "if unless until before when once only or whether except to".split()


class Scale(NamedTuple):
    """A logistic model. Without weights it gives the network's own probability back."""

    weights: Mapping[str, float] = {}

    def __call__(self, signs: Signs) -> float:
        weights = self.weights or {"odds": 1.0}
        total = sum(weights.get(name, 0.0) * value for name, value in signs.items())
        return 0.5 + 0.5 * math.tanh(total / 2)


class Trust(NamedTuple):
    reading: Scale = Scale()
    match: Scale = Scale()
    sentences: Scale = Scale()  # of a proof over whole sentences, by one checkpoint's models


def log_odds(probability: float) -> float:
    probability = min(max(probability, 1e-6), 1 - 1e-6)
    return math.log(probability / (1 - probability))


def reading_signs(probability: float) -> Signs:
    return {"base": 1.0, "odds": log_odds(probability)}


def match_signs(fact: str, clause: str, probability: float, *, denies: bool) -> Signs:
    stated, asked = spelt_out(fact), spelt_out(clause)
    unmatched = [word for word in content(clause) - content(fact) if word.isalpha()]
    subject = next(
        (content(each.name) for each in mentions(clause) if each.is_subject), frozenset()
    )
    shared = content(clause) & content(fact) - subject
    return {
        "base": 1.0,
        "odds": log_odds(probability),
        "only the subject shared": not shared
        and len(unmatched) > 0
        and not (find(stated) and find(asked)),
        "unmatched words": min(len(unmatched), 4),
        "denial": denies,
        "unmatched words of a denial": min(len(unmatched), 4) * denies,
        "further words": math.log1p(len(content(fact) - content(clause))),
        "further links": min(sum(stated.count(w) > asked.count(w) for w in _GOVERNING), 2),
    }
