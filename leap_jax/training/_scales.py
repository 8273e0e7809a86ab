"""Fits the scales that turn a checkpoint's raw scores into shares of right verdicts."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from leap_jax._assembly import Plugins, combine
from leap_jax._system.iteration import chunks
from leap_jax.checkpoint import Checkpoint
from leap_jax.proof import Problem, Proof, Verdict
from leap_jax.questions._second_opinion import signs
from leap_jax.questions._verdicts import Judge
from leap_jax.search._clauses.trust import Scale, Signs, Trust, match_signs, reading_signs
from leap_jax.search.options import SearchOptions
from leap_jax.search.scheduler import Coroutine

Sample = tuple[Signs, bool]  # and whether the verdict was right
_LOW = {"proved_threshold": 0.5, "refuted_threshold": 0.5, "seek_conflict": False}
_DOUBTFUL_READING = 0.1  # the reader's own chance, below which no sample is taken
# Few dev problems show these faults, so their weights start from what they mean.
_PRIORS = {
    "odds": 0.7,
    "condition failed": -5.0,
    "condition overruled": -5.0,
    "event made general": -6.0,
    "personal": -2.0,
    "words lost in deducing": -1.5,
    "words lost in reading": -1.0,
    "matcher's doubt": -2.0,
}


def fit_trust(checkpoint: Checkpoint, problems: Sequence[Problem]) -> Trust:
    """The scales of readings and matches first, since the third rests on what they leave open."""
    lenient = Scale({"odds": 1.0, "base": float(np.log(1 / _DOUBTFUL_READING - 1))})
    readings, matches = _clause_samples(_with(checkpoint, Trust(lenient)), problems, lenient)
    trust = Trust(fit_scale(readings), fit_scale(matches))
    return trust._replace(
        sentences=fit_scale(_sentence_samples(_with(checkpoint, trust), problems))
    )


def _with(checkpoint: Checkpoint, trust: Trust) -> Checkpoint:
    assert checkpoint.reading
    return dataclasses.replace(
        checkpoint, reading=dataclasses.replace(checkpoint.reading, trust=trust)
    )


def _is_right(problem: Problem, verdict: Verdict) -> bool:
    return verdict == problem.verdict or (problem.not_proved and verdict == Verdict.REFUTED)


def _proofs(checkpoint: Checkpoint, problems: Sequence[Problem]) -> Iterator[Proof]:
    options = SearchOptions.from_keywords(checkpoint.options | _LOW | {"whole_sentences": False})
    engine, intake, _ = combine(checkpoint.models, Plugins(), options, None, checkpoint.reading)
    judge = Judge(engine, intake)
    for chunk in chunks(problems, 128):
        yield from engine.run([judge.decide(intake.theory(p.theory), p.goal, "") for p in chunk])


def _clause_samples(
    checkpoint: Checkpoint, problems: Sequence[Problem], lenient: Scale
) -> tuple[list[Sample], list[Sample]]:
    """A verdict is laid to its weakest match, or if it has none, to its weakest reading."""
    readings: list[Sample] = []
    matches: list[Sample] = []
    for problem, proof in zip(problems, _proofs(checkpoint, problems), strict=True):
        is_right = _is_right(problem, proof.verdict)
        judged = [(s.score or 0.0, s) for s in proof.steps if s.kind == "match" and s.score != 1]
        read = [s.score or 0.0 for s in proof.steps if s.kind == "reading" and s.score != 1]
        if judged:
            score, step = min(judged, key=lambda each: each[0])
            matches.append((match_signs(step.premises[0], step.conclusion, score), is_right))
        elif read:
            found = reading_signs(min(read))
            readings.append((found | {"odds": found["odds"] - lenient.weights["base"]}, is_right))
    return readings, matches


def _sentence_samples(checkpoint: Checkpoint, problems: Sequence[Problem]) -> list[Sample]:
    options = SearchOptions.from_keywords(checkpoint.options | {"seek_conflict": False})
    engine, intake, _ = combine(checkpoint.models, Plugins(), options, None, checkpoint.reading)
    judge = Judge(engine, intake)

    def sample(problem: Problem) -> Coroutine[Sample | None]:
        given = intake.theory(problem.theory)
        inquiry = yield from judge.by_clauses(given, problem.goal)
        if not judge.leaves_room(given, inquiry):
            return None
        outcome = (yield from judge.by_sentences(given, intake.goal(problem.goal))).outcome
        if outcome.verdict == Verdict.UNKNOWN:
            return None
        refutes, nearest = outcome.verdict == Verdict.REFUTED, inquiry.proof.nearest_rule
        finding, claim = outcome.findings[refutes], inquiry.claims[0]
        found = yield from signs(given, finding, claim, nearest, options, refutes=refutes)
        return found, _is_right(problem, outcome.verdict)

    batches = (engine.run([*map(sample, chunk)]) for chunk in chunks(problems, 128))
    return [each for batch in batches for each in batch if each]


def fit_scale(samples: Iterable[Sample], priors: Mapping[str, float] = _PRIORS) -> Scale:
    """Logistic regression by Newton's method, with each weight drawn toward its prior."""
    if not (samples := list(samples)):
        return Scale()
    names = list(samples[0][0])
    x = np.array([[found[name] for name in names] for found, _ in samples], float)
    y = np.array([is_right for _, is_right in samples], float)
    prior = np.array([priors.get(name, 0.0) for name in names])
    pull = np.diag([{"base": 0.01, "odds": 10.0}.get(name, 1.0) for name in names])
    weights = np.zeros(len(names))
    for _ in range(200):
        p = 0.5 + 0.5 * np.tanh(x @ weights / 2)
        slope = x.T @ (p - y) + pull @ (weights - prior)
        weights -= 0.5 * np.linalg.solve((x.T * p * (1 - p)) @ x + pull, slope)
    return Scale(dict(zip(names, np.round(weights, 4).tolist(), strict=True)))
