"""A search without a goal: everything that follows, simplest first."""

import collections
import heapq
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from leap_jax.reading.coverage import content_words
from leap_jax.search.additions.checks import checked
from leap_jax.search.interfaces import Claim, Premises, State
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.rollout import log
from leap_jax.search.scheduler import Call, Coroutine

_FEW = 12  # among this many statements every pair is tried; past it, those that share a word
_WAVE = 64
_TRIES_PER_STATEMENT = 6
# A less probable selection mostly joins two rules, of which there is no end, so those come last.
_PROBABLE, _IMPROBABLE_SHARE = 0.05, 0.25
_MOST_PARTNERS = 200


class _Pair(NamedTuple):
    improbable: bool
    steps: int
    number: int
    premises: Premises


class Forward:
    """`known` holds the statements added and all that `run` has deduced, in order."""

    def __init__(self, options: SearchOptions) -> None:
        self._options = options
        self.known: dict[str, Node] = {}
        self.complete = True  # false once a limit has left something untried
        self._steps: dict[str, int] = {}
        self._by_word: dict[str, list[str]] = collections.defaultdict(list)
        self._unpaired: list[Premises] = []
        self._queue: list[_Pair] = []
        self._numbers = itertools.count()

    def add(self, node: Node, steps: int = 0) -> None:
        if self._is_settled(node.text):
            return
        words = _links(node.text)
        partners = list(dict.fromkeys(text for word in words for text in self._by_word[word]))
        partners = list(self.known) if len(self.known) < _FEW else partners
        self.complete &= len(partners) <= _MOST_PARTNERS
        used = {premise.text for premise in node.premises}
        self._unpaired += [
            (text, node.text)
            for text in partners[:_MOST_PARTNERS]
            if text not in used | {node.text}
        ]
        self.known[node.text], self._steps[node.text] = node, steps
        for word in words:
            self._by_word[word].append(node.text)

    def run(self) -> Coroutine[list[Node]]:
        """Deduces up to `max_consequences` new statements, and returns them simplest first."""
        limit, found = self._options.max_consequences, list[Node]()
        tries = {False: _TRIES_PER_STATEMENT * limit, True: int(_IMPROBABLE_SHARE * limit) + 8}
        while len(found) < limit:
            yield from self._rank_new_pairs()
            wave = list(self._next_wave(tries))
            if not wave:
                break
            for node in (yield from self._deduce(wave)):
                if not self._is_settled(node.text) and len(found) < limit:
                    self.add(node, 1 + sum(self._steps[premise.text] for premise in node.premises))
                    found.append(node)
        self.complete &= not (self._queue or self._unpaired)
        self._queue, self._unpaired = [], []
        return sorted(found, key=lambda node: (self._steps[node.text], len(node.text)))

    def _is_settled(self, text: str) -> bool:
        """A statement that is known only weakly may still be deduced."""
        return text in self.known and self.known[text].support >= self._options.proved_threshold

    def _rank_new_pairs(self) -> Coroutine[None]:
        pairs, self._unpaired = self._unpaired, []
        rankings = yield Call.SELECT, [State(pair[1], pair) for pair in pairs]
        for pair, ranked in zip(pairs, rankings, strict=True):
            if ranked and ranked[0].score >= log(self._options.min_selection):
                steps = sum(self._steps[text] for text in pair)
                entry = _Pair(ranked[0].score < log(_PROBABLE), steps, next(self._numbers), pair)
                heapq.heappush(self._queue, entry)

    def _next_wave(self, tries: dict[bool, int]) -> Iterator[Premises]:
        level = self._queue[0][:2] if self._queue else None
        for _ in range(_WAVE):
            if (
                not self._queue
                or self._queue[0][:2] != level
                or not tries[self._queue[0].improbable]
            ):
                return
            tries[self._queue[0].improbable] -= 1
            yield heapq.heappop(self._queue).premises

    def _deduce(self, wave: list[Premises]) -> Coroutine[list[Node]]:
        drawn = yield Call.DEDUCE_BEST, wave
        steps = [
            Claim(premises, best[0].text)
            for premises, best in zip(wave, drawn, strict=True)
            if best
        ]
        valid = yield from checked(
            [s for s in steps if s.text and not self._is_settled(s.text)], self._options
        )
        nodes = (
            Node.step(text, tuple(self.known[premise] for premise in premises), score)
            for (premises, text), score in valid.items()
        )
        return [node for node in nodes if node.support >= self._options.proved_threshold]


def saturate(
    nodes: Iterable[Node], options: SearchOptions
) -> Coroutine[tuple[Forward, list[Node]]]:
    """The search after it has run, and what it deduced."""
    search = Forward(options)
    for node in nodes:
        search.add(node)
    return search, (yield from search.run())


def _links(text: str) -> list[str]:
    """The words by which a statement may meet another. Its subject alone is too common a link."""
    words = [word for word in content_words(text) if word not in ("either", "but", "both", "x")]
    links = ["#" if word.isdigit() else re.sub(r"^(un|non)(?=\w{4})", "", word) for word in words]
    is_general = re.match(
        r"(?i)(every|each|all|no|some|an?|if x|\w+s(?! (is|has|does|\w+s)\b)) ", text
    )
    others = [word for word in links if word != links[0]]
    return list(dict.fromkeys(links if is_general or not others else others))
