"""Steps that join two different relations through a third thing."""

import pytest

import leap_jax
from leap_jax.reading.comparisons import mixes_relations

MIXED = [
    ("Hugo is from Belgium. Ghent is in Belgium.", "Hugo is from Ghent."),
    ("Hugo is in Belgium. Ghent is part of Belgium.", "Hugo is in Ghent."),
    ("Ann is taller than Cy. Bob is older than Cy.", "Ann is taller than Bob."),
    ("Ann is taller than Cy. Bob is older than Cy.", "Bob is taller than Ann."),
    ("Cy is taller than Ann. Cy is older than Bob.", "Ann is taller than Bob."),
    ("Box A is heavier than box C. Box B is wider than box C.", "Box A is heavier than box B."),
    ("The gym is north of the park. The inn is east of the park.", "The gym is north of the inn."),
    (
        "Leo is richer than Max. Nina is smarter than Max. Every cat purrs.",
        "Leo is richer than Nina.",
    ),
]
SOUND = [
    ("Ann is taller than Cy. Bob is shorter than Cy.", "Ann is taller than Bob."),
    ("Cy is younger than Ann. Cy is older than Bob.", "Ann is older than Bob."),
    ("Ann is luckier than Cy. Bob is unluckier than Cy.", "Ann is luckier than Bob."),
    ("Ann is more careful than Cy. Bob is less careful than Cy.", "Ann is more careful than Bob."),
    ("The gym is north of the park. The inn is south of the park.", "The gym is north of the inn."),
    ("Box A is heavier than box B. Box B is heavier than box C.", "Box A is heavier than box C."),
]


def sentences(theory):
    return theory.split(". ")


@pytest.mark.parametrize(
    ("theory", "goal"),
    [
        *SOUND,
        ("Pia is from Turin. Turin is in Italy.", "Pia is from Italy."),
        ("Ann is the mayor. Bob likes the mayor.", "Bob likes Ann."),
        ("Ann is 30 years old. Bob is 25 years old.", "Ann is older than Bob."),
        ("Ann is taller than Cy. Bob is as tall as Cy.", "Ann is taller than Bob."),
        ("Cats chase mice. Cows avoid mice.", "Cats are not cows."),
        ("?. !", ""),
    ],
)
def test_other_steps_are_left_to_the_verifier(theory, goal):
    assert not mixes_relations(sentences(theory), goal)


@pytest.mark.parametrize(("theory", "goal"), MIXED)
def test_mixed_relations_get_no_verdict(starter, theory, goal):
    assert mixes_relations(sentences(theory), goal)
    assert starter.prove(theory, goal).verdict == "unknown"


@pytest.mark.parametrize(("theory", "goal"), SOUND)
def test_an_order_and_its_converse_still_join(starter, theory, goal):
    # The matcher, which reviews such steps, does not know this pair of opposites.
    assert starter.prove(theory, goal).verdict == ("unknown" if "unluckier" in theory else "proved")


@pytest.mark.parametrize(
    ("theory", "goal"),
    [
        (
            "The cat is in the shed. The shed is older than the house.",
            "The cat is older than the house.",
        ),
        ("Ann is taller than Cy. Bob is older than that boy.", "Ann is taller than Bob."),
        MIXED[2],
    ],
)
def test_the_matcher_refuses_what_the_word_check_misses(theory, goal):
    assert leap_jax.load(check_relations=False).prove(theory, goal).verdict == "unknown"


def test_nothing_is_derived_from_mixed_relations(starter):
    derived = starter.consequences("Ann is taller than Cy. Bob is older than Cy.")
    assert [proof.goal for proof in derived] == []


def test_the_check_belongs_to_the_starters_verifier():
    class Trusting:
        def verify(self, claims):
            return [leap_jax.Belief(float(len(claim.premises) == 2), 0.0) for claim in claims]

    problem = MIXED[0]
    assert leap_jax.load(verifier=Trusting()).prove(*problem).verdict == "proved"
    checking = leap_jax.load(verifier=Trusting(), check_relations=True, max_steps=1, restate=False)
    assert checking.prove(*problem).verdict == "unknown"
