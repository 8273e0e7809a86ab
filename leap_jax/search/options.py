"""Every option of the search. The command-line flags are made from this one list."""

import dataclasses
import difflib
import math
from collections.abc import Mapping
from typing import Any

from leap_jax.errors import InputError
from leap_jax.search.interfaces import Belief


def _option(default: Any, help: str, *, within: tuple[Any, ...] = ()) -> Any:
    """`within` is a (low, high) range for numbers, or the allowed strings."""
    return dataclasses.field(default=default, metadata={"help": help, "within": within})


_POSITIVE, _NOT_NEGATIVE, _PROBABILITY = (1, math.inf), (0, math.inf), (0, 1)


@dataclasses.dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """Each field is a keyword of `load` and a flag; docs/search.md describes them."""

    planning: bool = _option(True, "Rank candidates by roll-outs; off is the base system.")
    refined: bool = _option(True, "Use System B's verifier, if the checkpoint has one.")
    buffer_size: int = _option(5, "Paths kept at each step.", within=_POSITIVE)
    selections: int = _option(6, "Selections tried for each path.", within=(1, 32))
    top_statements: int = _option(4, "The slot head pairs this many statements.", within=(2, 8))
    deduction_beam: int = _option(5, "Deductions drawn for each selection.", within=(1, 32))
    length_penalty: float = _option(
        0.0, "Divide beam scores by length to this power.", within=(0, 4)
    )
    max_steps: int = _option(20, "The most steps of a search.", within=_POSITIVE)
    rollout_depth: int = _option(2, "Steps looked ahead after a candidate.", within=(0, 16))
    alpha: float = _option(10.0, "Weight of a selection's roll-out.", within=_NOT_NEGATIVE)
    beta: float = _option(0.5, "Weight of a deduction's roll-out.", within=_NOT_NEGATIVE)

    value_function: bool = _option(False, "End each roll-out with the checkpoint's learnt value.")
    switch: float = _option(
        0.0, "Plan only where the learnt switch finds a change this probable.", within=_PROBABILITY
    )

    subgoal_retrieval: bool = _option(
        False, "Show the selector the part of a large theory that the goal's subgoals lead to."
    )
    subgoal_credit: bool = _option(False, "Credit a roll-out for settling a subgoal of the goal.")

    check_steps: bool = _option(True, "Verify each step; the weakest bounds the score.")
    use_contradiction: bool = _option(True, "Seek refutations as well as proofs.")
    verify_theory: bool = _option(True, "Check the given statements against the goal.")
    avoid_repeats: bool = _option(True, "Draw no deduction twice on one path.")
    stop_early: bool = _option(True, "Keep the best finding of any path, and stop once it settles.")
    restate: bool = _option(False, "Have the deducer restate each given statement in plain form.")
    closing_premises: int = _option(
        0, "Last, check this many known statements together against the goal.", within=(0, 3)
    )
    check_relations: bool = _option(
        False, "Refuse a step that relates two things through two different relations to a third."
    )
    check_conditions: bool = _option(
        True, "With restate, refuse a step that joins two rules and loses the word for a class."
    )
    seek_conflict: bool = _option(False, "After a verdict, seek the opposite one too.")
    max_consequences: int = _option(
        100, "The most new statements of a search without a goal.", within=_POSITIVE
    )
    step_odds: float = _option(
        1.0, "Multiplies the odds of a step that the deducer drew.", within=(0.01, 100)
    )
    min_restatement: float = _option(
        0.8, "Keep a statement as written if its restatement scores lower.", within=_PROBABILITY
    )
    min_shown: float = _option(
        0.0, "For an unknown goal, show no step that scores lower.", within=_PROBABILITY
    )
    min_selection: float = _option(0.0, "Skip less probable selections.", within=_PROBABILITY)
    min_step: float = _option(0.0, "Drop checked steps that score lower.", within=_PROBABILITY)
    rollout_floor: float = _option(0.0, "Roll-outs that score lower tie.", within=_PROBABILITY)
    proved_threshold: float = _option(0.5, "The score that counts as proved.", within=_PROBABILITY)
    refuted_threshold: float = _option(
        0.5, "The score that counts as refuted.", within=_PROBABILITY
    )

    clauses: bool = _option(
        True, "Read statements into clauses and follow the goal's subgoals, if there is a reader."
    )
    whole_sentences: bool = _option(True, "If the clauses settle nothing, search the sentences.")
    max_subgoals: int = _option(400, "The most subgoals of one goal.", within=_POSITIVE)
    max_cases: int = _option(
        16, "The most clauses tried both as true and as false.", within=_NOT_NEGATIVE
    )
    match_pairs: bool = _option(
        False, "Have the matcher judge pairs of facts, and pronouns; it must have learnt that."
    )
    max_matches: int = _option(
        80, "The most pairs of a fact and a clause judged for one goal.", within=_NOT_NEGATIVE
    )

    explain: bool = _option(False, "Record every candidate and roll-out in the proof's trace.")
    rollouts: str = _option(
        "auto",
        "Where roll-outs run; auto is host on a CPU, else jit.",
        within=("auto", "host", "jit"),
    )
    prune: bool = _option(True, "Skip host roll-outs that cannot change the ranking.")
    cache_size: int = _option(50_000, "Results remembered for each model.", within=_NOT_NEGATIVE)
    batch_size: int = _option(
        0, "Rows in one model call; 0 suits the platform.", within=_NOT_NEGATIVE
    )
    compiling: str = _option(
        "auto",
        "On a CPU, quick starts sooner and full runs faster; auto moves a busy model to full.",
        within=("auto", "quick", "full"),
    )
    dtype: str = _option("float32", "Precision of the weights.", within=("float32", "bfloat16"))

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value, kind, within = (
                getattr(self, field.name),
                type(field.default),
                field.metadata["within"],
            )
            kinds = (int, float) if kind is float else kind
            if not isinstance(value, kinds) or isinstance(value, bool) != (kind is bool):
                raise InputError(f"{field.name} must be of type {kind.__name__}, not {value!r}")
            if kind is str and value not in within:
                raise InputError(f"{field.name} must be one of {', '.join(within)}, not {value!r}")
            if kind in (int, float) and not (within[0] <= value <= within[1] and value != math.inf):
                upper = "or more" if within[1] == math.inf else f"to {within[1]}"
                raise InputError(f"{field.name} must be {within[0]} {upper}, not {value}")

    def step_score(self, belief: Belief) -> float:
        """The entailment in `belief`, with its odds multiplied by `step_odds`."""
        weighted = self.step_odds * belief.entailment
        return (
            belief.entailment
            if self.step_odds == 1
            else weighted / (weighted + 1 - belief.entailment)
        )

    @property
    def _decisive(self) -> float:
        """The support with which a statement can lead to either verdict."""
        return max(self.proved_threshold, self.refuted_threshold)

    @property
    def _follows_subgoals(self) -> bool:
        """Whether the search over sentences does, for which it needs a reader."""
        return self.subgoal_retrieval or (self.subgoal_credit and self.planning)

    def progress(self, belief: Belief) -> float:
        """How far `belief` goes to settle the goal."""
        return max(belief) if self.use_contradiction else belief.entailment

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "SearchOptions":
        """The options with these `keywords`. Raises InputError for an unknown or invalid one."""
        names = [field.name for field in dataclasses.fields(cls)]
        for name in keywords.keys() - names:
            hint = "".join(
                f"; did you mean {n!r}?" for n in difflib.get_close_matches(name, names, 1)
            )
            raise InputError(f"there is no search option {name!r}{hint}")
        return cls(**keywords)


# The search exactly as the paper has it.
PAPER: dict[str, Any] = {
    "buffer_size": 5,
    "selections": 6,
    "top_statements": 4,
    "deduction_beam": 5,
    "max_steps": 20,
    "rollout_depth": 2,
    "alpha": 10.0,
    "beta": 0.5,
    "value_function": False,
    "switch": 0.0,
    "subgoal_retrieval": False,
    "subgoal_credit": False,
    "check_steps": False,
    "use_contradiction": False,
    "verify_theory": False,
    "avoid_repeats": False,
    "stop_early": False,
    "clauses": False,
    "restate": False,
    "closing_premises": 0,
    "check_relations": False,
    "seek_conflict": False,
    "min_shown": 0.0,
    "min_selection": 0.0,
    "min_step": 0.0,
    "rollout_floor": 0.0,
}
