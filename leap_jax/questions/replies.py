"""Each command's result in one shape, which the terminal, the page and the server all show."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from leap_jax.proof import Proof, Results, Verdict

if TYPE_CHECKING:
    from leap_jax.reasoner import Reasoner


class Entry(NamedTuple):
    heading: str
    proofs: tuple[Proof, ...]
    fields: Mapping[str, Any] = {}  # what JSON has beside the proofs


@dataclasses.dataclass(frozen=True)
class Reply:
    summary: str
    entries: Sequence[Entry]
    citations: Mapping[str, str]  # where each statement stands, such as "line 3"
    complete: bool = True
    unread: Sequence[str] = ()
    limit: str | None = None  # the option that made it incomplete
    attempt: Proof | None = None  # of `missing`: how the goal stands without further facts

    def cite(self, proof: Proof) -> list[str]:
        return [self.citations.get(text, "assumed") for text in proof.theory]

    def warnings(self) -> list[str]:
        found = [unread_warning(text, self.citations.get(text, "assumed")) for text in self.unread]
        found += [conflict_warning(p) for entry in self.entries for p in entry.proofs if p.conflict]
        option = self.limit or "max_consequences"
        stopped = f"the search reached its limit, so there may be more; see {option}"
        return found + [stopped] * (not self.complete)

    def to_dict(self) -> dict[str, Any]:
        results = [
            {**entry.fields, "proofs": [cited_record(p, self.cite(p)) for p in entry.proofs]}
            for entry in self.entries
        ]
        return {
            "summary": self.summary,
            "results": results,
            "complete": self.complete,
            "unread": list(self.unread),
        } | ({"limit": self.limit} if self.limit else {})


def unread_warning(text: str, citation: str) -> str:
    return f"{citation}: the model could not read {text!r}; try a plainer wording"


def conflict_warning(proof: Proof) -> str:
    return f"the theory contradicts itself: {proof.goal!r} can be both proved and refuted"


def cited_record(proof: Proof, citations: Sequence[str]) -> dict[str, Any]:
    sides = filter(None, (proof, proof.conflict))
    used = {
        text
        for p in sides
        for text in (p.statement, *(t for step in p.derivation for t in step.premises))
    }
    if rule := proof.nearest_rule:
        used |= {rule.statement, *(condition.because for condition in rule.conditions)}
    cited: dict[str, str] = {}
    for text, citation in zip(proof.theory, citations, strict=True):
        if text in used:
            cited.setdefault(text, citation)
    return proof.to_dict() | {"citations": cited}


def _count(number: int, noun: str) -> str:
    return f"{number or 'No'} {noun}{'s' * (number != 1)}"


def _reply(
    summary: str, entries: Sequence[Entry], cited: Mapping[str, str], found: Results[Any]
) -> Reply:
    return Reply(summary, entries, cited, found.complete, found.unread, found.limit)


def of_proof(proof: Proof, cited: Mapping[str, str]) -> Reply:
    entries = [Entry("", (proof,))] + [
        Entry("The opposite follows too", (p,)) for p in [proof.conflict] if p
    ]
    unread = proof.unread if proof.verdict == Verdict.UNKNOWN else ()
    return Reply(f"The goal is {proof.verdict.value}.", entries, cited, unread=unread)


def derive(
    reasoner: "Reasoner", theory: Sequence[str], cited: Mapping[str, str], _: object = None
) -> Reply:
    found = reasoner.consequences(theory)
    entries = [Entry("", (proof,), {"statement": proof.goal}) for proof in found]
    return _reply(f"{_count(len(found), 'new statement')} found.", entries, cited, found)


def ask(
    reasoner: "Reasoner", theory: Sequence[str], cited: Mapping[str, str], question: str
) -> Reply:
    found = reasoner.ask(theory, question)
    entries = [Entry("", (proof,), {"answer": proof.goal}) for proof in found]
    return _reply(f"{_count(len(found), 'answer')} found.", entries, cited, found)


def conflicts(
    reasoner: "Reasoner", theory: Sequence[str], cited: Mapping[str, str], _: object = None
) -> Reply:
    found = reasoner.conflicts(theory)
    entries = [
        Entry(
            "These clash: " + ", ".join(dict.fromkeys(cited[text] for text in conflict.statements)),
            conflict.proofs,
            {"statements": list(conflict.statements)},
        )
        for conflict in found
    ]
    caveat = "" if found else " That does not show the theory to be consistent."
    return _reply(f"{_count(len(found), 'conflict')} found.{caveat}", entries, cited, found)


def missing(
    reasoner: "Reasoner", theory: Sequence[str], cited: Mapping[str, str], goal: str
) -> Reply:
    proof, found = reasoner._shortfall(theory, goal)
    if proof.verdict != Verdict.UNKNOWN:
        return Reply(f"No fact is missing: the goal is already {proof.verdict.value}.", [], cited)
    entries = [
        Entry(
            f"If you add: {gap.statement}",
            (gap.proof,),
            {"statement": gap.statement, "statements": list(gap.statements)},
        )
        for gap in found
    ]
    if any(gap.statements[1:] for gap in found):
        summary = f"{_count(len(found), 'set')} of facts found that would prove the goal."
    else:
        summary = f"{_count(len(found), 'single fact')} found that would prove the goal."
    return dataclasses.replace(_reply(summary, entries, cited, found), attempt=proof)


def review(
    reasoner: "Reasoner", theory: Sequence[str], cited: Mapping[str, str], claims: Sequence[str]
) -> Reply:
    proofs = reasoner.review(theory, claims)
    failed = [number for number, proof in enumerate(proofs, 1) if proof.verdict != Verdict.PROVED]
    entries = [
        Entry(
            f"Claim {number}" + ", the first that does not follow" * ([number] == failed[:1]),
            (proof,),
            {
                "claim": proof.goal,
                "follows": number not in failed,
                "first_failure": [number] == failed[:1],
            },
        )
        for number, proof in enumerate(proofs, 1)
    ]
    own = {proof.goal: f"claim {number}" for number, proof in reversed(list(enumerate(proofs, 1)))}
    summary = (
        f"Claim {failed[0]} is the first that does not follow."
        if failed
        else "Every claim follows."
    )
    unread = list(dict.fromkeys(text for number in failed for text in proofs[number - 1].unread))
    return Reply(summary, entries, {**own, **cited}, unread=unread)


COMMANDS: dict[str, Callable[..., Reply]] = {
    each.__name__: each for each in (derive, ask, conflicts, missing, review)
}
