"""The lessons in English, with z3 as the judge of their labels."""

import collections
import itertools
import math
import random
import re

import pytest

from leap_jax.checkpoint import starter_lexicon
from leap_jax.datasets import outside
from leap_jax.datasets.first_order import Solver
from leap_jax.lessons.english import notation, oracle, relations
from leap_jax.lessons.english.dead_ends import dead_end_problems
from leap_jax.lessons.english.deduction import deduce
from leap_jax.lessons.english.formulas import (
    SOMEONE,
    STRICT,
    Entity,
    Literal,
    Measure,
    Predicate,
    literals,
    negate,
    readings,
)
from leap_jax.lessons.english.lessons import Teacher
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.tangles import Tangles
from leap_jax.lessons.english.writer import Writer
from leap_jax.proof import Verdict
from leap_jax.reading.comparisons import mixes_relations


@pytest.fixture(scope="module")
def book():
    return Phrasebook(starter_lexicon(), ["bees make sweet honey", "the sun produces heat"])


@pytest.fixture
def teacher(book):
    return Teacher(book, random.Random(0))


def solved(solver, premises, claim):
    stated = [reading for each in (*premises, claim) for reading in readings(each)]
    theory = [*notation.meanings(stated), *map(notation.premise, premises)]
    return solver.decide(theory, notation.first_order(readings(claim)[0]))


def names_someone(formulas):
    """The quick oracle draws no inference through "someone" and a general rule."""
    return any(each.subject == SOMEONE for formula in formulas for each in literals(formula))


def test_the_verifiers_labels_are_the_solvers(teacher):
    solver, seen, differing = Solver(), collections.Counter(), []
    for _ in range(700):
        premises, claim, _ = teacher.argument()
        if (label := oracle.judge(premises, claim)) and not names_someone([*premises, claim]):
            seen[label] += 1
            if solved(solver, premises, claim) != label:
                differing.append(
                    (label, *map(teacher.sampler.inventor.grammar.plain, (*premises, claim)))
                )
    assert differing == []
    assert min(seen[verdict] for verdict in Verdict) > 80


@pytest.mark.parametrize(
    ("verb", "expected"), [("weigh", Verdict.PROVED), ("park there for ", Verdict.UNKNOWN)]
)
def test_a_denied_bound_gives_the_other_side_unless_it_denies_an_event(verb, expected):
    def amount(low, high):
        scale = Measure(verb, "#", low, high)
        return Literal(Entity("ann"), Predicate(str(scale), verb, measure=scale))

    not_under, at_least = negate(amount(-math.inf, 210 - STRICT)), amount(210, math.inf)
    assert oracle.judge([not_under], at_least) == expected
    assert solved(Solver(), [not_under], at_least) == expected


def test_every_deduction_that_is_taught_is_valid(teacher):
    solver = Solver()
    steps = [(pair, deduce(*pair)) for pair in (teacher.sampler.step() for _ in range(400))]
    verdicts = collections.Counter(solved(solver, *step) for step in steps if step[1])
    assert verdicts[Verdict.PROVED] > 280
    assert set(verdicts) <= {Verdict.PROVED, None}


def test_tangled_statements_get_the_solvers_labels_and_valid_deductions(teacher):
    solver, tangles, seen = Solver(), Tangles(teacher.sampler.inventor), set()
    for premises, claim in (
        each for _ in range(40) for each in (tangles.logic(2), tangles.roles(), tangles.couple())
    ):
        seen.add(label := oracle.judge(premises, claim))
        assert solved(solver, premises, claim) == label
        if label and len(premises) == 2 and (conclusion := deduce(*premises)):
            assert solved(solver, premises, conclusion) == Verdict.PROVED
    assert seen >= set(Verdict)


def test_the_labels_of_orders_are_the_solvers(teacher):
    solver, maker, seen = Solver(), relations.Relations(teacher.sampler.inventor), set()
    for _, facts, claim in (maker.ordering() for _ in range(80)):
        names = {
            name: f"n{n}"
            for n, name in enumerate({n for link in (*facts, claim) for n in link[1:]})
        }
        *theory, goal = (
            f"r({names[first]}, {names[second]})" for _, first, second in (*facts, claim)
        )
        if claim.relation.chains:
            theory.append("∀x ∀y ∀z (r(x, y) ∧ r(y, z) → r(x, z))")
        if claim.relation.chains or claim.relation.mutual:
            theory.append(f"∀x ∀y (r(x, y) → {'' if claim.relation.mutual else '¬'}r(y, x))")
        seen.add(label := relations.judge(facts, (), claim))
        assert solver.decide(theory, goal) == label
    assert seen == set(Verdict)


def test_facts_on_different_scales_are_taught_to_give_nothing(teacher):
    maker = relations.Relations(teacher.sampler.inventor)
    cases = [maker.mixed_case() for _ in range(200)]
    assert {(case.conclusion, case.verdict) for case in cases} == {("", Verdict.UNKNOWN)}
    # The chains among them are beyond the word check.
    assert sum(mixes_relations(case.premises, case.claim) for case in cases) > 100


def test_the_word_check_seldom_refuses_an_order(teacher):
    maker = relations.Relations(teacher.sampler.inventor)
    sound = [case for case, *_ in (maker.ordering() for _ in range(600)) if case.conclusion]
    refused = [case for case in sound if mixes_relations(case.premises, case.conclusion)]
    assert len(refused) < 0.03 * len(sound)


def test_one_formula_has_hundreds_of_wordings(teacher):
    rule, writer = teacher.sampler.requirement(), Writer(teacher.sampler.inventor)
    wordings = {writer.write(rule)[0] for _ in range(1500)}
    assert len(wordings) > 300
    assert not any(set("{}[]|#") & set(text) for text in wordings)


@pytest.mark.parametrize("kind", ["selections", "deductions", "judgements"])
def test_lessons_depend_on_the_seed_alone(book, kind):
    def draw(seed):
        lesson = getattr(Teacher(book, random.Random(seed)), kind)
        return list(itertools.chain.from_iterable(lesson() for _ in range(60)))

    assert draw(1) == draw(1) != draw(2)


def test_real_phrases_are_mined(book):
    assert book.verb_phrases == [("make", "sweet honey"), ("produce", "heat")]
    assert book.subjects == [("bees", True), ("the sun", False)]


def test_outside_rows_that_say_only_not_proved_leave_contradiction_open(shared):
    labels = {example[2:] for example in outside.judgements(shared / "data", "dev")}
    assert {(0, -1), (1, -0.0), (outside.PLAUSIBLE, 0)} <= labels


@pytest.mark.parametrize("formula", ["p(a) →", "p(a) q(a)", "(p(a)", "p"])
def test_a_formula_that_is_none(formula):
    with pytest.raises(ValueError, match="formula"):
        Solver().consistent([formula])


def test_a_theory_of_dead_ends_needs_its_whole_chain():
    for problem in dead_end_problems(starter_lexicon(), 5):
        rules = [re.findall(r"x is ([\w-]+)", text) for text in problem.theory if "x is" in text]
        (known,) = ({text.split()[-1]} for text in problem.theory if "x is" not in text)
        for depth in itertools.count():
            if problem.goal.split()[-1] in known:
                break
            assert depth < 9
            known |= {result for *needed, result in rules if known >= set(needed)}
        assert depth >= 6
        assert len(known) > 2 * depth - 2
