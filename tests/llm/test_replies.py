import pytest
from hypothesis import given
from hypothesis import strategies as st

from leap_jax.llm.client import Reply
from leap_jax.llm.replies import read_choice, read_deductions, read_selections, read_verdict

FACTS = ("Rex is a dog", "Dogs bark", "Dogs are pets", "Pets eat")


@pytest.mark.parametrize(
    "text",
    [
        "Rex is a dog. & Dogs bark.\nRex is a dog. & Dogs are pets.",
        "1. **Rex is a dog** & **Dogs bark**\n2) `dogs are pets` & `Rex is a dog`",
        "1. Rex is a dog. & Dogs bark. 2. Rex is a dog. & Dogs are pets.",
        "Let me think about it.\n\nHere they are:\n- Rex is a dog and Dogs bark\n- 1 & 3",
        "<think>Pets eat & Dogs bark</think>```\n1. Rex is a dog & 2. Dogs bark; Fact 1 and 3\n```",
        "Rex is a dog & Dogs bark\nRex is a cat & Pets eat\nRex is a dog & Dogs are pets",
    ],
)
def test_selections(text):
    assert read_selections(Reply(text, False), FACTS) == [(0, 1), (0, 2)]


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (Reply("Rex is a dog & Dogs are pets & Pets eat", False), [(0, 2, 3)]),
        (Reply("Rex is a dog & Dogs bark\nDogs are pets & Pets eat", True), [(0, 1)]),
        (Reply("Rex is a dog & Dogs bark at cats", False), None),
        (Reply("Rex is a dog & No dogs bark", False), None),
        (Reply("1 & 9", False), None),
        (Reply("", False), None),
        (Reply("None.", False), []),
    ],
)
def test_odd_selections(reply, expected):
    assert read_selections(reply, FACTS) == expected


@given(st.lists(st.sampled_from([*FACTS, "Cats fly", " & ", "\n", "7", "2. ", "\0", "*", ";"])))
def test_only_statements_of_the_theory_are_ever_selected(pieces):
    for indices in read_selections(Reply("".join(pieces), False), FACTS) or ():
        assert len(set(indices)) > 1
        assert set(indices) <= set(range(len(FACTS)))


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (Reply("Sure! Here is what follows:\n\n- **Rex barks.**", False), ["Rex barks"]),
        (Reply("Rex is a dog. All of them bark. Therefore, Rex barks.", False), ["Rex barks"]),
        (Reply("1. Rex barks. 2. Rex is 7.", False), ["Rex barks", "Rex is 7"]),
        (Reply("Rex barks.\nRex is a", True), ["Rex barks"]),
        (Reply("None", False), []),
        (Reply("Dogs bark.", False), []),
        (Reply("", False), None),
    ],
)
def test_deductions(reply, expected):
    assert read_deductions(reply, FACTS[:2]) == expected


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (Reply("It might be false.\n**Answer:** True", False), "proved"),
        (Reply("false", False), "refuted"),
        (Reply("This cannot be determined.", False), "unknown"),
        (Reply("True or false?", False), None),
        (Reply("If it is true", True), None),
    ],
)
def test_verdicts(reply, expected):
    assert read_verdict(reply) == expected


def test_choices():
    assert read_choice(Reply("Not 1. The answer is choice 3.", False), 4) == 2
    assert read_choice(Reply("Answer: 5", False), 4) is None
