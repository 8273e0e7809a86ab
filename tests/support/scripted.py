"""A reasoner over clauses whose reader and matcher follow a script."""

import dataclasses
import itertools

from leap_jax.reading.intake import Intake
from leap_jax.reasoner import Reasoner
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Belief, Deduction, Selection
from leap_jax.search.options import SearchOptions


class Script:
    """Sentences that it does not list are plain, and pairs that it does not list are unrelated."""

    def __init__(self, readings=(), matches=()):
        self._readings, self._matches = dict(readings), dict(matches)
        self.sentences, self.pairs = [], []

    def read(self, sentences):
        self.sentences += sentences
        found = (self._readings.get(sentence, "=") for sentence in sentences)
        return [each if isinstance(each, tuple) else (each, 1.0) for each in found]

    def match(self, pairs):
        self.pairs += pairs
        return [Belief(*self._matches.get(pair, (0.0, 0.0))) for pair in pairs]


def _opposite(literal):
    return literal.replace(" not", "") if " not" in literal else literal.replace(" is", " is not")


def _alternatives(text):
    conditions, _, results = text.removeprefix("if ").rpartition(", then ")
    return [*(_opposite(c) for c in conditions.split(" and ") if c), *results.split(" or ")]


def _resolvent(one, other):
    for rule, fact in ((_alternatives(one), other), (_alternatives(other), one)):
        if _opposite(fact) in rule:
            return " or ".join(each for each in rule if each != _opposite(fact))
    return None


class Resolution:
    """Selects, deduces and verifies by unit resolution over sentences like "ann is not red"."""

    capacity = 50

    def select(self, states):
        def ranking(known):
            for pair in itertools.combinations(range(len(known)), 2):
                new = _resolvent(*(known[index] for index in pair))
                if new and new not in known:
                    yield Selection(-len(new) / 1000, pair)

        return [sorted(ranking(state.statements), reverse=True)[:1] for state in states]

    def deduce(self, selections, count):
        return [[Deduction(0.0, _resolvent(*premises))] for premises in selections]

    def verify(self, claims):
        return [Belief(float(len(given) > 1 or given == (text,)), 0.0) for given, text in claims]


def scripted(script=None, *, reader=None, searching_as=None, **options):
    """`searching_as` is a reasoner that lends its three models and its options."""
    script = script or Script()
    models, guides, base = Resolution(), None, SearchOptions(planning=False)
    if searching_as:
        lent = searching_as._engine
        models, guides, base = lent.models, lent.guides, lent.options
    settings = dataclasses.replace(base, **{"whole_sentences": False} | options)
    clauses = ClauseModels(reader or script, script.match)
    engine = Engine(models, models, models, settings, guides=guides, clause_models=clauses)
    return Reasoner(engine, Intake([], fold_case=False, shelve=True))
