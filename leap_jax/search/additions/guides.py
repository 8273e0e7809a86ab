"""Two of the paper's future extensions: a value function, and a switch for when to plan.

Each is a logistic regression on a few features that any selector and verifier can give.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from leap_jax.reading.coverage import content_words
from leap_jax.search.interfaces import Claim, Rollout, State
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender
from leap_jax.search.rollout import log, open_selections
from leap_jax.search.scheduler import Call, Coroutine

Features = list[float]
_VALUE_FEATURES, _SWITCH_FEATURES = 8, 6
_LEAST_LOG = -8.0  # log-probabilities are cut off here, and scaled to run from -1 to 0


class Guides(NamedTuple):
    """Each holds a weight for every feature, and then a bias."""

    value: tuple[float, ...]
    switch: tuple[float, ...]

    @classmethod
    def from_json(cls, stored: Mapping[str, Sequence[float]] | None) -> "Guides | None":
        if stored is None:
            return None
        guides = cls(*(tuple(map(float, stored[name])) for name in cls._fields))
        if tuple(map(len, guides)) != (_VALUE_FEATURES + 1, _SWITCH_FEATURES + 1):
            raise ValueError("its guides have the wrong number of weights")
        return guides

    def doubt(self, contenders: Sequence[Contender]) -> float:
        """How likely planning is to change the choice."""
        return _logistic(self.switch, switch_features(contenders))

    def end_with_value(
        self, contenders: Sequence[Contender], weight: float, options: SearchOptions
    ) -> Coroutine[None]:
        """Raises each roll-out's score to the value of the state in which it ended."""
        ends = [(contender.rollout, contender.reached) for contender in contenders]
        for contender, features in zip(
            contenders, (yield from value_features(ends, options)), strict=True
        ):
            best = max(contender.reached_score or 0.0, _logistic(self.value, features))
            contender.reached_score = best
            contender.correction = weight * log(min(1, max(best, options.rollout_floor)))


def switch_features(contenders: Sequence[Contender]) -> Features:
    """Of two contenders or more: how the best stands out, and how far its search has come."""
    ranked = sorted(contenders, key=lambda contender: -contender.path.score)
    best, second, last = (ranked[n].path.score for n in (0, 1, -1))
    path = ranked[0].path
    return [
        _scaled(ranked[0].own_score),
        _scaled(second - best),
        _scaled(last - best),
        float(ranked[0].conclusion is None),
        math.log1p(len(path.deductions)) / 4,
        math.exp(ranked[1].own_score),
    ]


def value_features(
    ends: Sequence[tuple[Rollout, tuple[str, ...]]], options: SearchOptions
) -> Coroutine[list[Features]]:
    """For each roll-out and what it deduced: how near the goal its last statement is."""
    states = [State(r.state.goal, (*r.state.statements, *added)) for r, added in ends]
    rankings = yield Call.SELECT, states
    beliefs = yield Call.VERIFY, [Claim(state.statements[-1:], state.goal) for state in states]
    rows = []
    for (rollout, _), state, ranked, belief in zip(ends, states, rankings, beliefs, strict=True):
        last, spent = state.statements[-1], rollout.spent | {frozenset(rollout.first)}
        offers = list(open_selections(state, ranked, spent, options.min_selection))
        onward = next((score for score, premises in offers if last in premises), _LEAST_LOG)
        own, wanted = set(content_words(last)), set(content_words(state.goal))
        rows.append([
            options.progress(belief),
            _scaled(log(options.progress(belief))),
            _scaled(offers[0][0] if offers else _LEAST_LOG),
            _scaled(onward),
            math.exp(onward),
            sum(math.exp(score) for score, _ in offers[:16]) / 4,
            len(own & wanted) / max(len(wanted), 1),
            len(own - wanted) / 8,
        ])  # fmt: skip
    return rows


def _scaled(log_probability: float) -> float:
    return max(log_probability, _LEAST_LOG) / -_LEAST_LOG


def _logistic(weights: Sequence[float], features: Features) -> float:
    logit = sum(w * x for w, x in zip(weights, (*features, 1.0), strict=True))
    return 0.5 + 0.5 * math.tanh(logit / 2)
