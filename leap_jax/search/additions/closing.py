"""Beyond the paper: a last step from two or three known statements straight to the goal.

It reaches what the deducer, which never sees the goal, has no reason to write: "A and B" from A and
B, or the one conclusion of a syllogism that was asked for.
"""

import dataclasses
import itertools
from collections.abc import Iterable, Mapping

from leap_jax.reading.comparisons import mixes_relations
from leap_jax.reading.coverage import covering
from leap_jax.search.interfaces import Claim, Premises
from leap_jax.search.paths import Finding, Findings, Node, best_findings
from leap_jax.search.scheduler import Call, Coroutine

_SHORT_FIRST = 1.0  # the cost of a word that the goal lacks, which favours facts over rules


def close(
    known: Mapping[str, Node],
    given: Premises,
    goal: str,
    most: int,
    *,
    check_relations: bool = False,
) -> Coroutine[Findings]:
    """Tries a small theory whole, and the statements that cover the goal's words."""
    texts = [text for text in known if text != goal]
    groups: list[Iterable[str]] = [
        covering(texts, goal, most, _SHORT_FIRST),
        covering(given, goal, most),
    ]
    if len(given) <= most:
        groups += [given, *itertools.combinations(given, 2)]
    selections = dict.fromkeys(tuple(group) for group in groups)
    claims = [
        Claim(premises, goal)
        for premises in selections
        if len(premises) > 1 and goal not in premises
    ]
    if check_relations:
        claims = [claim for claim in claims if not mixes_relations(*claim)]
    claims.sort(key=lambda claim: len(claim.premises))
    found = []
    for claim, belief in zip(claims, (yield Call.VERIFY, claims), strict=True):
        below = tuple(known[text] for text in claim.premises)
        proof = Node.step(goal, below, belief.entailment)
        refutation = Node.step(f"it is not the case that {goal}", below, belief.contradiction)
        proof, refutation = (dataclasses.replace(each, closes=True) for each in (proof, refutation))
        found.append(
            Findings(Finding(proof.support, proof), Finding(refutation.support, refutation))
        )
    return best_findings(found)
