"""A proof in which each rule is applied to all its conditions in one step."""

import dataclasses
import re

from leap_jax.proof import Proof, Step
from leap_jax.reading._forms import content_in_order, spelt_out

_RULE = re.compile(r"(?i)if\b")


def shorten(proof: Proof) -> Proof:
    """`proof` without its half-applied rules. A joined step scores as its weakest part.

    Readings and matches all stay, since they are what a person has to check.
    """
    shown = {proof.statement}
    shown.update(t for s in proof.derivation if s.kind != "deduction" for t in s.premises)
    passing: dict[str, Step] = {}
    kept = []
    for step in proof.derivation:
        step = _joined(step, passing)
        if step.conclusion not in shown and _is_passing(step):
            passing[step.conclusion] = step
        else:
            kept.append(step)
    conflict = proof.conflict and shorten(proof.conflict)
    return dataclasses.replace(proof, derivation=tuple(kept), conflict=conflict)


def _is_passing(step: Step) -> bool:
    """Whether it deduces what is left of a rule, or only puts "and" between its premises."""
    own, *theirs = (
        sorted(word for word in spelt_out(text) if word != "and")
        for text in (step.conclusion, *step.premises)
    )
    only_joins = len(theirs) > 1 and own == sorted(word for words in theirs for word in words)
    return step.kind == "deduction" and bool(only_joins or _RULE.match(step.conclusion))


def _joined(step: Step, passing: dict[str, Step]) -> Step:
    if step.kind != "deduction":
        return step
    parts = [step, *(passing[text] for text in step.premises if text in passing)]
    premises = [text for part in parts for text in part.premises if text not in passing]
    scores = [part.score for part in parts if part.score is not None]
    score = min(scores) if len(scores) == len(parts) else None
    return Step(_in_the_rules_order(list(dict.fromkeys(premises))), step.conclusion, score)


def _in_the_rules_order(premises: list[str]) -> tuple[str, ...]:
    """The rule, and then its conditions as it lists them."""
    rules = [*filter(_RULE.match, premises)]
    words = content_in_order(rules[0]) if rules else ()

    def place(fact: str) -> int:
        return max((words.index(w) for w in content_in_order(fact) if w in words), default=0)

    return *rules, *sorted((text for text in premises if text not in rules), key=place)
