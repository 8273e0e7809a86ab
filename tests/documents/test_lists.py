"""Lists and headings become sentences that say no more than they do."""

import warnings

import pytest

from leap_jax.documents import lists, markup
from leap_jax.documents.theory_text import citation, split_statements


def read(text):
    """Lines are written with "|" between them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        lines = split_statements(text.replace("|", "\n"))
    return " ".join(line.text for line in lines), [str(warning.message) for warning in caught]


CLEAR = {
    "You can join if both:|* you swim in the|North Sea|* you row": (
        "You can join if you swim in the North Sea and you row."
    ),
    "You can join if both:|* you swim||  in any style||* you row": (
        "You can join if you swim in any style and you row."
    ),
    "You can join if any of the following apply:|* you swim|* you row": (
        "You can join if you swim. You can join if you row."
    ),
    "You can join if you’re either:|* a swimmer|* a rower": (
        "You can join if you’re a swimmer. You can join if you’re a rower."
    ),
    "You can join if|* you swim, or|* you row": (
        "You can join if you swim. You can join if you row."
    ),
    "You can join in the following cases:|* you swim|* you row": (
        "You can join if you swim. You can join if you row."
    ),
    "You can ride without a pass if:|* you swim||or||* you row": (
        "You can ride without a pass if you swim. You can ride without a pass if you row."
    ),
    "You cannot join if:|* you smoke|* you drink": (
        "You cannot join if you smoke. You cannot join if you drink."
    ),
    "You cannot join if both:|* you smoke|* you drink": (
        "You cannot join if you smoke and you drink."
    ),
    "You can join if you meet all the following conditions.|* You swim.|* You row.": (
        "You can join if you swim and you row."
    ),
    "You can join if you:|1. are fit; and|2. own a boat.": (
        "You can join if you are fit and you own a boat."
    ),
    "You can join if all of these apply:|* you swim or you are tall|* you row": (
        "You can join if either you swim or you are tall, and you row."
    ),
    "You can join if both:|* you swim - in any style|* you row": (
        "You can join if you swim (in any style) and you row."
    ),
    "You can join if all of these hold:|* you pay|* any of these:|  * you swim|  * you row": (
        "You can join if you pay and you swim. You can join if you pay and you row."
    ),
    "You can join if either:|* you coach|* you have both:|  * a boat|  * an oar": (
        "You can join if you coach. You can join if you have a boat and an oar."
    ),
    "You pay unless either:|* you coach|* both of these apply:|  * you swim|  * you row": (
        "You pay unless you coach, or both you swim and you row."
    ),
    "You must rent if you do not own any of the following:|* a boat|* a raft": (
        "You must rent if you do not own a boat or a raft."
    ),
    "You can only join if one of these applies:|* you swim|* you row": (
        "You can only join if you swim or you row."
    ),
    "You must send:|* a photo|* a form": "You must send a photo. You must send a form.",
    "You must send one of the following:|* a photo|* a form": "You must send a photo or a form.",
    "You must send either your:|* photo|* form": "You must send your photo or form.",
    "You must:|* Pay|* send either:|  * a photo|  * a form": (
        "You must pay. You must send a photo or a form."
    ),
    "You cannot:|* dive, or|* run": "You cannot dive. You cannot run.",
    "You cannot hold both:|* a pass|* a ticket": "You cannot hold both a pass and a ticket.",
    "You cannot use these boats at night:|* canoes|* rafts": (
        "You cannot use canoes at night. You cannot use rafts at night."
    ),
    "The club:|* must insure you|* can expel you": (
        "The club must insure you. The club can expel you."
    ),
    "The fee is split between:|* the club|* the coach": (
        "The fee is split between the club and the coach."
    ),
    "If you row, you must bring:|* an oar|* a hat": (
        "If you row, you must bring an oar. If you row, you must bring a hat."
    ),
    "If you do not row:|* you must swim|* you pay less": (
        "If you do not row, you must swim. If you do not row, you pay less."
    ),
    "If you hire:|* a boat, you pay £5|* a raft - you pay £2": (
        "If you hire a boat, you pay £5. If you hire a raft, you pay £2."
    ),
    "If either:|* you swim|* you row|then you must pay. Dogs bark.": (
        "If you swim, then you must pay. If you row, then you must pay. Dogs bark."
    ),
    "If all of the following apply:|* you swim|* you row||You must pay.": (
        "If you swim and you row, you must pay."
    ),
    "You can join if either:|* you swim|* you row||and either:|* you pay|* you coach": (
        "You can join if you swim, and you pay. You can join if you swim, and you coach. "
        "You can join if you row, and you pay. You can join if you row, and you coach."
    ),
    "## You can join if|* you swim, and|* you row": "You can join if you swim and you row.",
    "## If you live abroad|You pay.|### Boats|If you row, you pay more.|## Fees|Dogs bark.": (
        "If you live abroad, you pay. If you live abroad, then if you row, you pay more. Dogs bark."
    ),
    "## What to do if you fall in|You must:|* shout|* float||I am wet.||---|Dogs bark.": (
        "If you fall in, you must shout. If you fall in, you must float. I am wet. Dogs bark."
    ),
    "If you row|---|You pay.": "If you row, you pay.",
    "**If you row**||You pay.": "If you row, you pay.",
    "If you row||You pay.": "If you row, you pay.",
    "If you row:|You pay.": "If you row, you pay.",
    "# You own a boat|You pay.|# When you can row|Dogs bark.": (
        "If you own a boat, you pay. Dogs bark."
    ),
}
UNCLEAR = {
    "You can join if you:|* swim|* row": "You can join if you swim and you row.",
    "You do not need a pass if:|* you swim|* you row": (
        "You do not need a pass if you swim and you row."
    ),
    "You can join only if:|* you swim|* you row": "You can join only if you swim or you row.",
    "You pay unless:|* you swim|* you row": "You pay unless you swim or you row.",
    "You must be:|* a swimmer|* a rower": "You must be a swimmer or a rower.",
    "You must apply:|* online|* by post": "You must apply online or by post.",
    "You can enter with:|* a pass|* a photo": "You can enter with a pass and a photo.",
    "The grant is for people who:|* swim|* row": "The grant is for people who swim and row.",
}


@pytest.mark.parametrize("text", CLEAR)
def test_a_clear_list_needs_no_warning(text):
    assert read(text) == (CLEAR[text], [])


@pytest.mark.parametrize("text", UNCLEAR)
def test_an_unclear_list_keeps_what_holds_either_way_and_says_so(text):
    sentences, (warning,) = read(text)
    assert sentences == UNCLEAR[text]
    assert warning.startswith("line 1:") and "all or any" in warning


@pytest.mark.parametrize(
    "text",
    [
        "## Eligibility|* you are fit|* you own a boat",
        "All of the following must apply:|* you are fit|* you own a boat",
        "You can join if you have 2 of the following:|* a boat|* an oar|* a hat",
        "You can join if:|* you swim, and|* you row, or|* you coach",
        "You can join if both:|* you swim|* ~~you row~~",
        "# Myths|## Boats|Boats fly.",
    ],
)
def test_what_cannot_be_read_asserts_nothing(text):
    sentences, (warning,) = read(text)
    assert not sentences and "nothing is taken from lines 1 to" in warning


def test_each_item_cites_its_own_line():
    lines = split_statements("# If you row\nYou must bring:\n\n* an oar\n* a hat")
    assert list(map(citation, lines)) == ["line 4", "line 5"]


@pytest.mark.parametrize(
    "line",
    [
        "if [you swim. Or *row*] and ([you pay] or [you coach]) then [you can join]",
        "[the gym is shut] ; [the gym flooded]",
        "[the gym is shut]",
        "if [you swim] then [you can",
    ],
)
def test_the_bracket_notation_passes_untouched(line):
    assert split_statements(f"# If you row\n{line}\n{line}") == [(line, 2), (line, 3)]
    assert markup.clean(line) == line


def test_a_list_can_still_be_had_as_one_sentence():
    items = [lists.Item("a photo"), lists.Item("a form")]
    assert lists.as_sentence("You must send:", items) == "You must send a photo and a form"
