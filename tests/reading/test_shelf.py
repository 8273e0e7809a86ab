"""The index of a theory's words, and what taking a large theory in costs."""

import pytest

from leap_jax.errors import StatementError
from leap_jax.reading._forms import content, is_first_person
from leap_jax.reading._shelf import Shelf
from leap_jax.reading.intake import Intake

SENTENCES = [
    "I'm in Schedule I, and the mine isn't yours.",
    "Ann's dogs don't bark (e.g. at 5.30) – it’s been said!",
    "The coal mine is in Part I of my report.",
    "You can't park here.",
    "This one is mine.",
    "Schedule I lists dogs.",
]


def test_the_index_holds_each_sentences_own_stems():
    shelf = Shelf(dict(zip(SENTENCES, SENTENCES, strict=True)), {})
    words = {word for text in SENTENCES for each in (text, *text.split()) for word in content(each)}
    for word in words:
        assert shelf.frequency(word) == sum(word in content(text) for text in SENTENCES), word
    assert shelf.own_facts == [*filter(is_first_person, SENTENCES)]


class Counting:
    """A token for each word and for each space."""

    def __init__(self):
        self.encoded, self.checked = [], []

    def encode(self, text):
        self.encoded.append(text)
        return [0] * (2 * len(text.split()) - 1)

    def unrepresentable(self, text):
        self.checked.append(text)
        return ""


def test_a_book_is_tokenised_by_its_words_and_an_added_fact_costs_only_itself():
    intake = Intake([tokenizer := Counting()], fold_case=True, shelve=True)
    book = [
        f"Anyone who checks the regional receipt {n % 9} stamps the monthly warrant {n // 9}."
        for n in range(81)
    ]
    intake.theory(book)
    assert len(tokenizer.encoded) == len({word for text in book for word in text[:-1].split()})
    assert intake.theory([*book, "Nell rests."]).sentences[-1] == "Nell rests."
    assert len(tokenizer.checked) == len(book) + 1


def test_the_limit_on_tokens_is_exact():
    intake = Intake([Counting()], fold_case=True)
    intake.theory(["go " * 60])
    with pytest.raises(StatementError, match="statement 2 has 121 tokens"):
        intake.theory(["go", "go " * 61])


@pytest.mark.parametrize(
    ("sentence", "may_conclude_it"),
    [
        ("If you pay the fee, you can join.", False),
        ("You can join if you pay the fee.", False),
        ("If you join, you pay the fee.", True),
        ("You can join only if you pay the fee.", True),
        ("You can join if and only if you pay the fee.", True),
        ("If you pay the fee late, you pay the fee.", True),
    ],
)
def test_a_sentence_that_only_supposes_a_clause_is_not_fetched_to_prove_it(
    sentence, may_conclude_it
):
    shelf = Shelf({sentence: sentence}, {})
    assert shelf.stating("you pay the fee") == [sentence]
    assert shelf.stating("you pay the fee", as_result=True) == [sentence] * may_conclude_it
