"""What the search keeps about a reasoning path."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from leap_jax.proof import Step
from leap_jax.search.interfaces import Belief, Premises, Rollout


@dataclasses.dataclass(frozen=True, eq=False)
class Node:
    """A statement and how it was reached."""

    text: str
    premises: tuple["Node", ...] = ()
    step_score: float | None = None
    support: float = 1.0  # the weakest checked step that it rests on
    kind: str = "deduction"  # of the step that reached it
    closes: bool = False  # that step went straight to the goal, and the deducer did not draw it

    @classmethod
    def step(
        cls, text: str, premises: tuple["Node", ...], score: float | None, kind: str = "deduction"
    ) -> "Node":
        own = 1.0 if score is None else score
        return cls(text, premises, score, min(own, *(each.support for each in premises)), kind)

    def leaves(self) -> frozenset[str]:
        """The given statements that it rests on."""
        steps = self.derivation()
        used = {self.text, *(premise for step in steps for premise in step.premises)}
        return frozenset(used - {step.conclusion for step in steps})

    def sound_part(self, minimum: float) -> "Node":
        """Itself, or the furthest statement below it whose steps all score `minimum`."""
        if self.support >= minimum or not self.premises:
            return self
        parts = (premise.sound_part(minimum) for premise in self.premises)
        return max(parts, key=lambda part: len(part.derivation()))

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
                steps[node] = Step(premises, node.text, node.step_score, node.kind)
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


@dataclasses.dataclass(slots=True)
class Contender:
    """A selection or a deduction that competes for a place in the buffer."""

    path: Path  # its score includes this contender's own, but no look-ahead yet
    premises: Premises
    conclusion: str | None
    rollout: Rollout
    correction: float = 0.0
    reached: tuple[str, ...] = ()
    reached_score: float | None = None
    own_score: float = 0.0  # the log-probability of this selection or deduction alone

    @property
    def planned_score(self) -> float:
        return self.path.score + self.correction
