"""Proofs by cases and of conditional goals: each step shown must follow from its premises."""

import itertools
import random
import re

import pytest

from leap_jax.reading._fidelity import is_faithful
from tests.search.test_clause_search import ATOMS, bracketed, leaves, random_rules, worlds
from tests.support.scripted import Script, scripted

CASES = [
    "[Ann is tall] or [Bob flies]",
    "if [Ann is tall] then [Cy has paid]",
    "if [Bob flies] then [Cy has paid]",
]
REFUND = "if [you cancel within 14 days] then [you get a refund]"


def test_a_goal_follows_from_each_alternative(starter):
    proof = scripted(searching_as=starter).prove(CASES, "Cy has paid.")
    assert proof.verdict == "proved" and leaves(proof) == {*CASES}
    assert all(re.match("If .*then", text, re.IGNORECASE) for text in proof.steps[-1].premises)
    assert scripted(searching_as=starter).prove(CASES[:2], "Cy has paid.").verdict == "unknown"


def test_the_limit_on_cases_is_named(starter):
    proof = scripted(searching_as=starter, max_cases=0).prove(CASES, "Cy has paid.")
    assert (proof.verdict, proof.limit) == ("unknown", "max_cases")


def test_a_supposed_condition_is_matched_and_then_forgotten(starter):
    goal = "You get a refund if you cancel today."
    script = Script(
        {goal: "if [you cancel today] then [you get a refund]"},
        {("you cancel today", "you cancel within 14 days"): (0.95, 0.0)},
    )
    reasoner = scripted(script, searching_as=starter)
    proof, plain = reasoner.prove_many([([REFUND], goal), ([REFUND], "You get a refund.")])
    assert (proof.verdict, proof.score, plain.verdict) == ("proved", 0.95, "unknown")
    assert leaves(proof) == {REFUND}
    assert "If you cancel today, then you get a refund." in proof.steps[-1].premises


@pytest.mark.parametrize(
    ("theory", "goal", "reading"),
    [
        (
            ["[Ann is not tall]", "if [Ann is not tall] then [Cy has paid]"],
            "If Ann is tall, Cy has paid.",
            "if [Ann is tall] then [Cy has paid]",
        ),
        (["[Cy has paid]"], "If Ann is tall, Cy has paid.", "if [Ann is tall] then [Cy has paid]"),
        (
            ["[you cancel]", "[you cannot get a credit]"],
            "You can get a refund or a credit if you cancel.",
            "if [you cancel] then [you can get a refund] and [you can get a credit]",
        ),
        (
            ["if [Ann is tall] then [Cy asks]"],
            "Cy asks if Ann is tall.",
            "if [Ann is tall] then [Cy asks]",
        ),
        (
            ["if [Ann is rich] then [Ann is tall]"],
            "If Ann is tall, Bob flies.",
            "if [Ann is tall] then [Bob flies]",
        ),
    ],
)
def test_a_goal_with_if_stays_open(starter, theory, goal, reading):
    proof = scripted(Script({goal: reading}), searching_as=starter).prove(theory, goal)
    assert (proof.verdict, proof.nearest_rule) == ("unknown", None)


def test_or_else_is_read_only_with_its_denial():
    sentence, rule = "You must pay or you will be fined.", "if [{}] then [you will be fined]"
    assert is_faithful(sentence, "[you must pay] ; " + rule.format("you do not pay"))
    assert not is_faithful(sentence, rule.format("you must pay"))


def check_conditional_goals(starter, seed):
    rules = random_rules(random.Random(seed))
    theory = {bracketed(*rule): rule for rule in rules}
    pairs = [((a, False), (b, seed % 2 == 0)) for a, b in itertools.permutations(range(4), 2)]
    goals = [f"If {ATOMS[a][p]}, then {ATOMS[b][q]}." for (a, p), (b, q) in pairs]
    script = Script({g: bracketed([c], [r]) for g, (c, r) in zip(goals, pairs, strict=True)})
    proofs = scripted(script, searching_as=starter).prove_many(([*theory], g) for g in goals)
    settled = [(p, pair) for p, pair in zip(proofs, pairs, strict=True) if p.verdict != "unknown"]
    for proof, (condition, result) in settled:
        rows = worlds([theory[text] for text in leaves(proof)])
        assert {condition not in row or result in row for row in rows} <= {
            proof.verdict == "proved"
        }
    return [proof.verdict for proof, _ in settled]


def test_verdicts_on_conditional_goals_agree_with_the_truth_table(starter):
    verdicts = [each for seed in range(10) for each in check_conditional_goals(starter, seed)]
    assert verdicts.count("proved") > 5 and "refuted" in verdicts
