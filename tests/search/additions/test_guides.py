"""The value function and the switch, on models whose best choice is known."""

import pytest

from leap_jax.errors import InputError
from leap_jax.search.additions.guides import Guides
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions
from tests.support.toys import ArbitraryModels, TableModels, engine

# The selector prefers a dead end, and the goal lies two steps down the other way.
MODELS = TableModels(
    {"a & b": (0.6, "dead"), "a & c": (0.3, "gold ore"), "gold ore & d": (0.9, "gold")}
)
GOAL_WORDS = (0, 0, 0, 0, 0, 0, 8, 0, -4)  # values a statement by the goal's words in it


def first_step(switch_bias=0.0, **options):
    guides = Guides(GOAL_WORDS, (0, 0, 0, 0, 0, 0, switch_bias))
    settings = SearchOptions(buffer_size=1, max_steps=1, deduction_beam=1, **options)
    search = Engine(MODELS, MODELS, MODELS, settings, guides=guides)
    return search.search([(Theory("abcd"), "gold")])[0].path


def test_a_value_sees_what_a_roll_out_that_is_too_short_cannot():
    assert first_step(rollout_depth=0) == ("dead",)
    assert first_step(rollout_depth=0, value_function=True) == ("gold ore",)


def test_the_switch_plans_only_where_it_expects_a_change():
    assert first_step(switch=0.5, rollout_depth=1, switch_bias=3) == ("gold ore",)
    assert first_step(switch=0.5, rollout_depth=1, switch_bias=-3) == ("dead",)


def test_without_guides_their_options_are_refused():
    with pytest.raises(InputError, match="stage guides"):
        engine(MODELS, switch=0.5)


@pytest.mark.parametrize("seed", range(5))
def test_a_greedy_search_saves_calls_and_keeps_its_result(seed):
    settings = {"planning": False, "buffer_size": 1, "deduction_beam": 1, "stop_early": False}
    short, full = (
        engine(ArbitraryModels(seed), prune=prune, **settings) for prune in (True, False)
    )
    first, second = (each.search([(Theory("abcde"), "goal")])[0] for each in (short, full))
    assert (first.path, first.findings.proof.score) == (second.path, second.findings.proof.score)
    assert short.models.calls()["verify"]["made"] < full.models.calls()["verify"]["made"]
