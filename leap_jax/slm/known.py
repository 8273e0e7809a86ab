"""Results that the search and the jitted planner share, so that neither repeats the other."""

import collections
from collections.abc import Sequence

from leap_jax.search.interfaces import Deduction, Premises, Selection, Selector, State
from leap_jax.slm.deducer import PromptedDeducer

_KEPT_PARTNERS = 64


class KnownRankings:
    def __init__(self, size: int) -> None:
        self._size = size
        self.by_state: collections.OrderedDict[State, list[Selection]] = collections.OrderedDict()

    def add(self, state: State, ranked: list[Selection]) -> None:
        self.by_state[state] = ranked
        if len(self.by_state) > self._size:
            self.by_state.popitem(last=False)


class SharingSelector:
    """Asks `selector` only about the states that are not known, and makes those known."""

    def __init__(self, selector: Selector, known: KnownRankings) -> None:
        self.capacity = selector.capacity
        self._selector, self._known = selector, known

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        known = self._known.by_state
        ranked = {state: known[state] for state in states if state in known}
        new = [state for state in states if state not in ranked]
        for state, own in zip(new, self._selector.select(new), strict=True):
            ranked[state] = own
            self._known.add(state, own)
        return [ranked[state] for state in states]

    def forget(self) -> None:
        getattr(self._selector, "forget", lambda: None)()


class KnownDeductions:
    """A deducer whose greedy results the search and the planner share, each decoding its own."""

    def __init__(self, deducer: PromptedDeducer, size: int) -> None:
        self._deducer, self._size = deducer, size
        self.by_first: collections.OrderedDict[str, dict[str, Deduction]] = (
            collections.OrderedDict()
        )

    def deduce(self, selections: Sequence[Premises], count: int) -> list[list[Deduction]]:
        if count > 1:
            return self._deducer.deduce(selections, count)
        drawn = {premises: [found] for premises in selections if (found := self.get(premises))}
        new = [premises for premises in selections if premises not in drawn]
        for premises, best in zip(new, self._deducer.deduce(new, 1), strict=True):
            drawn[premises] = best
            if len(premises) == 2 and best:
                self.add(premises[0], premises[1], best[0])
        return [drawn[premises] for premises in selections]

    def get(self, premises: Premises) -> Deduction | None:
        return self.by_first.get(premises[0], {}).get(premises[1]) if len(premises) == 2 else None

    def add(self, first: str, second: str, deduction: Deduction) -> None:
        partners = self.by_first.setdefault(first, {})
        partners[second] = deduction
        self.by_first.move_to_end(first)
        if len(partners) > _KEPT_PARTNERS:
            del partners[next(iter(partners))]
        if len(self.by_first) > self._size:
            self.by_first.popitem(last=False)
