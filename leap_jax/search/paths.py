"""What the search keeps about a reasoning path."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from leap_jax.proof import Step
from leap_jax.search.interfaces import Belief


@dataclasses.dataclass(frozen=True, eq=False)
class Node:
    """A statement and how it was reached."""

    text: str
    premises: tuple["Node", ...] = ()
    step_score: float | None = None
    support: float = 1.0  # the weakest checked step that it rests on

    def derivation(self) -> tuple[Step, ...]:
        """The steps that it needs, each after those of its premises."""
        steps: dict[Node, Step] = {}
        pending = [self] if self.premises else []
        while pending:
            node = pending[-1]
            if earlier := [p for p in node.premises if p.premises and p not in steps]:
                pending.append(earlier[0])
            else:
                premises = tuple(premise.text for premise in pending.pop().premises)
                steps[node] = Step(premises, node.text, node.step_score)
        return tuple(steps.values())


class Finding(NamedTuple):
    score: float = 0.0
    node: Node | None = None


class Findings(NamedTuple):
    """The statements that best prove and best refute the goal; the earliest wins a tie."""

    proof: Finding = Finding()
    refutation: Finding = Finding()

    def including(self, node: Node, belief: Belief) -> "Findings":
        offers = (Finding(min(node.support, score), node) for score in belief)
        return best_findings([self, Findings(*offers)])


def best_findings(each: Iterable[Findings]) -> Findings:
    columns = zip(Findings(), *each, strict=True)
    return Findings(
        *(max(column, key=lambda f: (f.score, f.node is not None)) for column in columns)
    )


class Path(NamedTuple):
    score: float  # g of the paper
    deductions: tuple[str, ...]
    nodes: Mapping[str, Node]  # of the deductions
    spent: frozenset[frozenset[str]]  # selections that can yield nothing new
    findings: Findings
