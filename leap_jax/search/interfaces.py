"""All that the search knows of models. Every call takes a batch and answers in its order."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

Premises = tuple[str, ...]


class State(NamedTuple):
    """What a selector chooses from."""

    goal: str
    statements: tuple[str, ...]  # given ones, then deductions in the order drawn


class Selection(NamedTuple):
    """Statements to deduce from."""

    score: float  # log-probability
    indices: tuple[int, ...]  # into the state's statements, ascending


class Deduction(NamedTuple):
    """A statement that follows from a selection."""

    score: float  # log-probability
    text: str  # empty when nothing follows


class Claim(NamedTuple):
    """That `text` follows from `premises`: a step, or one statement against the goal."""

    premises: Premises
    text: str


class StepClaim(Claim):
    """A step of one premise, which a verifier may tell from a statement against the goal."""


class Belief(NamedTuple):
    """The probabilities that a claim's premises entail it, and that they contradict it."""

    entailment: float
    contradiction: float


class Rollout(NamedTuple):
    """A request to follow the one best selection and deduction for some steps."""

    state: State
    steps: int
    first: Premises = ()  # the first step's premises, if they are already chosen
    spent: frozenset[frozenset[str]] = frozenset()  # selections that are ruled out


class Selector(Protocol):
    """Proposes the premises of the next step."""

    capacity: int  # the most statements in a state

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        """For each of `states`, its selections, best first."""


class Deducer(Protocol):
    """Writes what follows from some premises. It does not see the goal."""

    def deduce(self, selections: Sequence[Premises], count: int) -> list[list[Deduction]]:
        """For each of `selections`, up to `count` deductions, best first."""


class Verifier(Protocol):
    """Judges whether premises entail or contradict a statement."""

    def verify(self, claims: Sequence[Claim]) -> list[Belief]:
        """A belief for each of `claims`."""


class Reader(Protocol):
    """Writes the clauses of a sentence in the bracket notation."""

    def read(self, sentences: Sequence[str]) -> Sequence[tuple[str | None, float]]:
        """For each of `sentences`, its reading and the belief in it, in [0, 1].

        The reading is "=" if there is nothing to unpack, and None to abstain.
        """


class Planner(Protocol):
    def roll_out(self, rollouts: Sequence[Rollout]) -> list[tuple[str, ...]]:
        """The deductions that each of `rollouts` adds."""
