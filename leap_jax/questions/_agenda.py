"""Which open condition is best asked next, and what blocks the goal when none is left."""

import collections
import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from leap_jax.proof import Condition
from leap_jax.questions._shortfall import _origin
from leap_jax.reading._forms import MODALS, content, negate, normal_form, spelt_out
from leap_jax.reading._rules import as_sentence
from leap_jax.search._clauses.graph import Key, Literal, Way
from leap_jax.search._clauses.subgoals import Pursuit

_KEPT, _DEEPEST = 32, 12
_CONFERRED = content("eligible entitled qualify allowed permitted exempt liable")


class Ask(NamedTuple):
    clause: str  # without its "not", where that makes no difference
    rule: str | None  # the given statement that needs it


Plan = tuple[Ask, ...]  # questions whose answers could together settle something


class Agenda:
    def __init__(self, pursuit: Pursuit, closed: Mapping[Key, Condition]) -> None:
        """`closed` has the literals that a reply has ruled out or left unknown."""
        self._pursuit, self._closed = pursuit, closed
        self._plans: dict[tuple[Key, bool], list[Plan]] = {}
        self._obstacles: dict[Key, list[Condition]] = collections.defaultdict(list)

    def plans(self, goals: Sequence[Literal]) -> list[Plan]:
        """The ways in which answers could still prove one of `goals`."""
        return [plan for goal in goals for plan in self._for(goal, frozenset(), None) if plan]

    def obstacles(self, goals: Sequence[Literal]) -> tuple[Condition, ...]:
        """The failed and unanswered conditions that block the rules for `goals`."""
        self.plans(goals)
        return tuple(dict.fromkeys(c for goal in goals for c in self._obstacles[goal.key]))

    def _for(self, literal: Literal, path: frozenset[Key], rule: str | None) -> list[Plan]:
        """`rule` needs the literal. Without one it is the goal or a rewording, and is not asked."""
        if self._pursuit.is_known(literal):
            return [()]
        if literal.key in path:
            return []
        if (key := (literal.key, rule is None)) not in self._plans:
            self._plans[key] = self._find(literal, path | {literal.key}, rule)
        return self._plans[key]

    def _find(self, literal: Literal, path: frozenset[Key], rule: str | None) -> list[Plan]:
        obstacles, closed = self._obstacles[literal.key], self._closed.get(literal.key)
        # A rule against a goal matters even when the goal is known.
        if len(path) > 1 and self._pursuit.is_known(denial := literal.opposite()):
            because = _origin(self._pursuit.graph.known[denial.key]) or None
            closed = Condition(as_sentence(literal.text()), "failed", because)
        if closed and closed.state == "failed":
            obstacles.append(closed)
            return []
        ways = [
            way
            for way in self._pursuit.graph.ways_to.get(literal.key, ())
            if self._pursuit.suffices(way.score) and not way.is_backwards and len(path) <= _DEEPEST
        ]
        # A rule's own conditions are plainer to answer than its result, so they come first.
        if plans := [plan for way in ways for plan in self._along(way, path) if plan]:
            return _shortest(plans)
        if closed:
            obstacles.append(closed)
        elif rule and _can_be_told(literal) and not (obstacles and _is_conferred(literal.clause)):
            return [(Ask(affirmed(literal.clause), rule),)]
        return []

    def _along(self, way: Way, path: frozenset[Key]) -> list[Plan]:
        rule = _origin(way.source) if way.source else None
        parts = [self._for(need, path, rule) for need in way.needs]
        blocked = [need for need, part in zip(way.needs, parts, strict=True) if not part]
        self._obstacles[way.target.key] += [c for n in blocked for c in self._obstacles[n.key]]
        plans: list[Plan] = [()]
        for part in parts:
            plans = _shortest([_distinct(a + b) for a, b in itertools.product(plans, part)])
        return plans


def most_useful(plans: Sequence[Plan]) -> Ask:
    """The question on which most hangs, if each is as likely to get a yes as a no."""
    weights: dict[str, float] = collections.defaultdict(float)
    for plan in plans:
        for ask in plan:
            weights[ask.clause] += 2.0 ** -len(plan)
    return max(itertools.chain(*plans), key=lambda ask: weights[ask.clause])


def _distinct(plan: Plan) -> Plan:
    return tuple({normal_form(ask.clause): ask for ask in plan}.values())


def _shortest(plans: list[Plan]) -> list[Plan]:
    """No plan holds a shorter one."""
    kept: dict[frozenset[str], Plan] = {}
    for plan in sorted(plans, key=len):
        clauses = frozenset(ask.clause for ask in plan)
        if len(kept) < _KEPT and not any(shorter <= clauses for shorter in kept):
            kept[clauses] = plan
    return list(kept.values())


def affirmed(clause: str) -> str:
    """ "No" to a question with "not" in it could mean either."""
    opposite = negate(clause)
    is_exact = Literal(opposite).key == Literal(clause, False).key
    return opposite if normal_form(clause).negated and is_exact else clause


def _can_be_told(literal: Literal) -> bool:
    return Literal(literal.text()).key == literal.key


def _is_conferred(clause: str) -> bool:
    """Whether it is for the rules to say, as "you are eligible" is, and not for the person."""
    return not (_CONFERRED.isdisjoint(content(clause)) and MODALS.isdisjoint(spelt_out(clause)))
