"""What our options change in the paper's score of a roll-out."""

import math

import pytest

from leap_jax.search.additions._scoring import plan
from leap_jax.search.algorithm import plan_ahead
from leap_jax.search.interfaces import Belief, Rollout, State
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender, Findings, Path

BELIEFS = [Belief(0.2, 0.7), Belief(0.1, 0.0)]


def correction(planner, *options, beliefs=BELIEFS):
    rollout = Rollout(State("goal", ("a", "b")), 2, ("a", "b"), frozenset())
    contender = Contender(Path(0.0, (), {}, frozenset(), Findings()), ("a", "b"), None, rollout)
    planning = planner([contender], 10.0, *options)
    next(planning)
    planning.send([("c", "d")])
    with pytest.raises(StopIteration):
        planning.send(beliefs)
    return contender.correction


def test_the_paper_takes_the_best_entailment():
    assert correction(plan_ahead) == 10 * math.log(0.2)


@pytest.mark.parametrize(
    ("contradiction", "floor", "score"),
    [(False, 0.0, 0.2), (True, 0.0, 0.7), (False, 0.5, 0.5), (True, 0.5, 0.7)],
)
def test_a_refutation_or_the_floor_raises_the_score(contradiction, floor, score):
    options = SearchOptions(use_contradiction=contradiction, rollout_floor=floor)
    assert correction(plan, options) == 10 * math.log(score)


def test_a_correction_is_never_positive():
    assert correction(plan, SearchOptions(), beliefs=[Belief(1.0000001, 0.0)] * 2) == 0
