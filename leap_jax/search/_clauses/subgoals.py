"""Looks ahead from the goal: a rule whose result meets a subgoal opens its conditions as more."""

import re
from collections.abc import Iterator, Sequence

from leap_jax.reading import _notation
from leap_jax.reading._binding import bind
from leap_jax.reading._fidelity import says_all_of
from leap_jax.reading._individuals import is_evident
from leap_jax.reading._notation import PLAIN, VARIABLE, Compound
from leap_jax.reading._rules import Rule, flatten, in_one_voice
from leap_jax.reading._shelf import Shelf
from leap_jax.search._clauses import proposals
from leap_jax.search._clauses.folding import Folder, Search
from leap_jax.search._clauses.frontier import most_promising
from leap_jax.search._clauses.graph import EVIDENT, Graph, Key, Literal, Way
from leap_jax.search._clauses.library import Library, read
from leap_jax.search._clauses.pairing import pairs_for
from leap_jax.search._clauses.proposals import Proposal
from leap_jax.search.interfaces import Belief
from leap_jax.search.options import SearchOptions
from leap_jax.search.scheduler import Call, Coroutine

_READ_WHOLE = 32  # a theory of this many sentences or fewer is read at once
# The matcher confuses the terms of such a goal, which the search over sentences keeps apart.
_ABOUT_A_CLASS = re.compile(r"(?i)(all|every|no|not all|some|(a )?certain|one|there is an?) ")
_LEAST_MATCH = 0.5
_MATCHED_TOGETHER = 4  # subgoals


class Pursuit:
    """One question's reading and subgoals. Its methods are coroutines, which an `Engine` runs."""

    def __init__(self, shelf: Shelf, search: Search, options: SearchOptions) -> None:
        self._search, self._options = search, options
        self.folder = Folder(search, options)
        self.graph = Graph(self.folder.draw)
        self.library = Library(shelf, self.graph, options)
        self.limit: str | None = None  # the option that left something untried
        self.beliefs: dict[tuple[str, str], Belief] = {}
        self._opened: set[Key] = set()
        self._matched: set[Key] = set()

    def afresh(self) -> "Pursuit":
        """Another on the same theory, which knows nothing yet."""
        return Pursuit(self.library.shelf, self._search, self._options)

    def take_over(self, other: "Pursuit") -> None:
        """Notes what stopped one that was begun `afresh`, and what it could not read."""
        self.limit = self.limit or other.stopped_by
        readings = other.library.readings.items()
        self.library.readings.update((text, None) for text, reading in readings if not reading)

    def settle(self, claims: Sequence[str]) -> Coroutine[None]:
        """Pursues the wordings of one goal, and their denials, until one of them is known."""
        roots = [Literal(claim, holds) for claim in claims for holds in (True, False)]
        shelf = self.library.shelf
        if len(shelf.sentences) <= _READ_WHOLE:
            yield from self.library.read(shelf.sentences)
        for claim in claims:
            yield from self._unpack(claim)
            if named := self.library.with_name(claim):
                for holds in (True, False):
                    self.graph.add(Way(Literal(claim, holds), (Literal(named, holds),)))
        yield from self.open_all(roots)
        while wave := self._to_match(roots):
            yield from self.match(wave)
            yield from self.open_all(roots)

    def pursue_all(self, roots: Sequence[Literal]) -> Coroutine[None]:
        """Pursues many goals, and stops at none of them."""
        while True:
            yield from self.open_all(roots, forwards=True)
            wanted = [
                each
                for each in self.unsettled(roots, forwards=True)
                if self._is_worth_matching(each)
            ]
            if not (wave := self._within_budget(wanted[::-1])):
                return
            yield from self.match(wave)

    @property
    def stopped_by(self) -> str | None:
        """`limit`, or that of a rule's own search."""
        return self.limit or ("max_steps" if self.folder.ran_out else None)

    def is_known(self, literal: Literal) -> bool:
        return self.suffices(self.graph.support(literal))

    def suffices(self, score: float) -> bool:
        return score > 0 and score >= self._options._decisive

    def open_all(self, roots: Sequence[Literal], *, forwards: bool = False) -> Coroutine[None]:
        """Follows the subgoals that equal normal forms connect, nearest the goal first."""
        yield from self.graph.settle()
        while wave := [
            each
            for each in self.unsettled(roots, forwards=forwards)
            if each.key not in self._opened
        ]:
            if not forwards:
                wave = most_promising(wave, roots, self.unsettled(roots), self.graph, self.is_known)
            if (room := self._options.max_subgoals - len(self._opened)) < len(wave):
                self.limit, wave = "max_subgoals", wave[:room]
            if not wave:
                return
            if len(self.library.readings) < len((shelf := self.library.shelf).sentences):
                found = (shelf.stating(each.clause, as_result=each.holds) for each in wave)
                yield from self.library.read(text for texts in found for text in texts)
            for wanted in wave:
                self._opened.add(wanted.key)
                if (
                    wanted.holds
                    and is_evident(wanted.clause)
                    and not self.is_known(wanted.opposite())
                ):
                    self.graph.know(wanted, EVIDENT)
                for proposal in list(proposals.exact(self.library, wanted)):
                    yield from self._connect(proposal, wanted, 1.0)
            yield from self.graph.settle()

    def unsettled(self, roots: Sequence[Literal], *, forwards: bool = False) -> Iterator[Literal]:
        """The open subgoals, breadth first. With `forwards`, no rule is used backwards."""
        level, seen = list(roots), set[Key]()
        for _ in range(self._options.max_steps + 1):
            level = [each for each in level if each.key not in seen and not self.is_known(each)]
            level = list({each.key: each for each in reversed(level)}.values())[::-1]
            seen.update(each.key for each in level)
            yield from level
            ways = (way for each in level for way in self.graph.ways_to.get(each.key, ()))
            level = [n for way in ways if not (forwards and way.is_backwards) for n in way.needs]
            if not level:
                return
        self.limit = "max_steps"

    def _to_match(self, roots: Sequence[Literal]) -> list[Literal]:
        is_settled = any(map(self.is_known, roots))
        if is_settled and not self._options.seek_conflict:
            return []
        # After a verdict, only a rule that speaks for the other side is worth the matcher's time.
        others = [
            r for r in roots if not any(self.is_known(o) for o in roots if o.holds == r.holds)
        ]
        wanted = [
            each
            for each in self.unsettled(others, forwards=is_settled)
            if self._is_worth_matching(each)
            and not (each in roots and (is_settled or _ABOUT_A_CLASS.match(each.clause)))
        ]
        return self._within_budget(wanted)

    def _is_worth_matching(self, literal: Literal) -> bool:
        return literal.key not in self._matched and not self.is_known(literal.opposite())

    def _within_budget(self, wanted: list[Literal]) -> list[Literal]:
        if wanted and len(self.beliefs) >= self._options.max_matches:
            self.limit = self.limit or "max_matches"
            return []
        return wanted[:_MATCHED_TOGETHER]

    def match(self, wave: Sequence[Literal]) -> Coroutine[None]:
        """Has the matcher judge the statements that come near these subgoals."""
        yield from self._fetch([each.clause for each in wave], loosely=True)
        self._matched.update(each.key for each in wave)
        offered = [(each, p) for each in wave for p in proposals.near(self.library, each)]
        # If a condition is false, then so is whatever would meet it.
        pairs = [
            (p.literal.clause, each.clause) if p.literal.holds else (each.clause, p.literal.clause)
            for each, p in offered
        ]
        joins = {
            Way(each, needs): (". ".join(need.text() for need in needs), each.text())
            for each in wave
            if self._options.match_pairs
            for needs in pairs_for(self.library, each)
        }
        asked = dict.fromkeys([*pairs, *joins.values()])
        if new := [pair for pair in asked if pair not in self.beliefs]:
            self.beliefs.update(zip(new, (yield Call.MATCH, new), strict=True))
        for way, pair in joins.items():
            if (score := self.beliefs[pair].entailment) >= _LEAST_MATCH:
                self.graph.add(way._replace(score=score))
        for (wanted, proposal), pair in zip(offered, pairs, strict=True):
            meets, denies = self.beliefs[pair]
            sides = {True: meets, False: denies} if proposal.literal.holds else {False: meets}
            for holds, score in sides.items():
                if score >= _LEAST_MATCH and (holds == wanted.holds or not proposal.offer.rule):
                    yield from self._connect(proposal, Literal(wanted.clause, holds), score)

    def _fetch(self, clauses: Sequence[str], *, loosely: bool) -> Coroutine[None]:
        shelf = self.library.shelf
        if len(self.library.readings) < len(shelf.sentences):
            find = shelf.resembling if loosely else shelf.stating
            yield from self.library.read(text for clause in clauses for text in find(clause))

    def _connect(self, proposal: Proposal, wanted: Literal, score: float) -> Coroutine[None]:
        offer, binding, literal = proposal
        if literal.key != wanted.key:
            self._matched.update([literal.key] * (score < 1))
            self.graph.add(Way(wanted, (literal,), score=score))
        if not (rule := offer.rule):
            return
        if len(binding) < len(rule.variables):
            patterns = [bind(clause, binding) for clause in rule.conditions]
            yield from self._fetch(patterns, loosely=False)
            yield from self.library.read(self.library.shelf.own_facts[-_READ_WHOLE:])
        wholes = proposals.completions(self.library, self.graph, rule, binding)
        if len(wholes) > self._options.max_subgoals:
            self.limit = "max_subgoals"
        for whole in wholes[: self._options.max_subgoals]:
            self.graph.add(way_to(literal, rule.about(whole))._replace(source=offer.source))

    def _unpack(self, claim: str) -> Coroutine[None]:
        """A goal of several clauses follows from them, and falls with them."""
        if not {"and", "or", "nor", "but"} & {*claim.split()}:
            return
        ((reading, score),) = yield from read(self.library.shelf, [f"{claim}."], self._options)
        if not reading or reading == PLAIN or VARIABLE.search(reading):
            return
        statements = _notation.parse(in_one_voice(reading))
        parts = _notation.join("and", statements)
        if any(map(_notation.is_rule, statements)) or isinstance(parts, str):
            return
        for holds, sides in ((True, (parts, claim)), (False, (claim, parts))):
            if holds and not says_all_of(claim, reading):
                continue
            try:
                rules = flatten(Compound("if", sides))
            except _notation.NotationError:
                continue
            for rule in rules:
                self.graph.add(way_to(Literal(claim, holds), rule)._replace(score=score))


def way_to(target: Literal, rule: Rule) -> Way:
    """A rule gives a result, or denies a condition, once all its other clauses are settled."""
    needs = [*map(Literal, rule.conditions), *(Literal(each, False) for each in rule.results)]
    return Way(target, tuple(dict.fromkeys(n for n in needs if n != target.opposite())), rule)
