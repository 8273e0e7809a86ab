"""Finds a goal's subgoals for the search over sentences. It reads, and deduces nothing."""

from collections.abc import Iterable, Mapping, Sequence

from leap_jax.reading._shelf import Shelf
from leap_jax.search._clauses.folding import Search
from leap_jax.search._clauses.graph import EVIDENT, Graph, Key, Literal, Way
from leap_jax.search._clauses.library import Library
from leap_jax.search._clauses.subgoals import Pursuit
from leap_jax.search.additions._subgoals import Lead, Subgoals
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Coroutine


class Scout(Pursuit):
    """A pursuit that applies no rule and asks no matcher, so that every way stays open."""

    def __init__(self, shelf: Shelf, search: Search, options: SearchOptions) -> None:
        super().__init__(shelf, search, options)
        self.graph = Graph(_draw_nothing)
        self.library = Library(shelf, self.graph, options)

    def subgoals(self, claims: Sequence[str], plain: Mapping[str, str]) -> Coroutine[Subgoals]:
        """Follows a goal through the whole theory.

        Args:
            claims: The goal's wordings as a statement.
            plain: From each statement as written to the form in which the search holds it.
        """
        yield from self.settle(claims)

        def held(written: Iterable[str]) -> tuple[str, ...]:
            return tuple(plain[text] for text in written if text in plain)

        def sources(node: Node | None) -> tuple[str, ...]:
            return held(sorted(node.leaves())) if node and node is not EVIDENT else ()

        sides = (True, False) if self._options.use_contradiction else (True,)
        roots = [Literal(claim, holds) for claim in claims for holds in sides]
        leads: dict[Key, list[Lead]] = {}
        pending = list(roots)
        for literal in pending:
            if (key := literal.key) in leads:
                continue
            if self.is_known(literal):
                leads[key] = [Lead(sources(self.graph.known[key]))]
                continue
            ways = self.graph.ways_to.get(key, [])
            leads[key] = [Lead(sources(w.source), tuple(n.key for n in w.needs)) for w in ways]
            pending += (need for way in ways for need in way.needs)
        return Subgoals([root.key for root in roots], leads, held(self.library.unread), self.limit)

    def _to_match(self, roots: Sequence[Literal]) -> list[Literal]:
        return []


def _draw_nothing(way: Way, known: list[Node]) -> Coroutine[Node | None]:
    yield from ()
    return None
