"""Has the selector, deducer and verifier apply one rule, with each clause folded to a stand-in."""

import dataclasses
import re
from collections.abc import Callable

from leap_jax.proof import Decision, Verdict
from leap_jax.reading._rules import Rule, as_sentence
from leap_jax.search._clauses.graph import EVIDENT, Literal, Way
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.beam import BeamSearch
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Coroutine

_TRAITS = "red tall kind young cold rich quiet brave calm wise".split()
_MOST_NEEDS = 4  # the deducer and verifier are sure of rules up to this long
_STAND_IN = re.compile(rf"(?i)ann is (not )?({'|'.join(_TRAITS)})\b")
_CONNECTIVES = re.compile(r"(?i)(if|then|and|or|either|\W)*")
# "Kind" stands for "not red", so the first statement goes without saying.
_TWO_CASES = (
    "ann is red or ann is kind",
    "if ann is red, then ann is tall",
    "if ann is kind, then ann is tall",
)
Search = Callable[[Theory, str, SearchOptions], BeamSearch]


class Folder:
    def __init__(self, search: Search, options: SearchOptions) -> None:
        self._search = search
        self._options = dataclasses.replace(
            options,
            restate=False,
            closing_premises=0,
            check_relations=False,
            seek_conflict=False,
            use_contradiction=False,
            step_odds=1.0,
        )
        self.traces: dict[Node, tuple[Decision, ...]] = {}  # by what each search concluded
        self.ran_out = False  # `max_steps` was too few for some rule

    def draw(self, way: Way, known: list[Node]) -> Coroutine[Node | None]:
        """The way's target with its steps unfolded, or None if the search does not prove it."""
        assert way.rule
        if len(way.needs) > _MOST_NEEDS and (shorter := (yield from self._joined(way, known))):
            return (yield from self.draw(*shorter))
        clauses = dict(
            zip(_TRAITS, dict.fromkeys(way.rule.conditions + way.rule.results), strict=False)
        )
        traits = {clause: trait for trait, clause in clauses.items()}

        def fold(literal: Literal) -> str:
            return f"ann is {'' if literal.holds else 'not '}{traits[literal.clause]}"

        def unfold(text: str) -> str:
            unfolded = _STAND_IN.sub(
                lambda found: Literal(clauses.get(found[2].lower(), found[0]), not found[1]).text(),
                text,
            )
            return as_sentence(unfolded)

        rule = Rule(*(tuple(fold(Literal(clause)) for clause in side) for side in way.rule))
        leaves = {rule.text(): way.source or EVIDENT}
        leaves |= zip(map(fold, way.needs), known, strict=True)
        goal = fold(way.target)
        outcome = yield from self._search(Theory(leaves), goal, self._options).run()
        score, top = outcome.findings.proof
        if outcome.verdict != Verdict.PROVED or not top:
            self.ran_out |= outcome.ran_out
            return None
        nodes, steps = dict(leaves), top.derivation()
        is_legible = all(_CONNECTIVES.fullmatch(_STAND_IN.sub("", s.conclusion)) for s in steps)
        if way.source and steps and is_legible and top.text == goal:
            for step in steps:
                premises = _shown([nodes[text] for text in step.premises])
                nodes[step.conclusion] = Node.step(unfold(step.conclusion), premises, step.score)
            node = nodes[goal]
        elif premises := _shown([*leaves.values()]):
            node = Node.step(unfold(goal), premises, score)
        else:
            return None
        node = dataclasses.replace(node, support=min(node.support, score, way.score))
        self.traces[node] = tuple(decision.reworded(unfold) for decision in outcome.trace)
        return node

    def either_way(self, goal: Literal, if_so: Node, if_not: Node) -> Coroutine[Node | None]:
        """The goal, from its following both when a clause holds and when it does not."""
        outcome = yield from self._search(Theory(_TWO_CASES), "ann is tall", self._options).run()
        if outcome.verdict != Verdict.PROVED:
            return None
        return Node.step(as_sentence(goal.text()), (if_so, if_not), outcome.findings.proof.score)

    def _joined(self, way: Way, known: list[Node]) -> Coroutine[tuple[Way, list[Node]] | None]:
        """The same way, with its last few conditions drawn together into one clause."""
        assert way.rule
        nodes = dict(zip(way.needs, known, strict=True))
        some = [need for need in way.needs if need.holds][-_MOST_NEEDS:]
        if len(some) < 2:
            return None
        parts = tuple(need.clause for need in some)
        both = Literal(" and ".join(parts))
        node = yield from self.draw(
            Way(both, (*some,), Rule(parts, (both.clause,))), [nodes.pop(n) for n in some]
        )
        if not node:
            return None
        conditions = (*(c for c in way.rule.conditions if c not in parts), both.clause)
        shorter = way._replace(needs=(*nodes, both), rule=way.rule._replace(conditions=conditions))
        return shorter, [*nodes.values(), node]


def _shown(premises: list[Node]) -> tuple[Node, ...]:
    return tuple(node for node in premises if node is not EVIDENT)
