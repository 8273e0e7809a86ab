"""Beyond the paper: a roll-out may score by refuting the goal, and poor roll-outs tie."""

from collections.abc import Sequence

from leap_jax.search.algorithm import plan_ahead
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender
from leap_jax.search.rollout import log
from leap_jax.search.scheduler import Coroutine


def plan(contenders: Sequence[Contender], weight: float, options: SearchOptions) -> Coroutine[None]:
    """The paper's planning, under `use_contradiction` and `rollout_floor`.

    Args:
        contenders: Selections or deductions. Each gets its roll-out and its correction in place.
        weight: The paper's alpha for selections, and its beta for deductions.
        options: The options of the search.
    """
    yield from plan_ahead(contenders, weight, options.progress)
    lowest = weight * log(options.rollout_floor)
    for contender in contenders:
        # Pruning counts on a correction never being positive, whatever a verifier rounds to.
        contender.correction = min(0.0, max(contender.correction, lowest))
