import random
import re

import pytest

from leap_jax._legacy.curriculum import lessons
from leap_jax._legacy.curriculum.audit import valid_steps
from leap_jax._legacy.curriculum.inference import deduce
from leap_jax._legacy.curriculum.logic import (
    Literal,
    Predicate,
    Statement,
    Term,
    X,
    fact,
    judge,
    rule,
)
from leap_jax._legacy.curriculum.vocabulary import Vocabulary
from leap_jax._legacy.curriculum.wording import Writer
from leap_jax._legacy.curriculum.world import generate_world
from leap_jax.proof import Step

REX, TOM, ANN = (Term("name", name) for name in ("rex", "tom", "ann"))


def is_a(subject, noun):
    return Literal(subject, Predicate("noun", noun))


def relates(subject, head, target, form="be"):
    return fact(Literal(subject, Predicate(form, head, target)))


DOGS_ARE_PETS = rule(is_a(X, "dog"), is_a(X, "pet"))


@pytest.fixture(scope="module")
def worlds():
    rng = random.Random(0)
    return [generate_world(rng) for _ in range(150)]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (fact(is_a(REX, "dog")), DOGS_ARE_PETS, "rex is a pet"),
        (fact(is_a(REX, "pet").negated()), DOGS_ARE_PETS, "rex is not a dog"),
        (rule(is_a(X, "pug"), is_a(X, "dog")), DOGS_ARE_PETS, "pugs are pets"),
        (relates(TOM, "see", Term("a", "dog"), "verb"), DOGS_ARE_PETS, "tom sees a pet"),
        (relates(REX, "above", TOM), relates(TOM, "above", ANN), "rex is above ann"),
        (
            Statement((), (is_a(REX, "dog"), is_a(REX, "cat")), "either"),
            fact(is_a(REX, "cat").negated()),
            "rex is a dog",
        ),
        (fact(is_a(REX, "pet")), DOGS_ARE_PETS, None),
        (fact(is_a(REX, "dog").negated()), DOGS_ARE_PETS, None),
        (fact(is_a(REX, "dog")), DOGS_ARE_PETS._replace(kind="some"), None),
        (relates(REX, "next to", TOM), relates(TOM, "next to", ANN), None),
    ],
)
def test_what_follows(first, second, expected):
    conclusion = deduce(first, second)
    assert (conclusion and Writer().write(conclusion)) == expected


def test_judging_one_statement():
    goal = relates(REX, "above", TOM)
    assert judge(goal, goal) == "proved"
    assert judge(relates(TOM, "above", REX), goal) == "refuted"
    assert judge(relates(ANN, "above", TOM), goal) == "unknown"


def test_worlds_are_seeded_and_varied(worlds):
    assert generate_world(random.Random(0)).problem() == worlds[0].problem()
    problems = [world.problem() for world in worlds]
    assert {problem.verdict for problem in problems} == {"proved", "refuted", "unknown"}
    assert {len(problem.steps) for problem in problems} >= set(range(9))


def test_gold_proofs_pass_the_audit_and_invented_steps_do_not(worlds):
    for world in worlds:
        steps = world.problem().steps
        assert all(valid_steps(world, steps))
        if steps:
            assert valid_steps(world, [Step(steps[0].premises, "pigs fly")]) == [False]


def test_lessons_teach_that_nothing_follows_too(worlds):
    conclusions = [lesson.conclusion for world in worlds for lesson in lessons.deductions(world)]
    assert 0.1 < conclusions.count("") / len(conclusions) < 0.6
    labels = {lesson[2:] for world in worlds for lesson in lessons.judgements(world)}
    assert labels == {(1, 0), (0, 1), (0, 0)}


def test_held_out_words_and_wordings_never_reach_training(worlds):
    def adjectives(held_out):
        return {Vocabulary(random.Random(n), held_out=held_out).adjective() for n in range(500)}

    assert not adjectives(True) & adjectives(False)
    wording = re.compile(r"each of the|any of the|. as long as|, provided that")
    assert not any(wording.search(text) for world in worlds for text in world.problem().theory)
    unseen = [generate_world(random.Random(n), held_out=True).problem() for n in range(10)]
    assert any(wording.search(text) for problem in unseen for text in problem.theory)
