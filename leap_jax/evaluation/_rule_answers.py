"""Puts the questions on real rule text to a reasoner, and records one row for each."""

import itertools
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from leap_jax._system.iteration import chunks
from leap_jax.documents.benchmarks import NOT_PROVED
from leap_jax.errors import InputError
from leap_jax.evaluation import _same_fact
from leap_jax.evaluation._rule_sets import Question
from leap_jax.proof import Proof, Verdict
from leap_jax.reasoner import Reasoner

Row = dict[str, Any]
TIMED = ("books", "real_books", "hidden")
_OFFERED, _BATCH = 3, 16


def answer(reasoner: Reasoner, questions: Iterable[Question]) -> Iterator[list[Row]]:
    """Yields the rows in order, a few at a time. A question that is refused counts as unknown."""
    for name, own in itertools.groupby(questions, lambda question: question.set):
        if name == "missing":
            yield from ([_offers(reasoner, question)] for question in own)
        elif name in TIMED:
            yield from ([_timed(reasoner, question)] for question in own)
        else:
            yield from (_verdicts(reasoner, chunk) for chunk in chunks(own, _BATCH))


def _verdicts(reasoner: Reasoner, questions: Sequence[Question]) -> list[Row]:
    try:
        proofs = reasoner.prove_many((question.theory, question.goal) for question in questions)
    except InputError as error:
        if len(questions) == 1:
            return [_row(questions[0], None) | {"refused": str(error)}]
        return [row for question in questions for row in _verdicts(reasoner, [question])]
    return [_row(*pair) for pair in zip(questions, proofs, strict=True)]


def _timed(reasoner: Reasoner, question: Question) -> Row:
    before, start = reasoner.usage(), time.perf_counter()
    (row,) = _verdicts(reasoner, [question])
    seconds = time.perf_counter() - start
    calls = {
        f"{model}_{name}": count - before.get(model, {}).get(name, 0)
        for model, counts in reasoner.usage().items()
        for name, count in counts.items()
    }
    return row | {"seconds": round(seconds, 4), "calls": calls}


def _row(question: Question, proof: Proof | None) -> Row:
    verdict = proof.verdict if proof else Verdict.UNKNOWN
    right = verdict == question.answer or (
        question.answer == NOT_PROVED and verdict != Verdict.PROVED
    )
    found = {"verdict": verdict, "right": right, "false": not right and verdict != Verdict.UNKNOWN}
    return _about(question) | found | {"proof": proof and proof.to_dict()}


def _offers(reasoner: Reasoner, question: Question) -> Row:
    row = _about(question)
    try:
        gaps = list(reasoner.missing(question.theory, question.goal))
    except InputError as error:
        gaps, row["refused"] = [], str(error)
    facts = (fact for gap in gaps for fact in getattr(gap, "statements", None) or [gap.statement])
    offered = list(dict.fromkeys(facts))[:_OFFERED]
    return row | {
        "offered": offered,
        "right": _same_fact.words(question.answer) in map(_same_fact.words, offered),
        "same_stems": _same_fact.stems(question.answer) in map(_same_fact.stems, offered),
    }


def _about(question: Question) -> Row:
    return {name: getattr(question, name) for name in ("set", "id", "group", "goal", "answer")}
