"""LEAP's inference, as in the appendix of the paper (Zhao, Wang, Yu and Mei, 2023).

`infer` is its algorithm "Reasoning (Inference) with Our System", and `plan_ahead` is both "Planning
for Selection" and "Planning for Deduction". `yield from` stands where a model is called, so that
the calls of many searches can be batched. What we add is in `additions/`, wired in by `beam.py`.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

from leap_jax._legacy.paths import old_names
from leap_jax.search.interfaces import Belief, Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender, Path
from leap_jax.search.rollout import log
from leap_jax.search.scheduler import Call, Coroutine


class Subroutines(Protocol):
    def select(self, buffer: Sequence[Path]) -> Coroutine[list[Contender]]:
        """Each path with each of its selections, scored g + u."""

    def deduce(self, selections: Sequence[Contender]) -> Coroutine[list[Contender]]:
        """Each selection with each of its deductions, scored g + v."""

    def keep_best(self, contenders: list[Contender], weight: float) -> Coroutine[list[Contender]]:
        """The B best, after `plan_ahead` has corrected their scores."""

    def verify(self, deductions: Sequence[Contender]) -> Coroutine[list[Path]]:
        """The longer paths, with f raised to the verifier's score of the new deduction."""


def infer(start: Path, system: Subroutines, options: SearchOptions) -> Coroutine[list[Path]]:
    """Grows reasoning paths, a selection and a deduction at each step.

    Args:
        start: The path that has deduced nothing yet.
        system: The paper's subroutines, for one theory and one goal.
        options: Gives `max_steps`, `alpha` and `beta`.

    Returns:
        The last buffer of paths.
    """
    buffer = [start]
    for _ in range(options.max_steps):
        selections = yield from system.select(buffer)
        selections = yield from system.keep_best(selections, options.alpha)
        deductions = yield from system.deduce(selections)
        deductions = yield from system.keep_best(deductions, options.beta)
        if not deductions:
            break
        buffer = yield from system.verify(deductions)
    return buffer


def plan_ahead(
    contenders: Sequence[Contender],
    weight: float,
    score: Callable[[Belief], float] = lambda belief: belief.entailment,
) -> Coroutine[None]:
    """Rolls each contender out, and corrects its score by the best verification reached.

    Args:
        contenders: Selections or deductions. Each gets its roll-out and its correction in place.
        weight: The paper's alpha for selections, and its beta for deductions.
        score: What the verifier's belief about the goal is worth.
    """
    reached = yield Call.ROLL_OUT, [contender.rollout for contender in contenders]
    claims = [
        Claim((text,), contender.rollout.state.goal)
        for contender, texts in zip(contenders, reached, strict=True)
        for text in texts
    ]
    beliefs = iter((yield Call.VERIFY, claims))
    for contender, texts in zip(contenders, reached, strict=True):
        best = max((score(next(beliefs)) for _ in texts), default=0.0)
        contender.reached, contender.reached_score = texts, best
        contender.correction = weight * log(best)


__getattr__ = old_names(__name__)
