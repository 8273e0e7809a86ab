"""Rule books number their clauses, and the number is no part of what a clause says."""

import pytest

from leap_jax.documents.markup import clean
from leap_jax.documents.theory_text import split_statements


def texts(text):
    return [line.text for line in split_statements(text)]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("5.1", "5.2"),
        ("5.1.", "5.1.1."),
        ("- 9f)", "- 9f1)"),
        ("B2a)", "B2a+)"),
        ("(4.1)", "(7.3)"),
        ("Section 4:", "Article 12."),
        ("§ 3.", "§4.1:"),
        ("a.", "iv."),
    ],
)
def test_a_clause_loses_its_number(first, second):
    book = f"{first} Members may vote.\n{second} Guests may not vote."
    assert texts(book) == ["Members may vote.", "Guests may not vote."]


@pytest.mark.parametrize("number", ["14.3", "A.", "IV."])
def test_a_lone_number_goes_before_a_word_that_only_opens_a_sentence(number):
    line = f"{number} The tenant pays the rent."
    assert texts(line) == [clean(line)] == ["The tenant pays the rent."]


@pytest.mark.parametrize(
    "lines",
    [
        ["2.0 Beta users get a refund."],
        ["2.5 GB is the limit.", "2.6 GB is too much."],
        ["1.5 litres is enough.", "1.6 litres is too much."],
        ["1.5 Litres is enough.", "1.6 Litres is too much."],
        ["1.5 Kg is allowed.", "1.6 Kg is not allowed."],
        ["§ 12 applies to Ann."],
        ["10.30 The shop opens."],
        ["A. Smith is a member.", "B. Jones is a guest."],
    ],
)
def test_an_amount_a_version_and_an_initial_stay(lines):
    assert texts("\n".join(lines)) == [*map(clean, lines)] == lines


@pytest.mark.parametrize("marks", [("(a)", "(b)"), ("3.1.1", "3.1.2"), ("-", "-")])
def test_a_numbered_clause_leads_into_its_own_list_and_no_further(marks):
    book = (
        "3.1 You may vote if all of the following apply:\n"
        f"{marks[0]} You are a member\n{marks[1]} You have paid\n3.2 Guests may speak."
    )
    assert texts(book) == [
        "You may vote if you are a member and you have paid.",
        "Guests may speak.",
    ]


@pytest.mark.parametrize(
    "items",
    [
        "3.1.1 You are a member; and\n3.1.2 you have paid.",
        "3.1.1 You are a member.\n3.1.3 Fees have been paid.",
        "2.1) you are a member\n2.2) you have paid",
        "A. You are a member.\nB. Fees have been paid.",
        "3.1.1 You are a member.\n3.1.2 At least a year is paid.",
    ],
)
def test_one_sure_number_vouches_for_the_rest_of_its_list(items):
    (rule,) = texts(f"You may vote if all of the following apply:\n{items}")
    assert "member and" in rule and "paid" in rule


@pytest.mark.parametrize("label", ["Note", "Important", "Exception", "NB"])
def test_a_remark_after_a_list_is_no_item_of_it(label):
    page = (
        f"You may vote if any of the following apply:\n- you pay\n- you work\n{label}: dogs bark."
    )
    assert texts(page) == ["You may vote if you pay.", "You may vote if you work.", "dogs bark."]


def test_a_remark_within_a_list_does_not_end_it():
    page = "You may vote if all of the following apply:\n- you join\nNote: not online.\n- you pay"
    assert texts(page) == ["You may vote if you join (Note: not online) and you pay."]


def test_a_letter_vouches_only_for_those_that_follow_it():
    assert texts("A. The club has rules.\nJ. Smith is a member.")[1] == "J. Smith is a member."


def test_a_footnote_may_end_a_line():
    assert texts("Dogs bark. [^1]") == ["Dogs bark."]


def test_the_end_of_a_wrapped_aside_is_no_label():
    assert "10am" in " ".join(texts("You must arrive early (by\n10am) and sign in."))


@pytest.mark.parametrize("place", ["ext. 4410", "cl. 19", "Art. 5", "see p. 4"])
def test_a_reference_does_not_end_its_sentence(place):
    line = f"You may appeal ({place}) if you have paid."
    assert texts(line) == [line]


def test_an_item_that_breaks_off_before_its_noun_goes_on_in_the_next_line():
    page = "* Someone from our\nTA team will call you.\n\nRewards are taxed."
    assert texts(page) == ["Someone from our TA team will call you.", "Rewards are taxed."]
