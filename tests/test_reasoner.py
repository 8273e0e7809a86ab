"""The public contract, on the shipped starter."""

import collections
import dataclasses
import random

import pytest

import leap_jax
from leap_jax import checkpoint
from leap_jax._legacy.curriculum.world import generate_world
from leap_jax.reading.intake import Intake
from leap_jax.reasoner import best_choice
from leap_jax.slm.hub_tokenizer import HubTokenizer
from tests.support import KINGS

CHAIN = ["Rex is a wug.", "Wugs are daxes.", "Every dax is a fep.", "Feps are not shy."]


@pytest.fixture(scope="module")
def generated():
    return [generate_world(random.Random(f"contract {n}")).problem() for n in range(24)]


def test_a_proof(starter):
    proof = starter.prove(CHAIN[:3], "Rex is a fep.")
    assert proof.verdict == "proved" == leap_jax.Verdict.PROVED
    assert 0.8 < proof.score <= 1
    assert [(set(step.premises), step.conclusion) for step in proof.steps] == [
        ({"Rex is a wug.", "Wugs are daxes."}, "Rex is a dax."),
        ({"Rex is a dax.", "Every dax is a fep."}, "Rex is a fep."),
    ]


@pytest.mark.parametrize(
    ("theory", "goal", "verdict", "steps"),
    [
        (KINGS, "John is evil.", "proved", 2),
        (" ".join(KINGS * 2), "john is evil", "proved", 2),
        (CHAIN, "Rex is shy.", "refuted", 3),
        (CHAIN, "Tom isn’t shy.", "unknown", 0),
        (CHAIN[:1] + CHAIN[2:], "Rex is not shy.", "unknown", 0),
        (["Cats are animals.", "Rex is an animal."], "Rex is a cat.", "unknown", 0),
        (["Cats purr."], "Cats purr.", "proved", 0),
        (["Cats purr."], "Dogs purr.", "unknown", 0),
    ],
)
def test_verdicts(starter, theory, goal, verdict, steps):
    proof = starter.prove(theory, goal)
    assert (proof.verdict, len(proof.steps)) == (verdict, steps)


def test_generated_problems_get_sound_proofs_whatever_they_are_batched_with(starter, generated):
    proofs = starter.prove_many((problem.theory, problem.goal) for problem in generated)
    # This generator also writes "you" for everyone, which the starter takes for one person.
    assert sum(p.verdict == q.verdict for p, q in zip(proofs, generated, strict=True)) >= 19
    assert all(p.verdict in (q.verdict, "unknown") for p, q in zip(proofs, generated, strict=True))
    for proof in proofs:
        known = set(proof.theory)
        for step in proof.derivation:
            assert set(step.premises) <= known
            known.add(step.conclusion)
    plain = leap_jax.load(cache_size=0, prune=False)
    assert [plain.prove(problem.theory, problem.goal) for problem in generated[:8]] == proofs[:8]


def test_choose(starter):
    choice = starter.choose(KINGS, ["John is kind.", "John is evil.", "Mary is evil."])
    assert choice.index == 1
    assert [proof.verdict for proof in choice.proofs] == ["unknown", "proved", "unknown"]


def test_ties_favour_no_position():
    options = [[f"choice {n} of {question}" for n in range(4)] for question in range(400)]
    picks = collections.Counter(best_choice(each, [0.5] * 4) for each in options)
    assert min(picks[position] for position in range(4)) > 70
    assert all(best_choice(o, [0] * 4) == 3 - best_choice(o[::-1], [0] * 4) for o in options)


def test_keywords_override_the_checkpoints_options(starter):
    stored = checkpoint.read_manifest(checkpoint.locate(None))["options"]
    assert starter.options.proved_threshold == stored["proved_threshold"]
    changed = {"planning": True, "proved_threshold": 0.123}
    assert leap_jax.load(**changed).options == dataclasses.replace(starter.options, **changed)


def test_bfloat16():
    proof = leap_jax.load(dtype="bfloat16").prove(CHAIN[:2], "Rex is a dax.")
    assert [step.conclusion for step in proof.steps] == ["Rex is a dax."]


def test_a_theory_larger_than_the_selector_takes(starter):
    noise = [f"Item{n} is a sort{n % 50}." for n in range(3000)]
    assert starter.prove(noise[:900] + CHAIN + noise[900:], "Rex is shy.").verdict == "refuted"


@pytest.mark.parametrize(
    ("theory", "goal", "message"),
    [
        ([], "Cats purr.", "the theory is empty"),
        (KINGS, " . ", "the goal is empty"),
        (KINGS, None, "the goal must be a string"),
        (["Cats purr.", ""], "Cats purr.", "statement 2 is empty"),
        (["Cats purr.", 3], "Cats purr.", "statement 2 must be a string"),
        (["cat " * 200], "Cats purr.", "statement 1 has 200 tokens; the limit is 120"),
        (KINGS, "x" * 2000, "the goal has 2,000 characters"),
        (["Cats purr."] * 100_001, "Cats purr.", "limit of 100,000"),
    ],
)
def test_bad_problems(starter, theory, goal, message):
    with pytest.raises(leap_jax.InputError, match=message):
        starter.prove(theory, goal)
    with pytest.raises(leap_jax.InputError, match=f"problem 2: .*{message}"):
        starter.prove_many([(KINGS, "John is evil."), (theory, goal)])


def test_a_character_that_a_tokenizer_lacks_is_warned_of(hub):
    with pytest.warns(UserWarning, match="cannot represent 'í'"):
        Intake([HubTokenizer(hub[0])], fold_case=False).goal("a kíng")
