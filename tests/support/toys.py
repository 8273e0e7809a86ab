"""Models without weights, whose right answers are known."""

import itertools
import math
import random

from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Belief, Deduction, Selection
from leap_jax.search.options import SearchOptions


class ArbitraryModels:
    """Every answer is an arbitrary function of its question, over a few words that recur."""

    capacity = 50

    def __init__(self, seed):
        self.seed = seed

    def _rng(self, *question):
        return random.Random(repr((self.seed, question)))

    def select(self, states):
        rankings = []
        for goal, statements in states:
            rng = self._rng(goal, tuple(statements))
            pairs = itertools.combinations(range(len(statements)), 2)
            scored = [Selection(-20 * rng.random(), pair) for pair in pairs]
            rankings.append(sorted(scored, reverse=True)[:8])
        return rankings

    def deduce(self, selections, count):
        beams = []
        for premises in selections:
            rng = self._rng(tuple(premises))
            scores = sorted((-3 * rng.random() for _ in range(5)), reverse=True)
            texts = [f"word {number}" for number in rng.sample(range(40), 5)]
            beams.append(list(map(Deduction, scores, texts))[:count])
        return beams

    def verify(self, claims):
        draws = [self._rng(tuple(premises), text).random() for premises, text in claims]
        return [Belief(draw, (1 - draw) / 2) for draw in draws]


class TableModels:
    """`steps` maps two premises to (the selector's probability, the conclusion).

    "not X" contradicts X, and the verifier believes every step except those in `doubted`.
    """

    capacity = 50

    def __init__(self, steps, doubted=()):
        self._steps = {frozenset(premises.split(" & ")): step for premises, step in steps.items()}
        self._doubted = dict(doubted)

    def select(self, states):
        def ranking(statements):
            for pair in itertools.combinations(range(len(statements)), 2):
                step = self._steps.get(frozenset(statements[index] for index in pair))
                if step:
                    yield Selection(math.log(step[0]), pair)

        return [sorted(ranking(state.statements), reverse=True) for state in states]

    def deduce(self, selections, count):
        return [[Deduction(0.0, self._steps[frozenset(premises)][1])] for premises in selections]

    def verify(self, claims):
        return [
            Belief(self._doubted.get(text, 1.0), 0.0)
            if len(premises) > 1
            else Belief(
                0.99 if premises == (text,) else 0.01, 0.99 * (premises[0] == f"not {text}")
            )
            for premises, text in claims
        ]


def engine(models, **options):
    return Engine(models, models, models, SearchOptions(**options))


def search(models, theory, goal, **options):
    return engine(models, **options).search([(Theory(theory), goal)])[0]
