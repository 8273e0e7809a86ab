"""What the reader and the matcher say of a search over whole sentences."""

import heapq
import re
from collections.abc import Iterable

from leap_jax.proof import NearestRule
from leap_jax.questions._signs import PERSONS, UNSAID, rules_among
from leap_jax.reading._forms import NEGATIONS, content, is_plain_fact, spelt_out
from leap_jax.reading._notation import VARIABLE
from leap_jax.reading._rules import as_sentence
from leap_jax.reading.intake import Given, sentence_of
from leap_jax.search._clauses.library import read
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Call, Coroutine

_GENERAL = re.compile(r"^(every|all|no) |\bx\b")
_LEAST_JOIN = 0.2  # the matcher gives mixed relations about 0.01, and a converse often under 0.5


def plausibility(sentences: Iterable[str], claim: str) -> Coroutine[float]:
    """The matcher's belief in the claim, given the two sentences that share most of its words."""
    words = content(claim)
    nearest = heapq.nlargest(2, sentences, key=lambda sentence: len(content(sentence) & words))
    (belief,) = yield Call.MATCH, [(" ".join(nearest), claim)]
    return belief.entailment


def is_overruled(
    given: Given, node: Node, claim: str, nearest: NearestRule | None, options: SearchOptions
) -> Coroutine[bool]:
    """Whether the proof needs what the clauses rule out.

    That is a rule with a failed condition, a closing step past an open one, a rule restated with
    another result, a denial or a join of facts that the matcher does not find in its source, or a
    statement about one person or event taken for a rule.
    """
    assert given.shelf
    leaves = {given.originals[text]: text for text in sorted(node.leaves())}
    if nearest and nearest.statement in leaves:
        states = {condition.state for condition in nearest.conditions}
        is_direct = sum(step.kind == "deduction" for step in node.derivation()) <= len(
            nearest.conditions
        )
        if ("failed" in states and is_direct) or ("open" in states and node.closes):
            return True
    if options.match_pairs and not (yield from _joins_hold(node, claim)):
        return True
    restated = {s.premises[0]: s.conclusion for s in node.derivation() if s.kind == "reading"}
    if node.kind == "reading" and _is_negative(node.text) and not any(map(_is_negative, leaves)):
        (belief,) = yield Call.MATCH, [(node.premises[-1].text, node.text)]
        if belief.entailment < options.proved_threshold:
            return True
    as_rules = [text for text in leaves.values() if restated.get(text, "").startswith("if ")]
    for text, own in (yield from rules_among(given, as_rules, options)).items():
        results = content(" ".join(own[0].results)) if len(own) == 1 else frozenset()
        if results - content(restated[text]) - UNSAID:
            return True
    suspects = [
        sentence_of(written)
        for written, text in leaves.items()
        if _may_be_generalised(text, restated.get(text, text), claim)
    ]
    readings = yield from read(given.shelf, suspects, options)
    return any(reading and not VARIABLE.search(reading) for reading, _ in readings)


def _joins_hold(node: Node, claim: str) -> Coroutine[bool]:
    """Whether the matcher finds that each step from plain facts alone is settled by them."""
    for step in node.derivation():
        # The last step answers to the goal, since the deducer may garble what it wrongly joins.
        conclusion = claim if step.conclusion == node.text else step.conclusion
        if len(step.premises) < 2 or not all(map(is_plain_fact, (*step.premises, conclusion))):
            continue
        # Which way they settle it is the verifier's to say.
        (belief,) = yield Call.MATCH, [(". ".join(step.premises), conclusion)]
        if sum(belief) < _LEAST_JOIN:
            # "Dogs bark" looks like a fact, and only the reader can tell that it is a rule.
            readings = yield Call.READ, [*map(as_sentence, step.premises)]
            if not any(VARIABLE.search(reading or "") for reading, _ in readings):
                return False
    return True


def _is_negative(text: str) -> bool:
    return not (NEGATIONS | {"false"}).isdisjoint(spelt_out(text))


def _may_be_generalised(text: str, restated: str, claim: str) -> bool:
    if PERSONS.intersection(spelt_out(text)):
        return bool(_GENERAL.search(restated)) and PERSONS.isdisjoint(spelt_out(claim))
    is_indefinite = spelt_out(restated)[0] in ("a", "an") or bool(_GENERAL.search(restated))
    return (
        spelt_out(text)[0] in ("a", "an")
        and is_indefinite
        and spelt_out(text)[:2] != spelt_out(claim)[:2]
    )
