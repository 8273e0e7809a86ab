"""A proof as a tree whose leaves cite the user's statements."""

from collections.abc import Sequence
from typing import NamedTuple

from leap_jax.proof import Condition, Proof, Verdict

_AGAIN = {"deduction": "deduced above", "reading": "read above", "match": "matched above"}


class Branch(NamedTuple):
    text: str
    note: str  # where a given statement stands, or a step's kind and score
    premises: tuple["Branch", ...] = ()
    kind: str = "given"  # or a step's kind, or in a nearest rule "rule", "met", "open" or "failed"


def headline(proof: Proof) -> str:
    """The verdict of `proof` and its score, as in "proved (score 0.98)"."""
    score = proof.refutation_score if proof.verdict == Verdict.REFUTED else proof.score
    return f"{proof.verdict.value} (score {score:.2f})"


def caption(proof: Proof) -> str:
    """The line that introduces the tree of `proof`; empty if it is proved."""
    if proof.verdict == Verdict.UNKNOWN:
        if proof.nearest_rule:
            return "The nearest rule:"
        return "The nearest statement reached:" if proof.statement else "No statement was reached."
    return "It is contradicted by:" if proof.verdict == Verdict.REFUTED else ""


def opinion_note(proof: Proof) -> str:
    """A sentence with the LLM's opinion in `proof`; empty if it has none."""
    words = {Verdict.PROVED: "true", Verdict.REFUTED: "false", Verdict.UNKNOWN: "unknown"}
    return f"The LLM's opinion, unchecked: {words[proof.opinion]}." if proof.opinion else ""


def limit_note(proof: Proof) -> str:
    """A sentence that names the option which stopped the search for `proof`; empty if none did."""
    note = f"The search stopped at its limit; a larger {proof.limit} may settle the goal."
    return note if proof.limit else ""


def proof_tree(proof: Proof, citations: Sequence[str] | None = None) -> Branch | None:
    """The derivation of `proof` as a tree, or its nearest rule; None if it has neither.

    `citations` has a label for each statement of the theory, such as "line 3".
    """
    if proof.verdict == Verdict.UNKNOWN and (rule := proof.nearest_rule):
        conditions = (condition_tree(each, proof, citations) for each in rule.conditions)
        below = (_cited(rule.statement, proof, citations), *conditions)
        return Branch(rule.result, "not reached", below, "rule")
    if proof.statement is None:
        return None
    steps = {step.conclusion: step for step in proof.derivation}
    drawn: set[str] = set()

    def branch(text: str) -> Branch:
        if text not in steps:
            return _cited(text, proof, citations)
        step = steps[text]
        if text in drawn:
            return Branch(text, _AGAIN[step.kind], kind=step.kind)
        drawn.add(text)
        note = step.kind if step.score is None else f"{step.kind} {step.score:.2f}"
        return Branch(text, note, tuple(map(branch, step.premises)), step.kind)

    return branch(proof.statement)


def condition_tree(
    condition: Condition, proof: Proof, citations: Sequence[str] | None = None
) -> Branch:
    """How `condition` stands, above the statement that meets or denies it."""
    because = (_cited(condition.because, proof, citations),) if condition.because else ()
    return Branch(condition.text, condition.state, because, condition.state)


def _cited(text: str, proof: Proof, citations: Sequence[str] | None) -> Branch:
    if text not in proof.theory:  # a condition may rest on a deduction that is not drawn
        return Branch(text, "deduced", kind="deduction")
    index = proof.theory.index(text)
    return Branch(text, citations[index] if citations else f"statement {index + 1}")
