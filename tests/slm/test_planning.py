"""The jitted planner, and the shapes that it and the other models are compiled for."""

import random

import numpy as np
import pytest

from leap_jax import checkpoint
from leap_jax.lessons.english.lessons import Teacher
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.reading.normal_form import fold
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Claim, Rollout, State
from leap_jax.search.options import PAPER, SearchOptions
from leap_jax.search.rollout import HostPlanner
from leap_jax.slm.batching import Runner
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.inputs import bucket
from leap_jax.slm.model import Builder
from leap_jax.slm.planning import JittedPlanner
from leap_jax.slm.selectors import LinkingSelector, PromptedSelector
from leap_jax.slm.verifier import PromptedVerifier


@pytest.fixture(scope="module")
def models():
    return checkpoint.restore(checkpoint.locate(None)).models


def small_states(count):
    teacher = Teacher(Phrasebook(checkpoint.starter_lexicon()), random.Random(0))
    problems = (teacher.problem()[0] for _ in range(10 * count))
    states = [State(fold(p.goal), tuple(dict.fromkeys(map(fold, p.theory)))) for p in problems]
    return [
        state
        for state in states
        if 5 <= len(state.statements) <= 12 and max(map(len, state.statements)) < 90
    ][:count]


@pytest.mark.parametrize("settings", [PAPER, {"min_selection": 0.02}], ids=["paper", "ours"])
def test_jitted_and_host_roll_outs_agree_on_one_compilation(models, settings):
    options, runner = SearchOptions(**settings), Runner()
    deducer = PromptedDeducer(models["deducer"], Runner(), options)
    host = HostPlanner(LinkingSelector(models["selector"], Runner(), options), deducer, options)
    jitted = JittedPlanner(models["selector"], models["deducer"], deducer, runner, options)
    rollouts = []
    for state in small_states(8):
        pair = state.statements[:2]
        rollouts += [Rollout(state, 3), Rollout(state, 3, pair)]
        rollouts += [Rollout(state, 3, (), frozenset([frozenset(pair)]))]
    expected = host.roll_out(rollouts)
    assert jitted.roll_out(rollouts) == expected
    assert jitted.roll_out(rollouts[4:5]) == expected[4:5]
    assert {len(deductions) for deductions in expected} > {3}
    # One program and one round trip for each problem, however many roll-outs and steps it has.
    # What has been rolled out already takes none.
    assert (runner.compilations(), runner.round_trips()) == (1, 8)
    # What the planner ranked, the search does not rank again.
    asking, state = Runner(), rollouts[0].state
    linker = LinkingSelector(models["selector"], asking, options)
    verifier = PromptedVerifier(models["verifier"], asking, refined=True)
    (shared,) = Engine(linker, jitted.deducer, verifier, options, jitted).models.select([state])
    assert asking.round_trips() == 0
    (own,) = linker.select([state])
    assert [s.score for s in shared] == pytest.approx([s.score for s in own], abs=1e-3)
    # What the planner decoded, the search does not decode again.
    pair = rollouts[1].first
    assert jitted.deducer.deduce([pair], 1)[0][0].text == deducer.deduce([pair], 1)[0][0].text
    assert pair[1] in jitted.deducer.by_first[pair[0]]


class Numerals:
    """Writes any token sequence as text that reads back the same, which random weights need."""

    end_id, cls_id, stop_ids, folds_case = 1, 0, (999,), False

    def encode(self, text):
        return [int(word) for word in text.split()]

    def decode(self, ids, sources=()):
        return " ".join(map(str, ids))


def test_they_agree_for_the_papers_prompted_t5s(hub):
    builder, options = Builder(), SearchOptions(**PAPER)
    selecting, deducing, _ = (builder.fresh(c, 3) for c in builder.prompted_configs(*hub))
    selecting.tokenizer = deducing.tokenizer = numerals = Numerals()
    numerals.stop_ids = (3,)
    deducer = PromptedDeducer(deducing, Runner(), options)
    host = HostPlanner(PromptedSelector(selecting, Runner(), options), deducer, options)
    jitted = JittedPlanner(selecting, deducing, deducer, Runner(), options)
    rows = np.random.default_rng(0).integers(4, 70, (8, 6, 3)).tolist()
    states = [
        State(goal, tuple(rest))
        for goal, *rest in ([numerals.decode(r) for r in row] for row in rows)
    ]
    rollouts = [Rollout(state, 2) for state in states]
    expected = host.roll_out(rollouts)
    assert jitted.roll_out(rollouts) == expected
    assert len(set(expected)) > 1


def test_the_deducer_copies_words_from_text_that_is_not_yet_in_normal_form(models):
    deducer = PromptedDeducer(models["deducer"], Runner(), SearchOptions())
    assert deducer.deduce([("Zorbo is a dog.", "Dogs bark.")], 1)[0][0].text == "zorbo barks"


def test_cached_links_give_the_ranking_of_fresh_ones(models):
    cached = LinkingSelector(models["selector"], Runner(), SearchOptions())
    fresh = LinkingSelector(models["selector"], Runner(), SearchOptions(cache_size=0))
    states = small_states(4)
    cached.select([State(goal, statements[:-1]) for goal, statements in states])
    assert cached.select(states) == fresh.select(states)


def test_any_number_and_length_of_inputs_takes_a_few_shapes(models):
    runner = Runner(batch_size=3)
    verifier = PromptedVerifier(models["verifier"], runner, refined=True)
    claims = [Claim(("cat " * length,), "cats purr") for length in range(1, 23)]
    together = verifier.verify(claims)
    assert [verifier.verify([claim])[0] for claim in claims] == together
    assert runner.compilations() == 2
    assert len({bucket(size) for size in range(1, 8193)}) == 19
