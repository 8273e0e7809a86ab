"""Fits the scales that turn a checkpoint's raw scores into shares of right verdicts."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from leap_jax._assembly import Plugins, combine, search_options
from leap_jax._system.iteration import chunks
from leap_jax.checkpoint import Checkpoint
from leap_jax.proof import Problem, Verdict
from leap_jax.questions._second_opinion import is_overruled
from leap_jax.questions._signs import signs
from leap_jax.questions._verdicts import Judge
from leap_jax.reading.intake import Intake
from leap_jax.search._clauses.trust import Scale, Signs, Trust, match_signs, reading_signs
from leap_jax.search.engine import Engine
from leap_jax.search.scheduler import Coroutine

Sample = tuple[Signs, bool]  # and whether the verdict was right
_DOUBTFUL_READING = 0.1  # the reader's own chance, below which no sample is taken
# Dev problems show too few of these faults to set their weights, so each is held near a prior.
_PRIORS = {
    "odds": 0.3,
    "only the subject shared": -1.0,
    "amounts disagree": -3.0,
    "not yet so": -4.0,
    "hedge lost": -1.5,
    "alternative left open": -1.0,
    "words reordered": -1.0,
    "further links": -0.7,
    "personal": -1.5,
    "long sentence": -2.0,
    "words lost in deducing": -2.0,
    "words lost in reading": -1.0,
    "matcher's doubt": -2.5,
    "doubt of the whole": -2.5,
    "conditions unaccounted": -1.5,
    "rules all read": -1.0,
    "modal lost": -2.0,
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


def _judge(checkpoint: Checkpoint, **changes: object) -> tuple[Engine, Intake, Judge]:
    changes |= {"seek_conflict": False, "compiling": "full"}
    options = search_options(checkpoint.options, checkpoint.reading, changes)
    engine, intake, _ = combine(checkpoint.models, Plugins(), options, None, checkpoint.reading)
    return engine, intake, Judge(engine, intake)


def _clause_samples(
    checkpoint: Checkpoint, problems: Sequence[Problem], lenient: Scale
) -> tuple[list[Sample], list[Sample]]:
    """A verdict is laid to its weakest match, or if it has none, to its weakest reading."""
    engine, intake, judge = _judge(checkpoint, proved_threshold=0.5, refuted_threshold=0.5)
    readings: list[Sample] = []
    matches: list[Sample] = []
    for chunk in chunks(problems, 128):
        inquiries = engine.run([judge.by_clauses(intake.theory(p.theory), p.goal) for p in chunk])
        for problem, (proof, pursuit, _) in zip(chunk, inquiries, strict=True):
            is_right = _is_right(problem, proof.verdict)
            scores = {step.score for step in proof.steps if step.kind == "match"}
            judged = [
                (score, pair, bool(denies))
                for pair, belief in pursuit.beliefs.items()
                for denies, score in enumerate(belief)
                if score in scores
            ]
            read = [step.score for step in proof.steps if step.kind == "reading" and step.score]
            if judged:
                score, pair, denies = min(judged)
                matches.append((match_signs(*pair, score, denies=denies), is_right))
            elif read:
                found = reading_signs(min(read))
                readings.append(
                    (found | {"odds": found["odds"] - lenient.weights["base"]}, is_right)
                )
    return readings, matches


def _sentence_samples(checkpoint: Checkpoint, problems: Sequence[Problem]) -> list[Sample]:
    engine, intake, judge = _judge(checkpoint)
    options = engine.options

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
        assert finding.node
        if (yield from is_overruled(given, finding.node, claim, nearest, options)):
            return None
        found = yield from signs(given, finding, claim, options, refutes=refutes)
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
    pull = np.diag([0.01 if name == "base" else 10.0 if name in priors else 1.0 for name in names])
    weights = np.zeros(len(names))
    for _ in range(200):
        p = 0.5 + 0.5 * np.tanh(x @ weights / 2)
        slope = x.T @ (p - y) + pull @ (weights - prior)
        weights -= 0.5 * np.linalg.solve((x.T * p * (1 - p)) @ x + pull, slope)
    return Scale(dict(zip(names, np.round(weights, 4).tolist(), strict=True)))
