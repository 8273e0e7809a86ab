"""Shows the selector a whole theory if it fits, and otherwise the part that BM25 retrieves."""

import collections
import functools
import logging
from collections.abc import Iterable
from typing import Any

import numpy as np

from leap_jax.reading.coverage import content_words

_NEWEST = 3  # deductions that serve as queries, beside the goal
_HITS_PER_WORD = 4


class Theory:
    def __init__(self, statements: Iterable[str]) -> None:
        self.statements = tuple(statements)
        self._members = frozenset(self.statements)
        self._hits: dict[tuple[str, ...], list[int]] = {}

    def __contains__(self, text: str) -> bool:
        return text in self._members

    def view(self, goal: str, deductions: tuple[str, ...], size: int) -> tuple[str, ...]:
        """At most `size` statements: given ones in their order, then the deductions."""
        given, deductions = self.parts(goal, deductions, size)
        return given + deductions

    def parts(
        self, goal: str, deductions: tuple[str, ...], size: int
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The given statements and the deductions of a view."""
        if len(self.statements) + len(deductions) <= size:
            return self.statements, deductions
        deductions = deductions[-max(1, size // 2, size - len(self.statements)) :]
        room = size - len(deductions)
        if len(self.statements) <= room:
            return self.statements, deductions
        found = self._retrieve([*deductions[: -_NEWEST - 1 : -1], goal], room)
        # A statement that the goal repeats word for word must not be crowded out.
        statements = [self.statements[index] for index in sorted(found)]
        if goal in self and goal not in statements:
            statements[:1] = [goal]
        return tuple(statements), deductions

    def _retrieve(self, queries: list[str], room: int) -> list[int]:
        """Hits become queries in their turn: a chain's middle shares no word with its ends."""
        found: dict[int, None] = {}
        pending = collections.deque(queries)
        while pending and len(found) < room:
            for index in self._search(pending.popleft()):
                if index not in found:
                    found[index] = None
                    pending.append(self.statements[index])
        return list(found)[:room]

    def _search(self, text: str) -> list[int]:
        """The best hits for the whole text, then for each word, so that no word is drowned out."""
        words = tuple(
            word for word in dict.fromkeys(content_words(text)) if word in self._index.vocab_dict
        )
        rankings = [self._top(query) for query in (words, *zip(words))] if words else []
        return [
            hits[rank] for rank in range(_HITS_PER_WORD) for hits in rankings if rank < len(hits)
        ]

    def _top(self, query: tuple[str, ...]) -> list[int]:
        if query not in self._hits:
            scores = self._index.get_scores(list(query))
            (matches,) = np.nonzero(scores)
            order = np.argsort(-scores[matches], kind="stable")
            self._hits[query] = matches[order[:_HITS_PER_WORD]].tolist()
        return self._hits[query]

    @functools.cached_property
    def _index(self) -> Any:
        import bm25s

        logging.getLogger("bm25s").setLevel(logging.WARNING)  # it sets itself to DEBUG
        index = bm25s.BM25()
        index.index([content_words(text) or [" "] for text in self.statements], show_progress=False)
        return index
