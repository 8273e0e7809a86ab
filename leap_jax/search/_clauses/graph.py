"""What is known about clauses, and the ways in which more may become known."""

import collections
import functools
from collections.abc import Callable
from typing import NamedTuple

from leap_jax.reading._forms import Form, negate, normal_form
from leap_jax.reading._rules import Rule, as_sentence
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Coroutine

EVIDENT = Node("")  # stands for a clause that only repeats its subject's name


class Key(NamedTuple):
    """Equal for all wordings of a clause that have one normal form."""

    form: Form
    holds: bool


@functools.lru_cache(1 << 15)
def _key(clause: str, holds: bool) -> Key:
    form = normal_form(clause)
    if form.negated and form.is_two_valued:
        return Key(form.opposite(), not holds)
    return Key(form, holds)


class Literal(NamedTuple):
    """That a clause holds, or that it does not."""

    clause: str
    holds: bool = True

    @property
    def key(self) -> Key:
        return _key(*self)

    def opposite(self) -> "Literal":
        return Literal(self.clause, not self.holds)

    def text(self) -> str:
        return self.clause if self.holds else negate(self.clause)

    def implies(self, other: "Literal") -> bool:
        """By normal form alone. "Must not go" denies "must go", though both may be false."""
        own, theirs = self.key, other.key
        return own == theirs or (own.holds and theirs == Key(own.form.opposite(), False))


class Way(NamedTuple):
    """The target may follow once its needs are known: by a rule, or else by a match."""

    target: Literal
    needs: tuple[Literal, ...]
    rule: Rule | None = None  # about particular individuals
    source: Node | None = None  # the rule as it was read; None if it only unpacks the goal
    score: float = 1.0

    @property
    def is_backwards(self) -> bool:
        """Whether it denies a condition because the result is false."""
        return self.rule is not None and not self.target.holds and self.source is not None


Draw = Callable[[Way, list[Node]], Coroutine[Node | None]]


class Graph:
    def __init__(self, draw: Draw) -> None:
        """`draw` has the models apply a way's rule to what is known of its needs."""
        self._draw = draw
        self.known: dict[Key, Node] = {}
        self.ways_to: dict[Key, list[Way]] = collections.defaultdict(list)
        self._needing: dict[Key, list[Way]] = collections.defaultdict(list)
        self._stirred: collections.deque[Way] = collections.deque()

    def copy(self) -> "Graph":
        """The same ways, in a graph whose further knowledge stays its own."""
        other = Graph(self._draw)
        other.known, other.ways_to, other._needing = dict(self.known), self.ways_to, self._needing
        return other

    def support(self, literal: Literal) -> float:
        node = self.known.get(literal.key)
        return node.support if node else 0.0

    def know(self, literal: Literal, node: Node) -> None:
        """A stronger derivation replaces a weaker one, and all that rests on it is drawn again."""
        if node.support > self.support(literal):
            self.known[literal.key] = node
            self._stirred += self._needing[literal.key]

    def add(self, way: Way) -> None:
        ways = self.ways_to[way.target.key]
        if way not in ways:
            ways.append(way)
            for need in way.needs:
                self._needing[need.key].append(way)
            self._stirred.append(way)

    def settle(self) -> Coroutine[None]:
        """Takes every way whose needs are known."""
        while self._stirred:
            way = self._stirred.popleft()
            reach = min(way.score, (way.source or EVIDENT).support, *map(self.support, way.needs))
            if reach <= self.support(way.target):
                continue
            known = [self.known[need.key] for need in way.needs]
            if way.rule:
                node = yield from self._draw(way, known)
            else:
                node = _matched(way, known)
            if node:
                self.know(way.target, node)


def _matched(way: Way, known: list[Node]) -> Node | None:
    premises = tuple(node for node in known if node is not EVIDENT)
    # Two near matches in a row make a far one.
    is_far = way.score < 1 and any(node.kind == "match" for node in known)
    if is_far or not premises:
        return None
    return Node.step(as_sentence(way.target.text()), premises, way.score, "match")
