"""A reasoner over clauses that has no weights, for rules written in brackets."""

import itertools
import re

from leap_jax.reading import _quantities
from leap_jax.reading._forms import spelt_out
from leap_jax.reading.intake import Intake
from leap_jax.reasoner import Reasoner
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Belief, Deduction, Selection
from leap_jax.search.options import SearchOptions


def _applied(rule, fact):
    """What is left of a rule once one of its conditions holds."""
    if not (found := re.fullmatch(r"if (.+), then (.+)", rule)):
        return None
    conditions = found[1].split(" and ")
    if fact not in conditions:
        return None
    conditions.remove(fact)
    return f"if {' and '.join(conditions)}, then {found[2]}" if conditions else found[2]


def _conclusion(one, other):
    return _applied(one, other) or _applied(other, one)


class ExactModels:
    """Applies a rule to one condition at a time, and matches nothing but numbers."""

    capacity = 50

    def select(self, states):
        def ranking(known):
            for pair in itertools.combinations(range(len(known)), 2):
                new = _conclusion(*(known[index] for index in pair))
                if new and new not in known:
                    yield Selection(-len(new) / 1000, pair)

        return [sorted(ranking(state.statements), reverse=True) for state in states]

    def deduce(self, selections, count):
        return [[Deduction(0.0, _conclusion(*premises))] for premises in selections]

    def verify(self, claims):
        return [Belief(float(len(given) > 1 or given == (text,)), 0.0) for given, text in claims]

    def read(self, sentences):
        return [("=", 1.0)] * len(sentences)

    def match(self, pairs):
        return [self._compare(*map(spelt_out, pair)) for pair in pairs]

    def _compare(self, fact, clause):
        stated, required = _quantities.find(fact), _quantities.find(clause)
        if not (stated and required and fact[:2] == clause[:2]) or "not" in fact + clause:
            return Belief(0.0, 0.0)
        relation, _ = _quantities.compare(stated[0], required[0]) or ("", 0)
        return Belief(0.95 * (relation == "inside"), 0.95 * (relation == "outside"))


def exact_reasoner(**options):
    models = ExactModels()
    options = {"planning": False, "whole_sentences": False, "seek_conflict": True} | options
    clauses = ClauseModels(models, models.match)
    engine = Engine(models, models, models, SearchOptions(**options), clause_models=clauses)
    return Reasoner(engine, Intake([], fold_case=False, shelve=True))
