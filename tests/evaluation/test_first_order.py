"""The first-order baseline: its notation, its solver side and its two translators."""

import random

import pytest

from leap_jax.checkpoint import starter_lexicon
from leap_jax.documents.problems import read_problems
from leap_jax.evaluation import translation
from leap_jax.evaluation.methods import make_method
from leap_jax.lessons.english import oracle, prefix_form
from leap_jax.lessons.english.lessons import Teacher
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.proof import Problem
from leap_jax.search.interfaces import Deduction
from tests.support.chat_server import chat_server, completion


class Echo:
    """A translator for sentences that are formulas already."""

    def deduce(self, selections, count):
        return [[Deduction(0.0, text)] for (text,) in selections]


def decided(theory, goal):
    prover = translation.Prover(translation.by_t5(Echo()), 5)
    return prover.decide([Problem(tuple(theory), (goal,))])[0], prover.usage()["syntax_errors"]


RULE = "every if (x: is a dog) not (x: flies)"


@pytest.mark.parametrize(
    ("theory", "goal", "expected"),
    [
        ([RULE, "(rex: is a dog)"], "(rex: flies)", ("refuted", 0)),
        ([RULE], "some and (x: is a dog) not (x: flies)", ("proved", 0)),
        (["either (a: hums) (b: hums)", "(a: hums)"], "not (b: hums)", ("proved", 0)),
        ([RULE, "if (rex: is a dog)"], "(rex: flies)", ("unknown", 1)),
        (["(a: hums)", "not (a: hums)"], "(b: hums)", ("unknown", 0)),
        ([RULE], "(rex flies)", (None, 1)),
    ],
)
def test_syntax_errors_are_counted_apart(theory, goal, expected):
    assert decided(theory, goal) == expected


def test_the_formulas_that_are_taught_keep_a_syllogisms_verdict():
    teacher = Teacher(Phrasebook(starter_lexicon()), random.Random(0))
    inventor, verdicts = teacher.sampler.inventor, set()
    for _ in range(60):
        a, b, c = (inventor.class_of(noun) for noun in ("wug", "dax", "fep"))
        *given, claim = (teacher.sampler.categorical(*pair) for pair in ((a, b), (b, c), (a, c)))
        *theory, goal = (prefix_form.write(each, inventor.grammar) for each in (*given, claim))
        verdicts.add(verdict := oracle.judge(given, claim))
        assert decided(theory, goal) == (verdict, 0)
    assert len(verdicts) == 3


def test_the_solver_side_on_proverqas_own_formulas(shared):
    problems = list(read_problems(shared / "data/english/proverqa/dev.jsonl"))[::8]
    results = make_method("gold_first_order", None, {}).solve(problems)
    assert [result.verdict for (result,) in results] == [problem.verdict for problem in problems]


@pytest.mark.parametrize(
    ("reply", "verdict"),
    [
        ("```\n1. dog(rex)\n2. ∀x (dog(x) → barks(x))\nGoal: barks(rex)\n```", "proved"),
        ("dog(rex)\n∀x (dog(x) → barks(x)\nbarks(rex)", "unknown"),
        ("dog(rex)\n∀x (dog(x) → barks(x))", None),
    ],
)
def test_an_llm_translates(reply, verdict):
    with chat_server() as server:
        server.answer = completion(reply)
        llm = {"llm_model": "any", "llm_base_url": server.url, "llm_cache_dir": ""}
        problem = Problem(("Rex is a dog.", "Dogs bark."), ("Rex barks.",))
        assert make_method("first_order", None, llm).solve([problem])[0][0].verdict == verdict


def test_in_the_binary_task_a_prompted_llm_sees_one_goal_at_a_time():
    with chat_server() as server:
        llm = {"llm_model": "any", "llm_base_url": server.url, "llm_cache_dir": ""}
        problem = Problem(("Rex is shy", "Rex is calm"), ("Rex is shy", "Rex is calm"), answer=0)
        (results,) = make_method("zero_shot", None, llm).goal_by_goal().solve([problem])
    assert [result.verdict for result in results] == ["proved", "proved"]
