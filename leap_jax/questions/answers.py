"""Finds the known statements that answer a question."""

from collections.abc import Sequence
from typing import NamedTuple

from leap_jax.reading.questions import Question, completes, membership, subject_of
from leap_jax.search.interfaces import Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Finding, Node
from leap_jax.search.scheduler import Call, Coroutine


class Answer(NamedTuple):
    text: str
    finding: Finding


def answers(
    known: Sequence[Node], question: Question, options: SearchOptions
) -> Coroutine[list[Answer]]:
    found = {
        node.text: Finding(node.support, node) for node in known if completes(question, node.text)
    }
    subjects = [(node, subject) for node in known if (subject := subject_of(node.text, question))]
    claims = [Claim((node.text,), f"{subject} {question.predicate}") for node, subject in subjects]
    beliefs = yield Call.VERIFY, claims
    for (node, subject), claim, belief in zip(subjects, claims, beliefs, strict=True):
        if (
            belief.entailment >= options.proved_threshold
            and claim.text not in found
            and (not question.noun or (yield from _belongs(known, subject, question.noun, options)))
        ):
            found[claim.text] = Finding(min(node.support, belief.entailment), node)
    return [Answer(*item) for item in found.items()]


def _belongs(
    known: Sequence[Node], subject: str, noun: str, options: SearchOptions
) -> Coroutine[bool]:
    if set(noun.split()) <= set(subject.split()):  # "parcel 7" is a parcel
        return True
    about = [node.text for node in known if node.text.startswith(f"{subject} ")]
    beliefs = yield Call.VERIFY, [Claim((text,), membership(subject, noun)) for text in about]
    return any(belief.entailment >= options.proved_threshold for belief in beliefs)
