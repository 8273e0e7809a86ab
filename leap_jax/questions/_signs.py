"""What the scale of proofs over whole sentences observes of one."""

import collections
import dataclasses
import math
import re
from collections.abc import Iterable

from leap_jax.proof import Step
from leap_jax.reading._forms import content, normal_form, root, spelt_out, stem
from leap_jax.reading._rules import Rule, rules_of
from leap_jax.reading.intake import Given, sentence_of
from leap_jax.search._clauses.library import read
from leap_jax.search._clauses.trust import Signs, log_odds
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Finding, Node
from leap_jax.search.scheduler import Call, Coroutine

PERSONS = frozenset("you your we our us".split())
_QUANTIFIED = re.compile(r"(every|all|no|some|not all|not every) ")
_LOGIC = frozenset(map(stem, "if then either but both every each some case thing someone".split()))
# A restated rule has its variables in the place of these.
UNSAID = _LOGIC | content("one person another first second former latter")
_MODALS = frozenset("must should shall may might".split())
_LONG_SENTENCE = 24  # words
_LEAST_DOUBT = 0.8


def signs(
    given: Given, finding: Finding, claim: str, options: SearchOptions, *, refutes: bool = False
) -> Coroutine[Signs]:
    """`claim` is the goal as a statement."""
    node = finding.node
    assert node
    steps, leaves = node.derivation(), node.leaves()
    readings = [step for step in steps if step.kind == "reading"]
    deductions = [step for step in steps if step.kind == "deduction"]
    is_syllogism = bool(deductions) and (
        bool(_QUANTIFIED.match(node.text)) or all(map(_QUANTIFIED.match, deductions[-1].premises))
    )
    doubt = 0.0
    if not (node.closes or is_syllogism) and normal_form(node.text)[0] != normal_form(claim)[0]:
        (belief,) = yield Call.MATCH, [(node.text, claim)]
        doubt = 1 - belief[refutes]
    rules = yield from rules_among(given, leaves, options)
    whole = 0.0
    if len(deductions) < 2 and len(leaves) <= 3:
        (belief,) = yield Call.MATCH, [(". ".join(_in_order(given, leaves)), claim)]
        whole = 1 - belief[refutes]
    longest = max(len(text.split()) for text in leaves)
    others: Signs = {
        "odds": min(log_odds(min(finding.score, unweighted(node, options).support)), 7.0),
        "no deduction": not deductions,
        "several deductions": len(deductions) > 1,
        "closing step": node.closes,
        "matcher's doubt": doubt,
        "doubt of the whole": whole,
        "conditions unaccounted": min(_unmet(rules, [claim, *leaves]), 2),
        # The clauses had all that this proof uses, and found none.
        "rules all read": len(rules) == len(leaves) and any(rules.values()),
        "modal lost": any(map(_loses_a_modal, readings)),
        "words lost in reading": min(max(map(_lost, readings), default=0), 3),
        "words lost in deducing": min(max(map(_unaccounted, deductions), default=0), 3),
    }
    return {
        "base": 1.0,
        "personal": any(PERSONS.intersection(spelt_out(text)) for text in (*leaves, claim)),
        "long sentence": max(0.0, math.log(longest / _LONG_SENTENCE)),
        "syllogism": is_syllogism,
        # On dev problems, none of these tells a right syllogism from a wrong one.
        **{name: value * (not is_syllogism) for name, value in others.items()},
    }


def _in_order(given: Given, leaves: Iterable[str]) -> list[str]:
    """As the user wrote them, so that a pronoun follows its antecedent."""
    return sorted(leaves, key=lambda text: given.written.index(given.originals[text]))


def rules_among(
    given: Given, leaves: Iterable[str], options: SearchOptions
) -> Coroutine[dict[str, list[Rule]]]:
    """For each statement that is read, the rules with conditions that the reader finds in it."""
    assert given.shelf
    # A reading too doubtful to prove anything may still speak against a proof.
    lenient, texts = dataclasses.replace(options, proved_threshold=_LEAST_DOUBT), sorted(leaves)
    sentences = [sentence_of(given.originals[text]) for text in texts]
    readings = yield from read(given.shelf, sentences, lenient)
    return {
        text: [rule for rule in rules_of(reading) if rule.conditions]
        for text, (reading, _) in zip(texts, readings, strict=True)
        if reading
    }


def _unmet(rules: dict[str, list[Rule]], proof: list[str]) -> int:
    """The most words of one statement's conditions that nothing else in the proof speaks of."""

    def words(texts: Iterable[str]) -> set[str]:
        found = (word for text in texts for word in content(text) if word.isalpha())
        return {root(word) for word in found if word not in UNSAID}

    def unmet(text: str) -> int:
        elsewhere = words(other for other in proof if other != text)
        return min((len(words(rule.conditions) - elsewhere) for rule in rules[text]), default=0)

    return max(map(unmet, rules), default=0)


def _loses_a_modal(step: Step) -> bool:
    said, kept = (_MODALS.intersection(spelt_out(t)) for t in (step.premises[-1], step.conclusion))
    return bool(said) and not kept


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
