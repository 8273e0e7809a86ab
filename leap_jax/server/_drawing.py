"""Adds what the page draws to a reply: headings, trees, and the lines behind each statement."""

from collections.abc import Sequence
from typing import Any

from leap_jax.proof import Condition, Proof
from leap_jax.questions.replies import Reply
from leap_jax.rendering._short_view import shorten
from leap_jax.rendering.tree import (
    Branch,
    caption,
    condition_tree,
    limit_note,
    opinion_note,
    proof_tree,
)
from leap_jax.server.worker import Job


def drawn(reply: Reply, job: Job) -> dict[str, Any]:
    """The fields of the `Answer` that `reply` gives to `job`."""
    record, lines = reply.to_dict(), _lines(job)
    for entry, result in zip(reply.entries, record["results"], strict=True):
        result["heading"] = entry.heading
        for proof, own in zip(entry.proofs, result["proofs"], strict=True):
            own |= _drawn_proof(proof, reply, lines)
    return record | {"warnings": job.notes + reply.warnings()}


def drawn_conditions(
    conditions: Sequence[Condition], proof: Proof, reply: Reply, job: Job
) -> list[Any]:
    """The fields of a `Branch` for each of `conditions`, which rest on the theory of `proof`."""
    citations, lines = reply.cite(proof), _lines(job)
    return [_tree(condition_tree(each, proof, citations), lines) for each in conditions]


def _lines(job: Job) -> dict[str, list[int]]:
    return {each.text: list(each.lines) for each in reversed(job.given)}


def _drawn_proof(proof: Proof, reply: Reply, lines: dict[str, list[int]]) -> dict[str, Any]:
    citations = reply.cite(proof)
    return {
        "caption": caption(proof),
        "remark": " ".join(filter(None, (limit_note(proof), opinion_note(proof)))),
        "tree": _tree(proof_tree(proof, citations), lines),
        "short_tree": _tree(proof_tree(shorten(proof), citations), lines),
        "added": [text for text in proof.theory if text not in lines],
    }


def _tree(root: Branch | None, given: dict[str, list[int]]) -> dict[str, Any] | None:
    seen: dict[tuple[str, str], list[int]] = {}  # what is used twice has its premises once

    def node(branch: Branch) -> dict[str, Any]:
        premises = [node(premise) for premise in branch.premises]
        below = sorted({number for premise in premises for number in premise["lines"]})
        own = given.get(branch.text, []) if branch.kind == "given" else below
        lines = seen.setdefault((branch.text, branch.kind), own)
        return branch._asdict() | {"lines": lines, "premises": premises}

    return node(root) if root else None
