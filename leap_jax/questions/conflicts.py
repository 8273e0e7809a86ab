"""Finds known statements that contradict each other."""

import itertools
from collections.abc import Sequence

from leap_jax.reading.coverage import content_words
from leap_jax.search.interfaces import Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Call, Coroutine


def clashes(known: Sequence[Node], options: SearchOptions) -> Coroutine[list[tuple[Node, Node]]]:
    """One pair for each smallest set of given statements that clash."""
    words = [frozenset(content_words(node.text)) for node in known]
    pairs = [
        (first, second)
        for (first, own), (second, other) in itertools.combinations(
            zip(known, words, strict=True), 2
        )
        if _may_clash(own, other)
    ]
    # Contradiction is mutual, so the verifier must find it both ways.
    for flip in (1, -1):
        beliefs = yield (
            Call.VERIFY,
            [Claim((a.text,), b.text) for a, b in (pair[::flip] for pair in pairs)],
        )
        pairs = [
            pair
            for pair, belief in zip(pairs, beliefs, strict=True)
            if belief.contradiction >= options.refuted_threshold
        ]
    found: dict[frozenset[str], tuple[Node, Node]] = {}
    sources = [(first.leaves() | second.leaves(), (first, second)) for first, second in pairs]
    for given, pair in sorted(sources, key=lambda item: len(item[0])):
        if not any(smaller <= given for smaller in found):
            found[given] = pair
    return list(found.values())


def _may_clash(first: frozenset[str], second: frozenset[str]) -> bool:
    """One says little that the other does not: a denial, an opposite or another number."""
    shared, size = len(first & second), min(len(first), len(second))
    return shared > 0 and (shared == size or len(first ^ second) <= 2)
