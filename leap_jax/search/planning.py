"""Ranks candidates by what their roll-outs reach (System A)."""

import dataclasses
from collections.abc import Sequence

from leap_jax.proof import Candidate, Decision
from leap_jax.search.interfaces import Claim, Premises, Rollout
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Path
from leap_jax.search.rollout import log
from leap_jax.search.scheduler import Call, Coroutine


@dataclasses.dataclass(slots=True)
class Option:
    """A selection or a deduction that competes for a place in the buffer."""

    path: Path  # its score includes this option's own, but no look-ahead yet
    premises: Premises
    conclusion: str | None
    rollout: Rollout
    correction: float = 0.0
    reached: tuple[str, ...] = ()
    reached_score: float | None = None

    @property
    def planned_score(self) -> float:
        return self.path.score + self.correction


def choose(
    options: Sequence[Option], weight: float, settings: SearchOptions, *, prune: bool
) -> Coroutine[list[Option]]:
    """The options that stay in the buffer, best first; earlier ones win ties."""
    size = settings.buffer_size
    if not (settings.planning and settings.rollout_depth and weight):
        return _best(options, size)
    if not prune:
        yield from _look_ahead(options, weight, settings)
        return _best(options, size)
    # A correction is never positive, so an option that already trails the buffer stays out.
    pending = _best(options, len(options))
    scores: list[float] = []
    while pending:
        wave, pending = pending[:size], pending[size:]
        yield from _look_ahead(wave, weight, settings)
        scores = sorted(scores + [option.planned_score for option in wave], reverse=True)[:size]
        pending = [option for option in pending if option.path.score >= scores[-1]]
    return _best(options, size)


def _best(options: Sequence[Option], count: int) -> list[Option]:
    return sorted(options, key=lambda option: -option.planned_score)[:count]


def _look_ahead(
    options: Sequence[Option], weight: float, settings: SearchOptions
) -> Coroutine[None]:
    reached = yield Call.ROLL_OUT, [option.rollout for option in options]
    claims = [
        Claim((text,), option.rollout.state.goal)
        for option, texts in zip(options, reached, strict=True)
        for text in texts
    ]
    beliefs = iter((yield Call.VERIFY, claims))
    for option, texts in zip(options, reached, strict=True):
        own = [next(beliefs) for _ in texts]
        scores = [
            max(belief) if settings.use_contradiction else belief.entailment for belief in own
        ]
        option.reached, option.reached_score = texts, max(scores, default=0.0)
        option.correction = weight * log(min(1, max(option.reached_score, settings.rollout_floor)))


def record(step: int, kind: str, options: Sequence[Option], kept: Sequence[Option]) -> Decision:
    candidates = tuple(
        Candidate(
            premises=option.premises,
            conclusion=option.conclusion,
            score=option.path.score,
            planned_score=option.planned_score,
            rollout=option.reached,
            rollout_score=option.reached_score,
            kept=any(option is other for other in kept),
        )
        for option in _best(options, len(options))
    )
    return Decision(step, kind, candidates)
