"""All that the search knows of models. Every call takes a batch and answers in its order."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

Premises = tuple[str, ...]


class State(NamedTuple):
    goal: str
    statements: tuple[str, ...]  # given ones, then deductions in the order drawn


class Selection(NamedTuple):
    score: float  # log-probability
    indices: tuple[int, ...]  # into the state's statements, ascending


class Deduction(NamedTuple):
    score: float  # log-probability
    text: str  # empty when nothing follows


class Claim(NamedTuple):
    premises: Premises
    text: str


class Belief(NamedTuple):
    entailment: float
    contradiction: float


class Rollout(NamedTuple):
    """A request to follow the one best selection and deduction for some steps."""

    state: State
    steps: int
    first: Premises = ()  # the first step's premises, if they are already chosen
    spent: frozenset[frozenset[str]] = frozenset()  # selections that are ruled out


class Selector(Protocol):
    capacity: int  # the most statements in a state

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        """Best first."""


class Deducer(Protocol):
    def deduce(self, selections: Sequence[Premises], count: int) -> list[list[Deduction]]:
        """Up to `count` each, best first."""


class Verifier(Protocol):
    def verify(self, claims: Sequence[Claim]) -> list[Belief]: ...


class Planner(Protocol):
    def roll_out(self, rollouts: Sequence[Rollout]) -> list[tuple[str, ...]]:
        """The deductions that each roll-out adds."""
