"""Ways in which the clause search could prove too much, crash, or stop without saying so."""

import pytest

import leap_jax
from leap_jax.proof import Verdict
from leap_jax.reading import _actions
from leap_jax.reading._binding import bind
from leap_jax.reading._claims import claim_of
from leap_jax.reading._fidelity import is_faithful
from leap_jax.reading._forms import first_person, negate, spelt_out
from leap_jax.reading._individuals import made_definite
from leap_jax.reading._quantities import compare, find
from leap_jax.reading._words import split
from leap_jax.search.interfaces import Belief
from tests.support.scripted import Script, scripted
from tests.support.toys import TableModels, search

UNKNOWN = [
    (["You are a member?", "if [you are a member] then [you may vote]"], "You may vote."),
    (
        ["Bob denies Ann is a doctor.", "if [X is a doctor] then [X is a person]"],
        "Bob denies Ann is a person.",
    ),
    (
        ["Bob denies Ann is guilty.", "if [X is guilty] then [the case is closed]"],
        "The case is closed.",
    ),
    (
        ["The judge doubts Ann is guilty.", "if [X is guilty] then [the case is closed]"],
        "The case is closed.",
    ),
    (
        ["Suppose Ann is guilty.", "if [X is guilty] then [the case is closed]"],
        "The case is closed.",
    ),
    (["Ann cannot quit.", "if [X quit] then [the post is open]"], "The post is open."),
    (
        [
            "Four students are tall.",
            "Four students are rich.",
            "if [X is tall] and [X is rich] then [X is happy]",
        ],
        "Four students are happy.",
    ),
    (["Zero students are late.", "if [X is late] then [the bus waits]"], "The bus waits."),
    (["0 students are late.", "if [X is late] then [the bus waits]"], "The bus waits."),
    (["No-one is late.", "if [X is late] then [the bus waits]"], "The bus waits."),
    (
        [
            "Certain birds are red.",
            "Certain birds are big.",
            "if [X is red] and [X is big] then [X is rare]",
        ],
        "Certain birds are rare.",
    ),
    (
        ["Ann has never owned a dog.", "if [X is a dog] then [the house is noisy]"],
        "The house is noisy.",
    ),
    (["You want a licence.", "if [X is a licence] then [you may drive]"], "You may drive."),
    (
        [
            "Every child in Leeds has a dog.",
            "The dog is rabid.",
            "if [X is a dog] and [X is rabid] and [every child in Leeds has X] then [we close]",
        ],
        "We close.",
    ),
    (
        [
            "Ann was a driver.",
            "The driver is drunk.",
            "if [X is a driver] and [Ann was X] and [X is drunk] then [Ann is fined]",
        ],
        "Ann is fined.",
    ),
    (["if [X is a plane] then [X needs a pilot]"], "The plan needs a pilot."),
    (["if [X is a park] then [X is public]"], "The parking is public."),
    (["if [X is a lion] then [X is a cat]"], "The sea lion is a cat."),
    (["if [X is a passport] then [X is accepted]"], "Your forged passport is accepted."),
    (
        ["The guinea pig is not a pig.", "if [X is a pig] then [X is livestock]"],
        "The guinea pig is livestock.",
    ),
    (["It might not rain."], "It might rain."),
    (["Four doors are not locked."], "Four doors are locked."),
    (["12 seats are not taken."], "12 seats are taken."),
    (["At least 5 seats are not taken."], "At least 5 seats are taken."),
    (["The shop is not open sometimes."], "The shop is open sometimes."),
    (
        ["if [Bob knows Ann is ill] then [Bob calls]", "Bob does not call."],
        "Bob knows Ann is not ill.",
    ),
    (
        ["if [only Ann is late] then [the bus leaves]", "The bus does not leave."],
        "Only Ann is not late.",
    ),
    (
        ["if [Ann is late because it snows] then [Ann is excused]", "Ann is not excused."],
        "Ann is not late because it snows.",
    ),
    (["if [swans are white] then [Bob wins]", "Bob does not win."], "Swans are not white."),
    (["if [I win] then [you lose]", "I win."], "I lose."),
]


@pytest.mark.parametrize(("theory", "goal"), UNKNOWN)
def test_nothing_follows(theory, goal):
    assert scripted().prove(theory, goal).verdict == Verdict.UNKNOWN


def test_a_name_is_no_variable():
    rule = "If you post on X, you are fired."
    script = Script({rule: "if [you post on X] then [you are fired]"})
    assert (
        scripted(script).prove([rule, "You post on Slack."], "You are fired.").verdict == "unknown"
    )


@pytest.mark.parametrize(
    ("goal", "reading"),
    [
        ("Only Ann and Bob are tall.", "[Ann is tall] and [Bob is tall]"),
        (
            "Ann and Bob are tall because Cy is rich.",
            "[Ann is tall] and [Bob is tall] and [Cy is rich]",
        ),
    ],
)
def test_a_goal_needs_more_than_its_reading_keeps(goal, reading):
    theory = ["Ann is tall.", "Bob is tall.", "Cy is tall.", "Cy is rich."]
    assert scripted(Script({goal: reading})).prove(theory, goal).verdict != "proved"


@pytest.mark.parametrize(
    ("sentence", "reading"),
    [
        ("You get a refund if you pay.", "[you get a refund] ; [you pay]"),
        ("When you pay, you get a refund.", "[you pay] and [you get a refund]"),
        ("Ann is tall or Bob is rich.", "[Ann is tall] and [Bob is rich]"),
        (
            "If Ann is tall and Bob is rich, Cy wins.",
            "if [Ann is tall] or [Bob is rich] then [Cy wins]",
        ),
        ("If Ann is tall, Bob is rich.", "if [Bob is rich] then [Ann is tall]"),
        ("You may vote only if you are a member.", "if [you are a member] then [you may vote]"),
        ("If Ann is not tall, Bob is not rich.", "if [Ann is not tall] then [Bob is rich]"),
        ("If Ann is not tall, Bob is rich.", "if [Ann is tall] then [Bob is not rich]"),
        ("You cannot enter unless you pay.", "if [you pay] then [you cannot enter]"),
        ("Someone is guilty.", "[X is guilty]"),
        (
            "If Ann wins, Bob sings or dances, but not both.",
            "if [Ann wins] then [Bob sings] or [Bob dances] ; "
            "if [Ann wins] then [Bob does not dance]",
        ),
        ("If the level is > 5, the pump stops.", "if [the level is 5] then [the pump stops]"),
        (
            "If all the tests pass, we ship.",
            "if [the tests pass] or [a test passes] then [we ship]",
        ),
    ],
)
def test_unfaithful(sentence, reading):
    assert not is_faithful(sentence, reading)


def test_two_disjunctions_do_not_clash():
    assert not scripted().conflicts(
        ["[Ann is tall] or [Bob is rich]", "[Ann is not tall] or [Bob is rich]"]
    )


def test_a_clause_of_one_mark_does_not_crash():
    """The grammar allows it, so the reader may write it; any reading or None will do."""
    actions = [len(_actions.FIXED) + 3, _actions.END]
    assert _actions._is_grammatical(actions)
    assert _actions.to_reading(split("Ann is tall."), actions) != "="


def test_capitals():
    assert first_person("YOU ARE A MEMBER").lower() == "i am a member"


def test_a_cut_list_of_individuals_is_named():
    names = "Ann Bob Cy Dee Eve Flo Gus Hal".split()
    theory = [f"{name} is tall." for name in names] + ["Hal has gold."]
    theory += [
        "if [X has gold] then [X is rich]",
        "if [X is tall] and [X is rich] then [the party starts]",
    ]
    proof = scripted().prove(theory, "The party starts.")
    assert proof.verdict == "proved" or proof.limit


def test_a_cut_list_of_sentences_is_named():
    theory = [f"if [the very long form {n} is lost] then [you are refunded]" for n in range(40)]
    proof = scripted().prove([*theory, "The very long form 39 is lost."], "You are refunded.")
    assert proof.verdict == "proved" or proof.limit


@pytest.mark.parametrize(
    ("clause", "name", "bound"),
    [
        ("X's car is red", "he", "his car is red"),
        ("Ann pays X", "we", "Ann pays us"),
        ("the car that X owns is red", "you", "the car that you own is red"),
    ],
)
def test_binding(clause, name, bound):
    assert bind(clause, {"X": name}) == bound


@pytest.mark.parametrize(
    ("question", "claim"),
    [("Did Ann quit?", "Ann quit"), ("Did Ann submit it?", "Ann submitted it")],
)
def test_inversion(question, claim):
    assert claim_of(question, lambda _: False) == claim


def test_negate():
    assert negate("the new rules apply") in (
        "the new rules do not apply",
        "it is not the case that the new rules apply",
    )


def test_everyone():
    assert made_definite("Everyone has a dog", "dog") is None


@pytest.mark.parametrize(
    ("fact", "clause", "places"),
    [
        ("for 41 months", "for over 41 months", ["outside"]),
        ("for 47 months", "for below 47 months", ["outside"]),
        ("£17,360", "between £17,359 and 19,643", ["inside"]),
        ("2 hours 30 minutes", "at most 2 hours", ["outside", "across"]),
        ("2 and a half hours", "over 2 hours", ["inside", "across"]),
        ("5", "< 10", ["inside"]),
        ("365 days", "at least a year", ["inside", "across"]),
    ],
)
def test_hints(fact, clause, places):
    assert compare(*(find(spelt_out(text))[0] for text in (fact, clause)))[0] in places


def test_have():
    assert negate("you have a car") == "you do not have a car"


@pytest.mark.parametrize(
    "sentence",
    [
        "You qualify if any of the following apply: you're 60, or you're ill.",
        "Should you be 60 or ill, you qualify.",
    ],
)
def test_faithful(sentence):
    assert is_faithful(sentence, "if [you are 60] or [you are ill] then [you qualify]")


def test_nine_conditions():
    facts = [f"box c{n} is shut" for n in range(9)]
    rule = f"if [{'] and ['.join(facts)}] then [the van leaves]"
    assert (
        scripted(searching_as=leap_jax.load()).prove([rule, *facts], "The van leaves.").verdict
        == "proved"
    )


def test_a_higher_threshold_for_refuting():
    class Doubting(TableModels):
        def verify(self, claims):
            beliefs = zip(claims, super().verify(claims), strict=True)
            return [Belief(0.6, 0.0) if {*c.premises} == {"a", "b"} else own for c, own in beliefs]

    steps = {
        "a & b": (0.9, "m"),
        "c & d": (0.05, "k"),
        "k & e": (0.05, "m"),
        "m & f": (0.9, "not goal"),
    }
    options = {"refuted_threshold": 0.9, "buffer_size": 1, "planning": False}
    assert search(Doubting(steps), list("abcdef"), "goal", **options).verdict == "refuted"


def test_a_made_definite_is_shown():
    theory = ["if [X is a dog] and [Ann has X] then [Ann pays]", "Ann has a dog."]
    assert "Ann has the dog." in [s.conclusion for s in scripted().prove(theory, "Ann pays.").steps]
