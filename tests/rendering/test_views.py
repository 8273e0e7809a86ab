import dataclasses

from leap_jax.proof import Proof, Step, Verdict
from leap_jax.rendering._short_view import shorten
from leap_jax.rendering.page import render_page
from tests.support.exact_models import exact_reasoner

RULE = (
    "if [you live in Leeds] and [you are under 30] and ([you study] or [you work]) then [you win]"
)


def test_the_short_view_applies_a_rule_at_once_and_keeps_readings_and_matches():
    proof = exact_reasoner().prove(["I work.", "I am 25.", "I live in Leeds.", RULE], "Do I win?")
    assert [step.kind for step in proof.steps].count("deduction") == 3
    assert str(shorten(proof)).splitlines() == [
        "proved (score 0.95): Do I win?",
        "",
        "You win.  [deduction 1.00]",
        "├─ If you live in Leeds and you are under 30 and you work, then you win.  [reading 1.00]",
        f"│  └─ {RULE}  [statement 4]",
        "├─ I live in Leeds.  [statement 3]",
        "├─ You are under 30.  [match 0.95]",
        "│  └─ I am 25.  [statement 2]",
        "└─ I work.  [statement 1]",
    ]
    assert all(
        f"<small>{kind} " in render_page(proof) for kind in ("reading", "match", "deduction")
    )


def test_a_joined_step_scores_as_its_weakest_and_a_chain_of_rules_stays_a_chain():
    steps = (
        Step(("P.", "Q."), "P and Q.", 0.8),
        Step(("P and Q.", "If P and Q, R."), "R.", 0.9),
        Step(("R.", "If R and S, T."), "If S, T.", 0.95),
    )
    proof = Proof((), "If S, T.", Verdict.PROVED, 0.8, 0.0, "If S, T.", steps)
    short = shorten(dataclasses.replace(proof, conflict=proof))
    assert short.steps == short.conflict.steps
    assert short.steps == (
        Step(("If P and Q, R.", "P.", "Q."), "R.", 0.8),
        Step(("If R and S, T.", "R."), "If S, T.", 0.95),
    )


def test_unknown_shows_the_nearest_rule_and_the_fact_behind_each_condition():
    proof = exact_reasoner().prove([RULE, "I live in Leeds.", "I am 34."], "Do I win?")
    assert str(proof).splitlines()[2:] == [
        "The nearest rule:",
        "You win.  [not reached]",
        f"├─ {RULE}  [statement 1]",
        "├─ You live in Leeds.  [met]",
        "│  └─ I live in Leeds.  [statement 2]",
        "├─ You are under 30.  [failed]",
        "│  └─ I am 34.  [statement 3]",
        "└─ You study.  [open]",
    ]
    assert "You are under 30.</span><small>failed</small>" in render_page(proof)


def test_a_limit_is_named():
    proof = exact_reasoner(max_subgoals=2).prove([RULE], "Do I win?")
    for view in (str(proof), render_page(proof)):
        assert "a larger max_subgoals may settle the goal" in view
