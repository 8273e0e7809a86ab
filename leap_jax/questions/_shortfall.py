"""What an unknown goal falls short of: the nearest rule, and the facts that would prove it."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from leap_jax.proof import Condition, NearestRule
from leap_jax.reading._rules import as_sentence
from leap_jax.search._clauses.graph import EVIDENT, Key, Literal, Way
from leap_jax.search._clauses.subgoals import Pursuit
from leap_jax.search.paths import Node

_KEPT, _MOST_FACTS, _DEEPEST = 12, 6, 12


class Lack(NamedTuple):
    """Facts that are needed together. The lower `rank`, the better it is to offer."""

    facts: tuple[Literal, ...]
    met: int = 0
    rules: int = 0

    @property
    def rank(self) -> tuple[bool, int, int, int]:
        return not self.met, len(self.facts), self.rules, -self.met


def nearest_rule(pursuit: Pursuit, claims: Sequence[str]) -> NearestRule | None:
    """Of the rules for the goal, or else against it, the one with most conditions settled."""
    offered = [
        (
            (holds, sum(c.state != "open" for c in conditions) / len(conditions), -len(conditions)),
            way,
            conditions,
        )
        for claim, holds in itertools.product(claims, (True, False))
        for way in _rules_for(pursuit, Literal(claim, holds))
        if (conditions := tuple(_conditions(pursuit, way)))
    ]
    if not offered:
        return None
    # A rule that the user can still meet is nearer than one that has failed.
    _, way, conditions = max(
        offered, key=lambda each: (each[0][0], all(c.state != "failed" for c in each[2]), each[0])
    )
    assert way.source
    return NearestRule(_origin(way.source), as_sentence(way.target.text()), conditions)


def _rules_for(pursuit: Pursuit, goal: Literal) -> Iterator[Way]:
    ways = pursuit.graph.ways_to
    for way in ways.get(goal.key, ()):
        own = [way] if way.source else [w for need in way.needs for w in ways.get(need.key, ())]
        if way.rule or pursuit.suffices(way.score):
            yield from (each for each in own if each.source and not each.is_backwards)


def _conditions(pursuit: Pursuit, way: Way) -> Iterator[Condition]:
    for need in way.needs:
        text = as_sentence(need.text())
        for state, literal in (("met", need), ("failed", need.opposite())):
            if pursuit.is_known(literal):
                node = pursuit.graph.known[literal.key]
                if node is not EVIDENT:
                    yield Condition(text, state, _origin(node))
                break
        else:
            yield Condition(text, "open")


def _origin(node: Node) -> str:
    """The statement itself, before it was read or matched."""
    while node.premises and node.kind != "deduction":
        node = node.premises[-1]
    return node.text


def lacks(pursuit: Pursuit, claims: Sequence[str]) -> list[Lack]:
    """The sets of facts that would close one of the goal's ways, best first."""
    found: dict[tuple[Key, bool], list[Lack]] = {}

    def of(literal: Literal, path: frozenset[Key], *, is_goal: bool) -> list[Lack]:
        if pursuit.is_known(literal):
            return [Lack((), met=int(pursuit.graph.known[literal.key] is not EVIDENT))]
        if literal.key in path or pursuit.is_known(literal.opposite()):
            return []
        if (literal.key, is_goal) not in found:
            offers = [] if is_goal else [Lack((literal,))]
            for way in pursuit.graph.ways_to.get(literal.key, ()) if len(path) < _DEEPEST else ():
                if pursuit.suffices(way.score) and not way.is_backwards:
                    # What only rewords a fact is no other fact.
                    is_reworded = not way.rule or (is_goal and not way.source)
                    parts = [of(n, path | {literal.key}, is_goal=is_reworded) for n in way.needs]
                    offers += _together(parts, rules=int(way.source is not None))
            found[literal.key, is_goal] = _best(offers)
        return found[literal.key, is_goal]

    return _best(
        [lack for claim in claims for lack in of(Literal(claim), frozenset(), is_goal=True)]
    )


def _together(parts: list[list[Lack]], rules: int) -> list[Lack]:
    whole = [Lack((), rules=rules)]
    for part in parts:
        whole = _best(
            [
                Lack(
                    tuple({f.key: f for f in a.facts + b.facts}.values()),
                    a.met + b.met,
                    a.rules + b.rules,
                )
                for a, b in itertools.product(whole, part)
            ]
        )
    return whole


def _best(offers: list[Lack]) -> list[Lack]:
    """No set holds a smaller one."""
    kept: dict[frozenset[Key], Lack] = {}
    for lack in sorted(offers, key=lambda lack: (len(lack.facts), lack.rank)):
        keys = frozenset(fact.key for fact in lack.facts)
        if len(keys) <= _MOST_FACTS and not any(smaller <= keys for smaller in kept):
            kept[keys] = lack
    return heapq.nsmallest(_KEPT, kept.values(), key=lambda lack: lack.rank)
