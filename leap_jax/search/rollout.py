"""Roll-outs on the host, stage by stage over the model interfaces."""

import dataclasses
import math
from collections.abc import Collection, Iterator, Sequence

from leap_jax.search.interfaces import Deducer, Premises, Rollout, Selection, Selector, State
from leap_jax.search.options import SearchOptions


def log(probability: float) -> float:
    return math.log(max(probability, 1e-38))


def open_selections(
    state: State, ranked: Sequence[Selection], spent: Collection[frozenset[str]], minimum: float
) -> Iterator[tuple[float, Premises]]:
    """The score and premises of each selection that is probable enough and not ruled out."""
    for score, indices in ranked:
        if minimum and score < log(minimum):
            return
        premises = tuple(state.statements[index] for index in indices)
        if not spent or frozenset(premises) not in spent:
            yield score, premises


@dataclasses.dataclass
class _Walk:
    state: State
    steps: int
    premises: Premises
    spent: frozenset[frozenset[str]]
    deductions: tuple[str, ...] = ()


class HostPlanner:
    def __init__(self, selector: Selector, deducer: Deducer, options: SearchOptions) -> None:
        self._selector, self._deducer, self._options = selector, deducer, options

    def roll_out(self, rollouts: Sequence[Rollout]) -> list[tuple[str, ...]]:
        walks = active = [_Walk(*rollout) for rollout in rollouts]
        while active := [walk for walk in active if walk.steps]:
            self._select([walk for walk in active if not walk.premises])
            active = [walk for walk in active if walk.premises]
            self._deduce(active)
        return [walk.deductions for walk in walks]

    def _select(self, walks: list[_Walk]) -> None:
        rankings = self._selector.select([walk.state for walk in walks])
        for walk, ranked in zip(walks, rankings, strict=True):
            choices = open_selections(walk.state, ranked, walk.spent, self._options.min_selection)
            _, walk.premises = next(choices, (0.0, ()))

    def _deduce(self, walks: list[_Walk]) -> None:
        drawn = self._deducer.deduce([walk.premises for walk in walks], 1)
        for walk, deductions in zip(walks, drawn, strict=True):
            text = deductions[0].text if deductions else ""
            goal, statements = walk.state
            if self._options.avoid_repeats:
                walk.spent |= {frozenset(walk.premises)}
            if text and not (self._options.avoid_repeats and text in statements):
                walk.state = State(goal, (*statements, text))
                walk.deductions += (text,)
            walk.premises = ()
            walk.steps -= 1
