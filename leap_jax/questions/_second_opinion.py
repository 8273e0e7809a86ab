"""What speaks for and against a proof over whole sentences, whose models know only short ones."""

import collections
import dataclasses
import math
import re

from leap_jax.proof import NearestRule, Step
from leap_jax.reading._forms import NEGATIONS, content, is_plain_fact, normal_form, spelt_out, stem
from leap_jax.reading._notation import PLAIN, VARIABLE
from leap_jax.reading._rules import as_sentence, rules_of
from leap_jax.reading.intake import Given, sentence_of
from leap_jax.search._clauses.library import read
from leap_jax.search._clauses.trust import Signs, log_odds
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Finding, Node
from leap_jax.search.scheduler import Call, Coroutine

_PERSONS = frozenset("you your we our us".split())
_QUANTIFIED = re.compile(r"(every|all|no|some|not all|not every) ")
_GENERAL = re.compile(r"^(every|all|no) |\bx\b")
_LOGIC = frozenset(map(stem, "if then either but both every each some case thing someone".split()))
_LEAST_JOIN, _LEAST_DOUBT = 0.5, 0.8
_LONG_SENTENCE = 24  # words


def signs(
    finding: Finding, claim: str, options: SearchOptions, *, refutes: bool = False
) -> Coroutine[Signs]:
    """`claim` is the goal as a statement."""
    node = finding.node
    assert node
    steps, leaves = node.derivation(), node.leaves()
    readings = [step for step in steps if step.kind == "reading"]
    deductions = [step for step in steps if step.kind == "deduction"]
    last = deductions[-1].premises if deductions else (node.text,)
    is_syllogism = bool(_QUANTIFIED.match(node.text)) or all(map(_QUANTIFIED.match, last))
    doubt = 0.0
    if not (node.closes or is_syllogism) and normal_form(node.text)[0] != normal_form(claim)[0]:
        (belief,) = yield Call.MATCH, [(node.text, claim)]
        doubt = 1 - belief[refutes]
    longest = max(len(text.split()) for text in leaves)
    others: Signs = {
        "odds": min(log_odds(min(finding.score, unweighted(node, options).support)), 7.0),
        "no deduction": not deductions,
        "several deductions": len(deductions) > 1,
        "closing step": node.closes,
        "matcher's doubt": doubt,
        "words lost in reading": min(max(map(_lost, readings), default=0), 3),
        "words lost in deducing": min(max(map(_unaccounted, deductions), default=0), 3),
    }
    return {
        "base": 1.0,
        "personal": any(_PERSONS.intersection(spelt_out(text)) for text in (*leaves, claim)),
        "long sentence": max(0.0, math.log(longest / _LONG_SENTENCE)),
        "syllogism": is_syllogism,
        # On dev problems, none of these tells a right syllogism from a wrong one.
        **{name: value * (not is_syllogism) for name, value in others.items()},
    }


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
    # Checkpoints that keep `check_conditions` have a matcher that never learnt pairs of facts.
    if not options.check_conditions and not (yield from _joins_hold(node, claim)):
        return True
    restated = {s.premises[0]: s.conclusion for s in node.derivation() if s.kind == "reading"}
    if node.kind == "reading" and _is_negative(node.text) and not any(map(_is_negative, leaves)):
        (belief,) = yield Call.MATCH, [(node.premises[-1].text, node.text)]
        if belief.entailment < options.proved_threshold:
            return True
    rules = [(w, restated[t]) for w, t in leaves.items() if restated.get(t, "").startswith("if ")]
    # A reading too doubtful to prove anything may still speak against a restatement.
    lenient = dataclasses.replace(options, proved_threshold=_LEAST_DOUBT)
    readings = yield from read(given.shelf, [sentence_of(written) for written, _ in rules], lenient)
    for (_, restatement), (reading, _) in zip(rules, readings, strict=True):
        own = rules_of(reading or PLAIN)
        if len(own) == 1 and content(" ".join(own[0].results)) - content(restatement) - _LOGIC:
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
    if _PERSONS.intersection(spelt_out(text)):
        return bool(_GENERAL.search(restated)) and _PERSONS.isdisjoint(spelt_out(claim))
    is_indefinite = spelt_out(restated)[0] in ("a", "an") or bool(_GENERAL.search(restated))
    return (
        spelt_out(text)[0] in ("a", "an")
        and is_indefinite
        and spelt_out(text)[:2] != spelt_out(claim)[:2]
    )


def _lost(step: Step) -> int:
    return len(content(step.premises[-1]) - content(step.conclusion) - _LOGIC)


def _unaccounted(step: Step) -> int:
    """Words that one premise alone holds, and the conclusion lacks. Alternatives may go."""
    if any({"or", "and"} & {*text.split()} for text in step.premises):
        return 0
    counts = collections.Counter(
        w for text in (*step.premises, step.conclusion) for w in content(text)
    )
    return sum(count == 1 for word, count in counts.items() if word not in _LOGIC)


def unweighted(node: Node, options: SearchOptions) -> Node:
    """The same derivation, with the verifier's own score on each step."""
    done: dict[Node, Node] = {}

    def plain(node: Node) -> Node:
        if node.premises and node not in done:
            score = node.step_score
            if score is not None and not node.closes:
                score /= score + options.step_odds * (1 - score)
            done[node] = Node.step(node.text, tuple(map(plain, node.premises)), score, node.kind)
        return done.get(node, node)

    return plain(node)
