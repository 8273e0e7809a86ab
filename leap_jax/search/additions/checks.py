"""Beyond the paper: the verifier checks each step against its own premises."""

from collections.abc import Sequence

from leap_jax._legacy.vetoes import loses_a_condition
from leap_jax.reading.comparisons import mixes_relations
from leap_jax.search.interfaces import Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.scheduler import Call, Coroutine


def checked(steps: Sequence[Claim], options: SearchOptions) -> Coroutine[dict[Claim, float | None]]:
    """The steps that may be taken, with their scores."""
    if not options.check_steps:
        return dict.fromkeys(steps)
    if options.restate and options.check_conditions:
        steps = [step for step in steps if not loses_a_condition(step)]
    if options.check_relations:
        steps = [step for step in steps if not mixes_relations(*step)]
    beliefs = yield Call.VERIFY, steps
    scores = zip(steps, map(options.step_score, beliefs), strict=True)
    return {step: score for step, score in scores if score >= options.min_step}
