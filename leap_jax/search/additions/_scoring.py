"""Beyond the paper: a roll-out may score by a refutation or a subgoal, and poor ones tie."""

from collections.abc import Sequence

from leap_jax.search.additions._subgoals import Subgoals
from leap_jax.search.algorithm import plan_ahead
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender
from leap_jax.search.rollout import log
from leap_jax.search.scheduler import Coroutine


def plan(
    contenders: Sequence[Contender],
    weight: float,
    options: SearchOptions,
    subgoals: Subgoals | None = None,
) -> Coroutine[None]:
    """The paper's planning, under `use_contradiction` and `rollout_floor`.

    Args:
        contenders: Selections or deductions. Each gets its roll-out and its correction in place.
        weight: The paper's alpha for selections, and its beta for deductions.
        options: The options of the search.
        subgoals: If given, a roll-out that settles one scores between the floor and 1.
    """
    yield from plan_ahead(contenders, weight, options.progress)
    floor = options.rollout_floor
    for contender in contenders:
        least = floor + (1 - floor) * _worth(contender, subgoals) if subgoals else floor
        if least > floor:
            contender.reached_score = max(contender.reached_score or 0.0, least)
        # Pruning counts on a correction never being positive, whatever a verifier rounds to.
        contender.correction = min(0.0, max(contender.correction, weight * log(least)))


def _worth(contender: Contender, subgoals: Subgoals) -> float:
    """A deduction counts beside its roll-out, as a selection's own deduction does."""
    before, drawn = contender.path.deductions, contender.reached
    if contender.conclusion is not None:
        before, drawn = before[:-1], (contender.conclusion, *drawn)
    return subgoals.worth(before, drawn)
