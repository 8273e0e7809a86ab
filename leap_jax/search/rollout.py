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
class Walk:
    """A roll-out under way. Its first fields are those of what is left of it."""

    state: State
    steps: int
    premises: Premises
    spent: frozenset[frozenset[str]]
    deductions: tuple[str, ...] = ()

    def choose(self, ranked: Sequence[Selection], options: SearchOptions) -> None:
        """Takes the best open selection, or ends."""
        choices = open_selections(self.state, ranked, self.spent, options.min_selection)
        _, self.premises = next(choices, (0.0, ()))
        self.steps *= bool(self.premises)

    def conclude(self, text: str, options: SearchOptions) -> None:
        if options.avoid_repeats:
            self.spent |= {frozenset(self.premises)}
        if text and not (options.avoid_repeats and text in self.state.statements):
            self.append(text)
        self.premises = ()
        self.steps -= 1

    def append(self, deduction: str) -> None:
        self.state = State(self.state.goal, (*self.state.statements, deduction))
        self.deductions += (deduction,)


class HostPlanner:
    def __init__(self, selector: Selector, deducer: Deducer, options: SearchOptions) -> None:
        self._selector, self._deducer, self._options = selector, deducer, options

    def roll_out(self, rollouts: Sequence[Rollout]) -> list[tuple[str, ...]]:
        walks = active = [Walk(*rollout) for rollout in rollouts]
        while active := [walk for walk in active if walk.steps]:
            choosing = [walk for walk in active if not walk.premises]
            rankings = self._selector.select([walk.state for walk in choosing])
            for walk, ranked in zip(choosing, rankings, strict=True):
                walk.choose(ranked, self._options)
            active = [walk for walk in active if walk.steps]
            drawn = self._deducer.deduce([walk.premises for walk in active], 1)
            for walk, best in zip(active, drawn, strict=True):
                walk.conclude(best[0].text if best else "", self._options)
        return [walk.deductions for walk in walks]
