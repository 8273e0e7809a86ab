"""Decides a goal: by its clauses first, and failing that by the search over whole sentences."""

import dataclasses
from typing import NamedTuple

from leap_jax.proof import Decision, NearestRule, Proof, Step, Verdict
from leap_jax.questions._second_opinion import is_overruled, plausibility
from leap_jax.questions._shortfall import nearest_rule
from leap_jax.questions._signs import signs, unweighted
from leap_jax.reading._claims import claim_of
from leap_jax.reading._forms import addressed_to_us, is_first_person
from leap_jax.reading._shelf import Shelf
from leap_jax.reading.intake import Given, Intake, sentence_of
from leap_jax.search._clauses import supposing
from leap_jax.search._clauses.graph import EVIDENT, Literal
from leap_jax.search._clauses.subgoals import Pursuit
from leap_jax.search._clauses.trust import Scale
from leap_jax.search._scouting import Scout
from leap_jax.search.additions._subgoals import Subgoals
from leap_jax.search.additions.ledger import verdict_of
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.beam import Outcome, Report
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Finding, Findings, Node
from leap_jax.search.scheduler import Coroutine

_SENTENCES_SEARCHED = 48  # of a theory that the selector cannot take whole


class Inquiry(NamedTuple):
    proof: Proof
    pursuit: Pursuit
    claims: list[str]  # the goal's wordings as a statement


class Judge:
    def __init__(
        self, engine: Engine, intake: Intake, *, explain: bool = False, either_way: bool = False
    ) -> None:
        """With `either_way`, an unknown goal's nearest statement may be one that contradicts it."""
        self._either_way = either_way
        self._scale = engine.clause_models.scale if engine.clause_models else Scale()
        self._engine, self._intake = engine, intake
        self._options = dataclasses.replace(
            engine.options, explain=explain or engine.options.explain
        )

    def pursuit(self, given: Given, options: SearchOptions | None = None) -> Pursuit:
        assert given.shelf
        return Pursuit(given.shelf, self._engine.beam_search, options or self._options)

    def by_clauses(self, given: Given, goal: str) -> Coroutine[Inquiry]:
        pursuit = self.pursuit(given)
        claims = _claims(pursuit.library.shelf, goal)
        yield from pursuit.settle(claims)
        yield from supposing.settle(pursuit, claims, self._options)
        sides = [
            max(
                (pursuit.graph.known.get(Literal(claim, holds).key) for claim in claims),
                key=_support,
            )
            for holds in (True, False)
        ]
        findings = Findings(*(Finding(_support(n), n) if _support(n) else Finding() for n in sides))
        verdict = verdict_of(findings, self._options)
        proof = self.proof(given, goal, findings, verdict)
        used = _texts(proof)
        unread = tuple(text for text in self.unread(given, pursuit) if text not in used)
        proof = dataclasses.replace(proof, unread=unread, trace=_trace(pursuit, used))
        if verdict == Verdict.UNKNOWN:
            proof = dataclasses.replace(
                proof, nearest_rule=nearest_rule(pursuit, claims), limit=pursuit.stopped_by
            )
        elif self._options.seek_conflict:
            other = findings._replace(
                **{"proof" if verdict == Verdict.PROVED else "refutation": Finding()}
            )
            if (opposite := verdict_of(other, self._options)) != Verdict.UNKNOWN:
                proof = dataclasses.replace(
                    proof, conflict=self.proof(given, goal, other, opposite)
                )
        return Inquiry(proof, pursuit, claims)

    def proof(self, given: Given, goal: str, findings: Findings, verdict: Verdict) -> Proof:
        node = findings[verdict == Verdict.REFUTED].node
        if node and verdict == Verdict.UNKNOWN:
            node = node.sound_part(self._options.min_shown)
        steps = _needed(node, given.written) if node else ()
        return Proof(
            theory=given.written,
            goal=goal,
            verdict=verdict,
            score=findings.proof.score,
            refutation_score=findings.refutation.score,
            statement=node.text if node else None,
            derivation=steps,
        )

    def unread(self, given: Given, pursuit: Pursuit) -> tuple[str, ...]:
        """Of the statements that the question came to, those without a reading."""
        shelved = pursuit.library.shelf.originals.values()
        return (*pursuit.library.unread, *(text for text in given.overlong if text not in shelved))

    def decide(
        self, given: Given, goal: str, plain_goal: str, inquiry: Inquiry | None = None
    ) -> Coroutine[Proof]:
        """Pass the `inquiry` if the clauses have been searched already."""
        if not given.shelf:
            subgoals = yield from self._subgoals(given, goal)
            report = yield from self.by_sentences(given, plain_goal, subgoals)
            proof = self._worded(given, goal, report)
            if subgoals and subgoals.limit and proof.verdict == Verdict.UNKNOWN:
                return dataclasses.replace(proof, limit=subgoals.limit)
            return proof
        inquiry = inquiry or (yield from self.by_clauses(given, goal))
        if not self.leaves_room(given, inquiry):
            return inquiry.proof
        subgoals = yield from self._subgoals(given, goal)
        report = yield from self.by_sentences(given, plain_goal, subgoals)
        outcome = yield from self._reviewed(given, inquiry, report.outcome)
        conflict = report.conflict if outcome.verdict != Verdict.UNKNOWN else None
        conflict = conflict and (yield from self._reviewed(given, inquiry, conflict))
        conflict = conflict if conflict and conflict.verdict != Verdict.UNKNOWN else None
        first, second = inquiry.proof, self._worded(given, goal, Report(outcome, (), conflict))
        if second.verdict != Verdict.UNKNOWN:
            used = _texts(second)
            return dataclasses.replace(
                second, unread=tuple(t for t in first.unread if t not in used)
            )
        # What was found and then doubted is not shown as reached.
        is_shown = report.outcome.verdict == Verdict.UNKNOWN and not first.nearest_rule
        score = second.score
        is_unscaled = self._scale.weights and report.outcome.verdict == Verdict.UNKNOWN
        if is_unscaled and self._options.match_pairs:
            score *= yield from plausibility(inquiry.pursuit.library.readings, inquiry.claims[0])
        return dataclasses.replace(
            second if is_shown and second.score >= first.score else first,
            score=max(first.score, score),
            refutation_score=max(first.refutation_score, second.refutation_score),
            trace=second.trace,
            unread=first.unread,
            limit=first.limit or second.limit,
        )

    def by_sentences(
        self, given: Given, plain_goal: str, subgoals: Subgoals | None = None
    ) -> Coroutine[Report]:
        theory = given.theory if subgoals else self._searched(given)
        is_led = self._options.subgoal_retrieval and subgoals and subgoals.lead_anywhere
        if given.shelf and len(theory.statements) > self._engine.models.capacity and not is_led:
            theory = Theory(theory.view(plain_goal, (), _SENTENCES_SEARCHED))
        return self._engine.beam_search(theory, plain_goal, self._options, subgoals).report()

    def _searched(self, given: Given) -> Theory:
        """A long statement is left to the reader, if the scale would doubt any proof from it."""
        if not (given.shelf and self._scale.weights):
            return given.theory
        return given.brief_theory

    def _subgoals(self, given: Given, goal: str) -> Coroutine[Subgoals | None]:
        if not self._options._follows_subgoals:
            return None
        scout = Scout(given.index, self._engine.beam_search, self._options)
        return (yield from scout.subgoals(_claims(given.index, goal), given.plain))

    def _worded(self, given: Given, goal: str, report: Report) -> Proof:
        shown = self._options.min_shown
        return self._intake.report(given, goal, report, shown, either_way=self._either_way)

    def _reviewed(self, given: Given, inquiry: Inquiry, outcome: Outcome) -> Coroutine[Outcome]:
        """The outcome with calibrated scores. It loses its verdict if they are too low."""
        sides = [*map(self._doubted, outcome.findings)]
        if outcome.verdict != Verdict.UNKNOWN:
            refutes, nearest = outcome.verdict == Verdict.REFUTED, inquiry.proof.nearest_rule
            sides[refutes] = yield from self.weighed(
                given, outcome.findings[refutes], inquiry.claims[0], nearest, refutes=refutes
            )
        verdict = verdict_of(findings := Findings(*sides), self._options)
        verdict = verdict if verdict == outcome.verdict else Verdict.UNKNOWN
        return outcome._replace(findings=findings, verdict=verdict)

    def weighed(
        self,
        given: Given,
        finding: Finding,
        claim: str,
        nearest: NearestRule | None = None,
        *,
        refutes: bool = False,
    ) -> Coroutine[Finding]:
        """A finding of the search over sentences, scored as such findings fare on real text."""
        if not (self._scale.weights and finding.node):
            return finding
        doubted = self._doubted(finding)
        if (yield from is_overruled(given, finding.node, claim, nearest, self._options)):
            return doubted
        found = yield from signs(given, finding, claim, self._options, refutes=refutes)
        return doubted._replace(score=max(self._scale(found), doubted.score))

    def _doubted(self, finding: Finding) -> Finding:
        """Far below any verdict, yet in the raw scores' order, so that choices still rank."""
        if not (self._scale.weights and finding.node):
            return finding
        ceiling = min(self._options.proved_threshold, self._options.refuted_threshold) / 2
        return Finding(ceiling * finding.score, unweighted(finding.node, self._options))

    def leaves_room(self, given: Given, inquiry: Inquiry) -> bool:
        """Whether the search over sentences may still settle what the clauses did not."""
        proof, statements = inquiry.proof, len(self._searched(given).statements)
        # Past the selector's capacity it sees less of a rule book than the subgoals did.
        is_cut = statements > self._engine.models.capacity and not self._options.subgoal_retrieval
        is_outdone = is_cut and proof.nearest_rule
        is_open = proof.verdict == Verdict.UNKNOWN and self._options.whole_sentences
        return bool(is_open and statements and not is_outdone)


def _support(node: Node | None) -> float:
    return node.support if node and node is not EVIDENT else 0.0


def _claims(shelf: Shelf, goal: str) -> list[str]:
    sentence = sentence_of(goal)
    if not (claim := claim_of(sentence, shelf.attests)):
        return [sentence.rstrip(".?!")]
    # One who says "I" of themselves may mean the rules' authors by "you".
    is_ambiguous = shelf.own_facts and not is_first_person(claim)
    return list(dict.fromkeys([claim, addressed_to_us(claim) if is_ambiguous else claim]))


def _needed(node: Node, written: tuple[str, ...]) -> tuple[Step, ...]:
    """Its steps, with each statement concluded once, none that is given, and premises in order."""
    given = {text: place for place, text in reversed([*enumerate(written)])}
    first: dict[str, Step] = {}
    for step in node.derivation():
        if step.conclusion not in given:
            premises = sorted(step.premises, key=lambda text: given.get(text, len(written)))
            first.setdefault(step.conclusion, dataclasses.replace(step, premises=tuple(premises)))
    wanted, kept = {node.text}, []
    for step in reversed(first.values()):
        if step.conclusion in wanted:
            wanted.update(step.premises)
            kept.append(step)
    return tuple(reversed(kept))


def _texts(proof: Proof) -> set[str | None]:
    return {proof.statement, *(text for step in proof.derivation for text in step.premises)}


def _trace(pursuit: Pursuit, used: set[str | None]) -> tuple[Decision, ...]:
    """The decisions of the folded searches that a proof rests on, with their steps counted on."""
    decisions: list[Decision] = []
    for top, trace in pursuit.folder.traces.items():
        before = decisions[-1].step if decisions else 0
        if top.text in used:
            decisions += (dataclasses.replace(each, step=before + each.step) for each in trace)
    return tuple(decisions)
