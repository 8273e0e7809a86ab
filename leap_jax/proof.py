"""The records that every other part reads and writes."""

import dataclasses
import enum
from collections.abc import Callable
from typing import Any, TypeVar

Item = TypeVar("Item")


class Verdict(enum.StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNKNOWN = "unknown"


@dataclasses.dataclass(frozen=True)
class Step:
    """One inference, from given statements and earlier conclusions."""

    premises: tuple[str, ...]
    conclusion: str
    score: float | None = None  # the verifier's belief in this step, if it was checked
    kind: str = "deduction"  # or "reading" of one statement, or "match" of a fact to a clause


@dataclasses.dataclass(frozen=True)
class Reading:
    """How one statement was understood."""

    text: str
    line: int  # where it starts in a text, or its place in a list; from 1
    score: float  # belief in the reading
    reading: (
        str | None
    )  # in the bracket notation; "=" if there is nothing to unpack; None if unread


@dataclasses.dataclass(frozen=True)
class Condition:
    """One condition of a rule, and how it stands."""

    text: str
    state: str  # "met", "open" or "failed"
    because: str | None = None  # the statement that meets or denies it


@dataclasses.dataclass(frozen=True)
class NearestRule:
    """The rule that came closest to settling a goal."""

    statement: str  # as given
    result: str
    conditions: tuple[Condition, ...]


@dataclasses.dataclass(frozen=True)
class Candidate:
    """One option that the search weighed."""

    premises: tuple[str, ...]
    conclusion: str | None  # None for a selection
    score: float  # the path's log-probability before planning
    planned_score: float  # and after it
    rollout: tuple[str, ...]  # the deductions that looking ahead reached
    rollout_score: float | None  # the verifier's best score among them; None without a roll-out
    kept: bool


@dataclasses.dataclass(frozen=True)
class Decision:
    """The candidates of one half of a search step, best first."""

    step: int
    kind: str  # "selection" or "deduction"
    candidates: tuple[Candidate, ...]

    def reworded(self, word: Callable[[str], str]) -> "Decision":
        """The same, with `word` applied to each statement."""
        candidates = tuple(
            dataclasses.replace(
                candidate,
                premises=tuple(map(word, candidate.premises)),
                conclusion=candidate.conclusion and word(candidate.conclusion),
                rollout=tuple(map(word, candidate.rollout)),
            )
            for candidate in self.candidates
        )
        return dataclasses.replace(self, candidates=candidates)


@dataclasses.dataclass(frozen=True)
class Proof:
    """The answer to one goal. `print` draws its tree, and a notebook shows it as HTML."""

    theory: tuple[str, ...]
    goal: str
    verdict: Verdict
    score: float  # belief that the theory proves the goal: the paper's f
    refutation_score: float  # belief that the theory contradicts the goal
    statement: str | None  # what the verdict rests on; if unknown, the nearest statement reached
    derivation: tuple[Step, ...]  # the steps that lead to `statement`
    trace: tuple[Decision, ...] = ()  # filled with explain=True
    unparsed: bool = False  # an LLM's opinion was asked for, but could not be read
    unread: tuple[str, ...] = ()  # given statements that the model could not read
    conflict: "Proof | None" = None  # the opposite verdict, if the theory supports that too
    opinion: Verdict | None = None  # an LLM's own answer, which nothing has checked
    nearest_rule: NearestRule | None = None  # of an unknown goal
    limit: str | None = None  # the option that stopped the search for an unknown goal

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps that the verdict needs; none if it is unknown or the theory states it."""
        return () if self.verdict == Verdict.UNKNOWN else self.derivation

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON. The theory is left out, since the caller has it."""
        record: dict[str, Any] = {
            "goal": self.goal,
            "verdict": self.verdict.value,
            "score": self.score,
            "refutation_score": self.refutation_score,
            "statement": self.statement,
            "steps": [dataclasses.asdict(step) for step in self.steps],
        }
        if self.verdict == Verdict.UNKNOWN:
            record["derivation"] = [dataclasses.asdict(step) for step in self.derivation]
        if self.opinion:
            record["opinion"] = self.opinion.value
        if self.unparsed:
            record["unparsed"] = True
        if self.unread:
            record["unread"] = list(self.unread)
        if self.nearest_rule:
            record["nearest_rule"] = dataclasses.asdict(self.nearest_rule)
        if self.limit:
            record["limit"] = self.limit
        if self.conflict:
            record["conflict"] = self.conflict.to_dict()
        if self.trace:
            record["trace"] = [dataclasses.asdict(decision) for decision in self.trace]
        return record

    def __str__(self) -> str:
        return VIEWS["text"](self)

    def _repr_html_(self) -> str:
        return VIEWS["html"](self)


# The package fills this from `rendering`, which depends on these records.
VIEWS: dict[str, Callable[[Proof], str]] = {}


@dataclasses.dataclass(frozen=True)
class Choice:
    """The best of several goals."""

    index: int
    proofs: tuple[Proof, ...]  # one for each choice, in the order given


@dataclasses.dataclass(frozen=True)
class Conflict:
    """Given statements that cannot all be true."""

    statements: tuple[str, ...]
    proofs: tuple[Proof, Proof]  # of two statements that contradict each other


@dataclasses.dataclass(frozen=True)
class Gap:
    """Further facts with which a goal would follow."""

    statement: str  # all of them, as one text
    proof: Proof  # from the theory and those facts
    statements: tuple[str, ...] = ()  # each of them

    def __post_init__(self) -> None:
        object.__setattr__(self, "statements", self.statements or (self.statement,))


class Results(list[Item]):
    """A list that says whether the search behind it ran to its end."""

    complete = True  # false if a limit stopped it, so that there may be more
    limit: str | None = None  # then the option that sets that limit
    unread: tuple[str, ...] = ()


@dataclasses.dataclass(frozen=True)
class Problem:
    """One row of a data set: a single goal, or the choices of a question."""

    theory: tuple[str, ...]
    goals: tuple[str, ...]
    verdict: Verdict | None = None  # the right verdict of a single goal
    steps: tuple[Step, ...] = ()  # a gold proof
    answer: int | None = None  # the provable choice
    hardest: int | None = None  # the wrong choice that the binary task uses
    id: str = ""
    source: str = ""  # "file:line", for messages
    group: str = ""  # figures are also reported for each group, such as a depth
    not_proved: bool = False  # the source says no more, so refuted is as right as unknown
    notation: str = dataclasses.field(default="", compare=False)  # EntailmentBank's gold line
    # The source's own formulas of the statements and then of the goal, if it has them all.
    formulas: tuple[str, ...] = dataclasses.field(default=(), compare=False)

    @property
    def goal(self) -> str:
        """The only goal, or the right choice."""
        return self.goals[self.answer or 0]

    @property
    def leaves(self) -> list[str]:
        """The given statements that the gold proof uses, in order of first use."""
        used = (text for step in self.steps for text in step.premises if text in self.theory)
        return list(dict.fromkeys(used))
