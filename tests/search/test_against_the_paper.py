"""The search against a line-by-line transcription of the paper's algorithms.

One reading is ours: a selection's roll-out is scored on its own deduction too.
"""

import math

import pytest

from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Claim, State
from leap_jax.search.options import PAPER, SearchOptions
from leap_jax.search.rollout import HostPlanner
from tests.support.toys import ArbitraryModels, TableModels, engine, search

THEORY = ("a", "b", "c", "d")
SETTINGS = PAPER | {"max_steps": 4}


def paper_inference(models, theory, goal, *, depth, buffer_size, max_steps, alpha=10, beta=0.5):
    def select(known):
        ranked = models.select([State(goal, known)])[0][:6]
        return [(u, tuple(known[index] for index in indices)) for u, indices in ranked]

    def deduce(premises):
        return models.deduce([premises], 5)[0]

    def verify(statement):
        return models.verify([Claim((statement,), goal)])[0].entailment

    def roll_out(known, best):
        for _ in range(depth):
            known += (deduce(select(known)[0][1])[0].text,)
            best = max(best, verify(known[-1]))
        return math.log(best)

    def plan_selection(known, premises):
        first = deduce(premises)[0].text
        return alpha * roll_out((*known, first), verify(first)) if depth else 0

    def plan_deduction(known, text):
        return beta * roll_out((*known, text), 0) if depth else 0

    def keep(candidates):
        return sorted(candidates, key=lambda candidate: -candidate[0])[:buffer_size]

    buffer = [(0.0, theory, 0.0)]
    for _ in range(max_steps):
        selected = keep(
            (g + u + plan_selection(known, premises), known, f, premises)
            for g, known, f in buffer
            for u, premises in select(known)
        )
        buffer = keep(
            (g + v + plan_deduction(known, text), (*known, text), max(f, verify(text)))
            for g, known, f, premises in selected
            for v, text in deduce(premises)
        )
    _, known, f = max(buffer, key=lambda path: path[2])
    return known[len(theory) :], f


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("depth", "buffer_size"), [(0, 5), (2, 5), (1, 2), (3, 1)])
def test_same_path_and_score(seed, depth, buffer_size):
    models = ArbitraryModels(seed)
    options = SETTINGS | {"planning": depth > 0, "rollout_depth": depth, "buffer_size": buffer_size}
    outcome = search(models, THEORY, "goal", **options)
    expected = paper_inference(
        models, THEORY, "goal", depth=depth, buffer_size=buffer_size, max_steps=4
    )
    assert (outcome.path, outcome.findings.proof.score) == expected


def test_a_case_that_only_planning_solves():
    lure = {"a & b": (0.9, "lure"), "lure & a": (0.9, "further"), "further & a": (0.9, "lost")}
    models = TableModels(lure | {"c & d": (0.1, "middle"), "middle & d": (0.95, "goal")})
    options = PAPER | {"buffer_size": 1, "max_steps": 3}
    assert search(models, THEORY, "goal", **options, planning=False).verdict == "unknown"
    planned = search(models, THEORY, "goal", **options)
    assert [step.conclusion for step in planned.findings.proof.node.derivation()] == [
        "middle",
        "goal",
    ]


def summary(outcome):
    return outcome.path, outcome.verdict, [(f.score, f.node.derivation()) for f in outcome.findings]


@pytest.mark.parametrize("settings", [SETTINGS, {"max_steps": 4, "proved_threshold": 0.99}])
@pytest.mark.parametrize(
    "saving", [{"prune": True}, {"cache_size": 9}, {"cache_size": 9999}, {"explain": True}]
)
def test_each_saving_gives_the_plain_result(settings, saving):
    plain = settings | {"prune": False, "cache_size": 0}
    for models in map(ArbitraryModels, range(4)):
        expected = search(models, THEORY, "goal", **plain)
        assert summary(search(models, THEORY, "goal", **plain | saving)) == summary(expected)


def test_each_saving_spares_calls():
    def made(**options):
        searcher = engine(ArbitraryModels(0), **SETTINGS, **options)
        searcher.search([(Theory(THEORY), "goal")])
        return sum(calls["made"] for calls in searcher.models.calls().values())

    assert made() < made(cache_size=0) < made(cache_size=0, prune=False)


def test_a_result_ignores_what_it_is_batched_with():
    problems = [(Theory(THEORY[: 2 + n % 3]), f"goal {n}") for n in range(6)]
    together = engine(ArbitraryModels(0), **SETTINGS).search(problems)
    alone = [engine(ArbitraryModels(0), **SETTINGS).search([problem])[0] for problem in problems]
    assert list(map(summary, together)) == list(map(summary, alone))


def test_a_planner_gets_all_roll_outs_of_all_problems_in_one_call():
    models, options, calls = ArbitraryModels(0), SearchOptions(**SETTINGS), []

    class Recorder:
        def roll_out(self, rollouts):
            calls.append({rollout.state.goal for rollout in rollouts})
            return HostPlanner(models, models, options).roll_out(rollouts)

    problems = [(Theory(THEORY), goal) for goal in "xyz"]
    Engine(models, models, models, options, Recorder()).search(problems)
    assert calls == [set("xyz")] * 2 * options.max_steps
