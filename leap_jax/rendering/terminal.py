"""Proofs and planning traces as plain text."""

from collections.abc import Iterator, Sequence

from leap_jax.proof import Candidate, Proof
from leap_jax.rendering.escaping import visible
from leap_jax.rendering.tree import Branch, caption, headline, limit_note, opinion_note, proof_tree


def render_proof(proof: Proof, citations: Sequence[str] | None = None) -> str:
    """The verdict and tree of `proof` as text. `citations` labels each given statement."""
    lines = [f"{headline(proof)}: {proof.goal}", "", *filter(None, [caption(proof)])]
    if tree := proof_tree(proof, citations):
        lines += _draw(tree, "", "")
    for note in filter(None, (limit_note(proof), opinion_note(proof))):
        lines += ["", note]
    if proof.conflict:
        lines += [
            "",
            "The opposite follows too:",
            *render_proof(proof.conflict, citations).split("\n"),
        ]
    return "\n".join(map(visible, lines))


def render_tree(tree: Branch) -> str:
    """`tree` alone as text."""
    return "\n".join(map(visible, _draw(tree, "", "")))


def render_trace(proof: Proof) -> str:
    """The candidates that the search for `proof` weighed, step by step, as text."""
    lines = ["Planning (* kept; log-probability before -> after looking ahead)"]
    for decision in proof.trace:
        lines += ["", f"Step {decision.step}, {decision.kind}"]
        for candidate in decision.candidates:
            lines += _describe(candidate)
    if not proof.trace:
        lines += ["", "The search took no step."]
    return "\n".join(map(visible, lines))


def _draw(branch: Branch, own: str, below: str) -> Iterator[str]:
    yield f"{own}{branch.text}  [{branch.note}]"
    for number, premise in enumerate(branch.premises, 1):
        joint, stem = ("└─ ", "   ") if number == len(branch.premises) else ("├─ ", "│  ")
        yield from _draw(premise, below + joint, below + stem)


def _describe(candidate: Candidate) -> Iterator[str]:
    mark = "*" if candidate.kept else " "
    scores = f"{mark} {candidate.score:z7.2f} -> {candidate.planned_score:z7.2f}"
    yield f"{scores}  {candidate.conclusion or ' + '.join(candidate.premises)}"
    if candidate.rollout_score is not None:
        reached = " > ".join(candidate.rollout) or "nothing new"
        yield f"{'':{len(scores)}}  leads to: {reached} (verifier {candidate.rollout_score:.2f})"
