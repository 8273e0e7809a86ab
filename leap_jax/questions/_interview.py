"""Asks for a goal's open conditions one at a time. The caller keeps the answers."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from leap_jax.errors import InputError
from leap_jax.proof import Condition, Proof, Verdict
from leap_jax.questions._agenda import Agenda, Ask, Plan, affirmed, most_useful
from leap_jax.questions._responses import Kind, Response, understand
from leap_jax.questions._verdicts import Judge
from leap_jax.reading._claims import question_of
from leap_jax.reading._forms import first_person, negate, normal_form, second_person
from leap_jax.reading._rules import as_sentence
from leap_jax.search._clauses.graph import Key, Literal

if TYPE_CHECKING:
    from leap_jax.reasoner import Reasoner


class Answer(NamedTuple):
    fact: str  # the question's
    reply: str  # "yes", "no", "don't know", a value such as "34", or a sentence


@dataclasses.dataclass(frozen=True)
class Question:
    text: str  # "Are you under 30?"
    fact: str  # what yes means: "I am under 30."
    rule: str | None  # the given statement that needs it


@dataclasses.dataclass(frozen=True)
class Turn:
    """Where an interview stands. It is over when there is no question."""

    question: Question | None
    proof: Proof  # of the goal, from the theory and then `facts`
    facts: tuple[str, ...]  # what the answers have added
    note: str = ""  # how the last reply was taken, unless it was yes, no or don't know
    summary: str = ""  # at the end, the outcome in a sentence
    obstacles: tuple[Condition, ...] = ()  # at an unknown end, what blocks each rule


def next_turn(
    reasoner: "Reasoner", theory: str | Iterable[str], goal: str, answers: Sequence[Answer] = ()
) -> Turn:
    """The most useful question about `goal` after `answers`, or else the outcome.

    A question comes again only if its reply settled nothing. An open rule against the goal is
    asked about even when the goal is proved.

    Raises:
        InputError: The theory, the goal or an answer's fact cannot be used.
    """
    if not all(fact.strip(". ") for fact, _ in answers):
        raise InputError("an answer must name its question's fact")
    responses = [(fact, _response(reasoner, fact, reply)) for fact, reply in answers]
    facts = tuple(dict.fromkeys(filter(None, (_statement(*each) for each in responses))))
    closed = {key: state for each in responses for key, state in _closed(*each).items()}
    statements = [*reasoner._intake.theory(theory).written, *facts]
    proof = reasoner.prove(statements, goal)
    plans, obstacles = _survey(reasoner, proof, closed)
    question = _question(most_useful(plans)) if plans else None
    note = ""
    if responses and responses[-1][1].kind in (Kind.STATEMENT, Kind.UNCLEAR):
        fact, response = responses[-1]
        asked = [a for plan in plans for a in plan if normal_form(a.clause) == normal_form(fact)]
        question = _question(asked[0]) if asked else question
        note = _note(response, is_settled=not asked)
    if question:
        return Turn(question, proof, facts, note)
    summary = _summary(proof, obstacles, closed)
    return Turn(None, _with_refusals(proof, closed), facts, note, summary, obstacles)


def _response(reasoner: "Reasoner", fact: str, reply: str) -> Response:
    response = understand(reply, fact)
    try:
        if response.statement and reasoner._intake.theory([response.statement]).overlong:
            return Response(Kind.UNCLEAR)
    except InputError:
        return Response(Kind.UNCLEAR)
    return response


def _statement(fact: str, response: Response) -> str:
    """A "no" that has no exact wording adds nothing, since a model might misread a loose one."""
    if response.kind == Kind.NO:
        denial = Literal(negate(second_person(fact).rstrip(".")))
        return _as_told(denial.clause) if denial.key == Literal(fact, False).key else ""
    return fact if response.kind == Kind.YES else response.statement


def _closed(fact: str, response: Response) -> dict[Key, Condition]:
    """What need not be asked again, whatever the models make of the answer."""
    if response.kind not in (Kind.YES, Kind.NO, Kind.UNSURE):
        return {}
    clause = second_person(fact).rstrip(".")
    denied = {Kind.YES: False, Kind.NO: True}.get(response.kind)
    return {
        each.key: Condition(as_sentence(each.text()), "failed" if each.holds == denied else "open")
        for each in (Literal(clause), Literal(clause, False))
    }


def _survey(
    reasoner: "Reasoner", proof: Proof, closed: dict[Key, Condition]
) -> tuple[list[Plan], tuple[Condition, ...]]:
    """The plans that are still open, and what blocks the others."""
    if proof.verdict == Verdict.REFUTED or proof.conflict:
        return [], ()
    engine, intake = reasoner._engine, reasoner._intake
    if (given := intake.theory(proof.theory)).shelf:
        ((_, pursuit, claims),) = engine.run([Judge(engine, intake).by_clauses(given, proof.goal)])
        agenda, goals = Agenda(pursuit, closed), [*map(Literal, claims)]
        against = agenda.plans([goal.opposite() for goal in goals])
        if proof.verdict == Verdict.PROVED:
            return against, ()
        plans, obstacles = agenda.plans(goals), agenda.obstacles(goals)
        if obstacles and not plans:
            return [], obstacles
        if plans or against or proof.nearest_rule:
            return against + plans, ()
    gaps = [
        [second_person(fact).rstrip(".") for fact in gap.statements]
        for gap in reasoner.missing(proof.theory, proof.goal)
    ]
    open_gaps = (gap for gap in gaps if all(Literal(fact).key not in closed for fact in gap))
    return [tuple(Ask(affirmed(fact), None) for fact in gap) for gap in open_gaps], ()


def _question(ask: Ask) -> Question:
    return Question(question_of(ask.clause), _as_told(ask.clause), ask.rule)


def _as_told(clause: str) -> str:
    """The clause as the person would say it, where that keeps its meaning."""
    own = first_person(clause)
    return as_sentence(own if normal_form(own) == normal_form(clause) else clause)


def _note(response: Response, *, is_settled: bool) -> str:
    if response.kind == Kind.UNCLEAR:
        return "That reply was not understood. Please answer yes, no or don't know."
    taken = f"Taken as: {response.statement}"
    return taken if is_settled else f"{taken} That does not settle it. Please answer yes or no."


def _summary(proof: Proof, obstacles: Sequence[Condition], closed: dict[Key, Condition]) -> str:
    if proof.conflict:
        return "The rules speak both for and against it."
    if proof.verdict != Verdict.UNKNOWN:
        return f"The goal is {proof.verdict.value}."
    if any(each.state == "open" for each in obstacles):
        return "No rule applies on what is known; an open condition may change that."
    if obstacles:
        return "No rule applies: each has a condition that fails."
    if proof.nearest_rule or closed:
        return "No further question would settle the goal."
    return "No rule was found that leads to the goal."


def _with_refusals(proof: Proof, closed: dict[Key, Condition]) -> Proof:
    """A condition fails by a "no" that added no statement, too."""
    if not (rule := proof.nearest_rule):
        return proof
    conditions = tuple(
        closed.get(Literal(each.text).key, each) if each.state == "open" else each
        for each in rule.conditions
    )
    return dataclasses.replace(proof, nearest_rule=dataclasses.replace(rule, conditions=conditions))
