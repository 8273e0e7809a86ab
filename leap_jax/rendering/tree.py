"""A proof as a tree whose leaves cite the user's statements."""

from collections.abc import Sequence
from typing import NamedTuple

from leap_jax.proof import Proof, Verdict


class Branch(NamedTuple):
    text: str
    note: str  # where a given statement stands, or a step's score
    premises: tuple["Branch", ...] = ()


def headline(proof: Proof) -> str:
    """The verdict of `proof` and its score, as in "proved (score 0.98)"."""
    score = proof.refutation_score if proof.verdict == Verdict.REFUTED else proof.score
    return f"{proof.verdict.value} (score {score:.2f})"


def caption(proof: Proof) -> str:
    """The line that introduces the tree of `proof`; empty if it is proved."""
    if proof.verdict == Verdict.UNKNOWN:
        return "The nearest statement reached:" if proof.statement else "No statement was reached."
    return "It is contradicted by:" if proof.verdict == Verdict.REFUTED else ""


def opinion_note(proof: Proof) -> str:
    """A sentence with the LLM's opinion in `proof`; empty if it has none."""
    words = {Verdict.PROVED: "true", Verdict.REFUTED: "false", Verdict.UNKNOWN: "unknown"}
    return f"The LLM's opinion, unchecked: {words[proof.opinion]}." if proof.opinion else ""


def proof_tree(proof: Proof, citations: Sequence[str] | None = None) -> Branch | None:
    """The derivation of `proof` as a tree; None if it reached no statement.

    `citations` has a label for each statement of the theory, such as "line 3".
    """
    if proof.statement is None:
        return None
    steps = {step.conclusion: step for step in proof.derivation}
    drawn: set[str] = set()

    def branch(text: str) -> Branch:
        if text not in steps:
            index = proof.theory.index(text)
            return Branch(text, citations[index] if citations else f"statement {index + 1}")
        if text in drawn:
            return Branch(text, "deduced above")
        drawn.add(text)
        step = steps[text]
        note = "deduced" if step.score is None else f"step {step.score:.2f}"
        return Branch(text, note, tuple(map(branch, step.premises)))

    return branch(proof.statement)
