"""Deductions that the search and the jitted planner share, so that neither repeats the other."""

import collections
from collections.abc import Sequence

from leap_jax.search.interfaces import Deduction, Premises
from leap_jax.search.memo import trim
from leap_jax.slm.deducer import PromptedDeducer

_KEPT_PARTNERS = 64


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
        trim(self.by_first, self._size)
