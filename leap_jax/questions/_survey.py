"""Answers the questions beyond one goal from clauses and from whole sentences, each answer once."""

import functools
import itertools
import re
from collections.abc import Iterable
from typing import TypeVar

from leap_jax._system.limits import MAX_SURVEYED_STATEMENTS
from leap_jax.errors import InputError
from leap_jax.proof import Conflict, Gap, Proof, Results, Verdict
from leap_jax.questions import _closure
from leap_jax.questions._shortfall import lacks
from leap_jax.questions._verdicts import Inquiry, Judge
from leap_jax.questions.exploration import Exploration
from leap_jax.reading._forms import first_person, is_first_person, normal_form
from leap_jax.reading._rules import as_sentence
from leap_jax.reading.intake import Given, Intake
from leap_jax.reading.questions import Question
from leap_jax.search._clauses.subgoals import Pursuit
from leap_jax.search.engine import Engine
from leap_jax.search.paths import Finding, Findings, Node
from leap_jax.search.scheduler import Coroutine

Item = TypeVar("Item")
_EXAMPLE = re.compile(r" \([^()]*\)|(,| -) (for example|such as)\b.*(?=\.$)")
_MOST_PAIRED = 120  # past this many statements, pairing whole sentences is slow and finds little


class Survey:
    def __init__(self, engine: Engine, intake: Intake, given: Given) -> None:
        self._engine, self._intake, self._given = engine, intake, given
        self._judge, size = Judge(engine, intake), len(given.theory.statements)
        self._by_sentences = not given.shelf or (
            engine.options.whole_sentences and 0 < size <= _MOST_PAIRED
        )

    def consequences(self) -> Results[Proof]:
        paired = self._exploration.consequences() if self._by_sentences else Results[Proof]()
        if not self._given.shelf:
            return paired
        nodes = self._run(_closure.derive(self._pursuit, self._engine.options))
        derived = [self._proof(node.text, node) for node in nodes]
        proofs = sorted(_distinct([*paired, *derived], self._given.written), key=_deductions)
        results = self._results(
            proofs[: self._engine.options.max_consequences], self._pursuit, paired
        )
        return stopped_by("max_consequences" if len(results) < len(proofs) else None, results)

    def answers(self, question: Question) -> Results[Proof]:
        paired = self._exploration.answers(question) if self._by_sentences else Results[Proof]()
        if not self._given.shelf:
            return paired
        found = self._run(_closure.answers(self._pursuit, question, self._engine.options))
        word = self._intake.style(self._given, *self._given.written[:100])
        proofs = [self._proof(word(text.rstrip(".")), node) for text, node in found]
        return self._results(_distinct([*paired, *proofs]), self._pursuit, paired)

    def conflicts(self) -> Results[Conflict]:
        paired = self._exploration.conflicts() if self._by_sentences else Results[Conflict]()
        if not self._given.shelf:
            return paired
        clashes = self._run(_closure.clashes(self._pursuit, self._engine.options))
        found = [*paired, *map(self._conflict, clashes)]
        smallest: list[Conflict] = []
        for conflict in sorted(found, key=lambda conflict: len(conflict.statements)):
            if not any({*each.statements} <= {*conflict.statements} for each in smallest):
                smallest.append(conflict)
        return self._results(smallest, self._pursuit, paired)

    def candidates(self, goal: str) -> tuple[Proof, Results[tuple[str, ...]]]:
        """How the goal stands and, if unknown, sets of facts that may prove it, likeliest first."""
        given, plain = self._given, self._intake.goal(goal)
        inquiry = self._run(self._judge.by_clauses(given, goal)) if given.shelf else None
        proof = self._run(self._judge.decide(given, goal, plain, inquiry))
        if proof.verdict != Verdict.UNKNOWN:
            return proof, Results()
        return proof, self._offers(goal, inquiry)

    def _offers(self, goal: str, inquiry: Inquiry | None) -> Results[tuple[str, ...]]:
        if inquiry:
            _, pursuit, claims = inquiry
            shelf = pursuit.library.shelf
            say = first_person if shelf.own_facts or is_first_person(goal) else str
            offers = [
                tuple(as_sentence(say(fact.text())) for fact in lack.facts)
                for lack in lacks(pursuit, claims)
                if lack.facts
            ]
            # The example that a rule gives of a condition is no part of what is needed.
            briefer = ((tuple(_EXAMPLE.sub("", fact) for fact in facts), facts) for facts in offers)
            offers = list(dict.fromkeys(itertools.chain.from_iterable(briefer)))
            if offers or not self._by_sentences:
                return self._results(offers, pursuit, Results[str]())
        facts = self._exploration.candidates(goal)
        results = Results[tuple[str, ...]]((fact,) for fact in facts)
        results.unread = facts.unread
        return stopped_by(facts.limit, results)

    @functools.cached_property
    def _exploration(self) -> Exploration:
        def weigh(finding: Finding, claim: str, refutes: bool) -> Coroutine[Finding]:
            return self._judge.weighed(self._given, finding, claim, refutes=refutes)

        return Exploration(
            self._engine, self._intake, self._given, weigh if self._given.shelf else None
        )

    @functools.cached_property
    def _pursuit(self) -> Pursuit:
        if (size := len(self._given.written)) > MAX_SURVEYED_STATEMENTS:
            raise InputError(
                f"the theory has {size:,} statements; without a single goal to guide the search, "
                f"the limit is {MAX_SURVEYED_STATEMENTS:,}"
            )
        return self._judge.pursuit(self._given, _closure.widened(self._engine.options, size))

    def _run(self, coroutine: Coroutine[Item]) -> Item:
        return self._engine.run([coroutine])[0]

    def _proof(self, goal: str, node: Node) -> Proof:
        findings = Findings(Finding(node.support, node))
        return self._judge.proof(self._given, goal, findings, Verdict.PROVED)

    def _conflict(self, sides: tuple[Node, Node]) -> Conflict:
        used = sides[0].leaves() | sides[1].leaves()
        statements = tuple(text for text in dict.fromkeys(self._given.written) if text in used)
        first, second = (self._proof(side.text, side) for side in sides)
        return Conflict(statements, (first, second))

    def _results(self, items: Iterable[Item], pursuit: Pursuit, paired: Results) -> Results[Item]:
        results = Results(items)
        results.unread = self._judge.unread(self._given, pursuit)
        return stopped_by(pursuit.stopped_by or paired.limit, results)


def stopped_by(limit: str | None, results: Results[Item]) -> Results[Item]:
    """The same results, marked as incomplete if `limit` names an option."""
    if limit:
        results.complete, results.limit = False, limit
    return results


def briefest(gaps: Iterable[Gap]) -> list[Gap]:
    """Of the gaps that differ only in their examples, the first."""
    kept: dict[tuple[str, ...], Gap] = {}
    for gap in gaps:
        kept.setdefault(tuple(_EXAMPLE.sub("", fact) for fact in gap.statements), gap)
    return list(kept.values())


def _distinct(proofs: Iterable[Proof], known: Iterable[str] = ()) -> list[Proof]:
    seen, kept = set(map(normal_form, known)), []
    for proof in proofs:
        if (form := normal_form(proof.goal)) not in seen:
            seen.add(form)
            kept.append(proof)
    return kept


def _deductions(proof: Proof) -> int:
    return sum(step.kind == "deduction" for step in proof.steps)
