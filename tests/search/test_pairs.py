"""Clauses that two facts give together, and pronouns: words propose, and the matcher decides."""

import pytest

from tests.support.scripted import Script, scripted

ROLE = [
    "Ida is the clerk.",
    "The hall is open.",
    "if [the hall is open] then [the clerk may enter]",
]
DESCRIBED = ["K7 is a form.", "K7 is signed.", "if [X is a signed form] then [X is filed]"]
JOINED = {
    ("Ida is the clerk. the clerk may enter", "Ida may enter"): (0.95, 0.0),
    ("K7 is a form. K7 is signed", "K7 is a signed form"): (0.95, 0.0),
}


@pytest.mark.parametrize(
    ("theory", "goal"), [(ROLE, "Ida may enter."), (DESCRIBED, "K7 is filed.")]
)
def test_two_facts_meet_a_clause_only_on_the_matchers_word(theory, goal):
    proof = scripted(Script(matches=JOINED), match_pairs=True).prove(theory, goal)
    (match,) = (step for step in proof.steps if step.kind == "match")
    assert (proof.verdict, proof.score, len(match.premises)) == ("proved", 0.95, 2)
    assert scripted(match_pairs=True).prove(theory, goal).verdict == "unknown"
    assert scripted(Script(matches=JOINED)).prove(theory, goal).verdict == "unknown"


@pytest.mark.parametrize("missing", range(2))
@pytest.mark.parametrize(
    ("theory", "goal"), [(ROLE, "Ida may enter."), (DESCRIBED, "K7 is filed.")]
)
def test_both_facts_must_hold(theory, goal, missing):
    rest = theory[:missing] + theory[missing + 1 :]
    assert scripted(Script(matches=JOINED), match_pairs=True).prove(rest, goal).verdict == "unknown"


@pytest.mark.parametrize(
    ("theory", "goal"),
    [
        ("Agnes is a tenant. Her flat has a balcony.", "Agnes's flat has a balcony."),
        ("Dan is a shopper. He doesn't have a card, but he has a coupon.", "Dan has a coupon."),
        ("Crumbler is a robot. It weighs 4 kg.", "Crumbler weighs 4 kg."),
        ("Every nurse who is on call may park. Una is a nurse. She is on call.", "May she park?"),
        ("The tenant may keep a cat. I am the tenant.", "May I keep a cat?"),
    ],
)
def test_the_starter_follows_pronouns_and_roles(starter, theory, goal):
    assert starter.prove(theory, goal).verdict == "proved"


@pytest.mark.parametrize(
    ("theory", "goal"),
    [
        ("Tom has a dog. He barks.", "Tom barks."),
        ("Ann met Beth. She is a nurse.", "Ann is a nurse."),
        ("The police arrested Corin. He had a passport.", "The police had a passport."),
        ("Una is a nurse. She is tall. Bea is a cook. She is short.", "Is she a nurse?"),
        ("Una is a nurse. She is tall. Bea is a cook. She is tall.", "Is she a nurse?"),
        ("Tom is a baker. His brother is a vet. He is tall.", "Tom is tall."),
        ("Ann is the tenant. Bob is the tenant. Ann is late.", "Bob is late."),
        ("The tenant may keep a cat. I am a friend of the tenant.", "May I keep a cat?"),
    ],
)
def test_the_starter_leaves_open_whom_they_may_mean(starter, theory, goal):
    assert starter.prove(theory, goal).verdict == "unknown"
