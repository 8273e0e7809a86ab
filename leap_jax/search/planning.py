"""Keeps the best contenders, rolling out only those that can still be among them."""

from collections.abc import Sequence

from leap_jax.proof import Candidate, Decision
from leap_jax.search.additions._scoring import plan
from leap_jax.search.additions._subgoals import Subgoals
from leap_jax.search.additions.guides import Guides
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender
from leap_jax.search.scheduler import Coroutine

Option = Contender  # its former name


def choose(
    options: Sequence[Contender],
    weight: float,
    settings: SearchOptions,
    *,
    prune: bool,
    guides: Guides | None = None,
    subgoals: Subgoals | None = None,
) -> Coroutine[list[Contender]]:
    """The contenders that stay in the buffer, best first; earlier ones win ties."""

    def look_ahead(contenders: Sequence[Contender]) -> Coroutine[None]:
        yield from plan(contenders, weight, settings, subgoals)
        if guides and settings.value_function:
            yield from guides.end_with_value(contenders, weight, settings)

    size = settings.buffer_size
    if not (settings.planning and (settings.rollout_depth or settings.value_function) and weight):
        return _best(options, size)
    if guides and settings.switch and (len(options) < 2 or guides.doubt(options) < settings.switch):
        return _best(options, size)
    if size == len(options) == 1 and not settings.explain and settings.prune:
        return list(options)
    if not prune:
        yield from look_ahead(options)
        return _best(options, size)
    # A correction is never positive, so a contender that already trails the buffer stays out.
    pending = _best(options, len(options))
    scores: list[float] = []
    while pending:
        wave, pending = pending[:size], pending[size:]
        yield from look_ahead(wave)
        scores = sorted(scores + [contender.planned_score for contender in wave], reverse=True)[
            :size
        ]
        pending = [contender for contender in pending if contender.path.score >= scores[-1]]
    return _best(options, size)


def _best(options: Sequence[Contender], count: int) -> list[Contender]:
    return sorted(options, key=lambda contender: -contender.planned_score)[:count]


def record(
    step: int, kind: str, options: Sequence[Contender], kept: Sequence[Contender]
) -> Decision:
    candidates = tuple(
        Candidate(
            premises=contender.premises,
            conclusion=contender.conclusion,
            score=contender.path.score,
            planned_score=contender.planned_score,
            rollout=contender.reached,
            rollout_score=contender.reached_score,
            kept=any(contender is other for other in kept),
        )
        for contender in _best(options, len(options))
    )
    return Decision(step, kind, candidates)
