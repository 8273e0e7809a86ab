"""Beyond the paper: what the goal's subgoals show the selector, and what settling one is worth.

Neither proves anything. The deducer still draws each step, and the verifier checks it.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from leap_jax.search._clauses.graph import Key, Literal
from leap_jax.search.additions.retrieval import Theory

_MOST_SHOWN = 48  # a selector's time grows with the square of its view


class Lead(NamedTuple):
    """Given statements that settle a subgoal once its needs are settled. A fact has no needs."""

    statements: tuple[str, ...]
    needs: tuple[Key, ...] = ()


class Subgoals:
    """The rules that lead to one goal or to its denial.

    Args:
        roots: The goal, and its denial if that is sought too.
        leads: For each subgoal, nearest the goal first, the ways to settle it.
        unread: Statements that hold a subgoal's words, but have no reading.
        limit: The option that left a subgoal unopened, if one did.
    """

    def __init__(
        self,
        roots: Sequence[Key],
        leads: Mapping[Key, Sequence[Lead]],
        unread: Sequence[str] = (),
        limit: str | None = None,
    ) -> None:
        self._roots, self._leads, self._unread = roots, leads, unread
        self.limit = limit

    @property
    def lead_anywhere(self) -> bool:
        """Whether any statement speaks of the goal."""
        return any(lead.statements for leads in self._leads.values() for lead in leads)

    def worth(self, before: Iterable[str], drawn: Iterable[str]) -> float:
        """1 / (1 + n), if the nearest open subgoal in `drawn` is n rules from the goal; else 0.

        A subgoal is no longer open if the deductions `before` settle it, or all that needs it.
        """
        distances = self._open(_keys(before))
        settled = (key for key in _keys(drawn) if key in distances and not self._is_given(key))
        return max((1 / (1 + distances[key]) for key in settled), default=0.0)

    def statements(self, deductions: Iterable[str]) -> list[str]:
        """All that bears on the goal, most useful first after these `deductions`."""
        settled = _keys(deductions)
        leads = itertools.chain(
            self._shortest_proofs(settled),
            (lead for key in self._open(settled) for lead in self._leads.get(key, ())),
            [Lead(tuple(self._unread))],
            *self._leads.values(),
        )
        return list(dict.fromkeys(text for lead in leads for text in lead.statements))

    def _is_given(self, key: Key) -> bool:
        return any(not lead.needs for lead in self._leads.get(key, ()))

    def _open(self, settled: frozenset[Key]) -> dict[Key, int]:
        """The subgoals that are still needed, each with its distance from the goal."""
        distances: dict[Key, int] = {}
        level = list(self._roots)
        for distance in itertools.count():
            level = [k for k in dict.fromkeys(level) if k not in distances and k not in settled]
            if not level:
                break
            distances |= dict.fromkeys(level, distance)
            level = [n for key in level for lead in self._leads.get(key, ()) for n in lead.needs]
        return distances

    def _shortest_proofs(self, settled: frozenset[Key]) -> Iterator[Lead]:
        """The leads that join a root to the facts, those next to the facts first."""
        seen = set(settled)

        def below(key: Key) -> Iterator[Lead]:
            if key not in seen and (lead := self._shortest.get(key)):
                seen.add(key)
                for need in lead.needs:
                    yield from below(need)
                yield lead

        return (lead for root in self._roots for lead in below(root))

    @functools.cached_property
    def _shortest(self) -> dict[Key, Lead]:
        """For each subgoal that facts can reach, the lead with the fewest statements under it."""
        sizes: dict[Key, float] = {}
        best: dict[Key, Lead] = {}
        improved = True
        while improved:
            improved = False
            for key in reversed([*self._leads]):
                for lead in self._leads[key]:
                    size = 1 + sum(sizes.get(need, math.inf) for need in lead.needs)
                    if size < sizes.get(key, math.inf):
                        sizes[key], best[key], improved = size, lead, True
        return best


class SubgoalTheory(Theory):
    """A theory whose view follows the subgoals, and moves on as deductions settle them."""

    def __init__(self, theory: Theory, subgoals: Subgoals) -> None:
        super().__init__(theory.statements)
        self._subgoals = subgoals
        wanted = set(subgoals.statements(()))
        self._places = {text: n for n, text in enumerate(self.statements) if text in wanted}

    def parts(
        self, goal: str, deductions: tuple[str, ...], size: int
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        room = min(_MOST_SHOWN, len(self._places), max(size // 2, size - len(deductions)))
        shown = self._subgoals.statements(deductions)[:room]
        return tuple(sorted(shown, key=self._places.__getitem__)), deductions[room - size :]


def _keys(texts: Iterable[str]) -> frozenset[Key]:
    return frozenset(Literal(text).key for text in texts)
