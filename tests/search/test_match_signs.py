"""What the scale of matches observes of a fact and a clause."""

import pytest

from leap_jax.search._clauses.trust import match_signs


@pytest.mark.parametrize(
    ("fact", "clause", "is_met"),
    [
        ("Ann is 30", "Ann is over 18", True),
        ("Ann is 30", "Ann is not over 18", False),
        ("Ann is 12", "Ann is not over 18", True),
        ("Ann is 70", "Ann is under 18 or over 65", True),
        ("Ann is 30", "Ann is under 18 or over 65", False),
    ],
)
def test_only_the_answer_against_the_arithmetic_disagrees(fact, clause, is_met):
    assert match_signs(fact, clause, 0.9, denies=is_met)["amounts disagree"]
    assert not match_signs(fact, clause, 0.9, denies=not is_met)["amounts disagree"]


@pytest.mark.parametrize(
    ("fact", "clause", "falls_short"),
    [
        ("Ann will pass", "Ann passed", True),
        ("Ann will win", "Ann has won", True),
        ("Ann nearly fell", "Ann fell", True),
        ("Ann ran almost 5 km", "Ann ran at least 5 km", True),
        ("Ann ran almost 5 km", "Ann ran less than 5 km", False),
        ("you will get a refund", "you get a refund", False),
        ("Ann passes", "Ann will pass", False),
    ],
)
def test_what_will_be_or_nearly_was_is_not_yet_so(fact, clause, falls_short):
    assert match_signs(fact, clause, 0.9, denies=False)["not yet so"] == falls_short


def test_a_fact_needs_one_alternative_and_every_condition():
    signs = match_signs("you are a member", "you are a member or guest and paid", 0.9, denies=False)
    assert (signs["unmatched words"], signs["unmatched options"]) == (2, 1)
