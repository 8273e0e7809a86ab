"""The word-level parts of the search over clauses."""

import random

import pytest

from leap_jax.reading import _actions, _notation, _quantities
from leap_jax.reading._binding import bind, with_subject
from leap_jax.reading._claims import claim_of, question_of
from leap_jax.reading._fidelity import is_faithful
from leap_jax.reading._forms import first_person, negate, normal_form, second_person, spelt_out
from leap_jax.reading._individuals import is_evident, made_definite, mentions
from leap_jax.reading._notation import NotationError
from leap_jax.reading._rules import Rule, rules_of, written_reading
from leap_jax.reading._words import lower_words, split, without_s

READINGS = {
    "Ann is tall.": "=",
    "If you pay $5, you can't lose.": "if [you pay $5] then [you can't lose]",
    "Dogs bark.": "if [X is a dog] then [X barks]",
    "Ann sings, and Bob's cat sleeps.": "[Ann sings] ; [Bob's cat sleeps]",
    "You may enter unless you are late.": "if [you are not late] then [you may enter]",
    "If it rains and Ann or Bob calls, we stay.": (
        "if [it rains] and ([Ann calls] or [Bob calls]) then [we stay]"
    ),
}


def test_words_keep_numbers_whole_and_let_no_bracket_through():
    words = lower_words("Ann’s [sic] fee isn't -1,200.50 or 3-5 e-mails")
    assert words == "ann 's ( sic ) fee isn't -1,200.50 or 3-5 e-mails".split()
    plurals = "cats boxes flies has Children class bus".split()
    assert [*map(without_s, plurals[:-1])] == "cat box fly have Child class".split()


@pytest.mark.parametrize(
    ("one", "other", "relation"),
    [
        ("I'm a member.", "you are a member", "same"),
        ("My car isn’t red", "your car is not red", "same"),
        ("It's also an apple", "it is an apple", "same"),
        ("I owe you money", "you owe us money", "same"),
        ("Ann doesn't fly", "Ann flies", "opposite"),
        ("I don't have a car", "you have a car", "opposite"),
        ("you cannot vote", "you can vote", "opposite"),
        ("Bob won't pay", "Bob will pay", "opposite"),
        ("you are a member", "Bob is a member", "unrelated"),
        ("you are a member", "we are a member", "unrelated"),
        ("Ann is tall", "Ann was tall", "unrelated"),
        ("it is -10 degrees", "it is 10 degrees", "unrelated"),
        ("the fee is $5", "the fee is £5", "unrelated"),
        ("Ann pays Bob", "Bob pays Ann", "unrelated"),
        ("it is in Schedule I", "it is in Schedule you", "unrelated"),
        ("some cats are not black", "some cats are black", "unrelated"),
        ("a door is not locked", "a door is locked", "unrelated"),
        ("Ann is not only tall", "Ann is only tall", "unrelated"),
        ("people who are not members pay", "people who are members pay", "unrelated"),
        ("you say it is not red", "you say it is red", "unrelated"),
    ],
)
def test_normal_forms(one, other, relation):
    form = normal_form(one)
    relations = {form: "same", form.opposite(): "opposite"}
    assert relations.get(normal_form(other), "unrelated") == relation


@pytest.mark.parametrize(
    ("clause", "denial"),
    [
        ("Ann is tall", "Ann is not tall"),
        ("Ann flies", "Ann does not fly"),
        ("you own a car", "you do not own a car"),
        ("Bob has paid", "Bob has not paid"),
        ("you can vote", "you cannot vote"),
    ],
)
def test_a_denial_is_undone_by_another(clause, denial):
    assert (negate(clause), negate(denial)) == (denial, clause)


@pytest.mark.parametrize("clause", ["you must pay", "some cats are black", "Ann is tall or rich"])
def test_not_is_left_out_where_it_would_say_more_than_the_denial(clause):
    assert negate(clause) == f"it is not the case that {clause}"


def test_person_changes_both_ways():
    assert second_person("I was told my pass is mine") == "you were told your pass is yours"
    assert first_person("you are sure Ann pays you your fee") == "I am sure Ann pays me my fee"


@pytest.mark.parametrize(
    ("clause", "name", "bound"),
    [
        ("X has a car", "you", "you have a car"),
        ("X always pays Y", "you", "you always pay Y"),
        ("X doesn't fly", "they", "they don't fly"),
        ("X's car is red", "you", "your car is red"),
        ("X needs an X-ray", "Ann", "Ann needs an X-ray"),
        ("Bob likes X", "the cat", "Bob likes the cat"),
    ],
)
def test_binding(clause, name, bound):
    assert bind(clause, {"X": name}) == bound


@pytest.mark.parametrize(
    ("question", "claim"),
    [
        ("Is Ann tall?", "Ann is tall"),
        ("Does Ann fly?", "Ann flies"),
        ("Do you have a car?", "you have a car"),
        ("Has Bob paid?", "Bob has paid"),
        ("Can the guard dog swim?", "the guard dog can swim"),
        ("Is it true that no cat barks?", "no cat barks"),
    ],
)
def test_questions_and_claims_turn_into_each_other(question, claim):
    assert claim_of(question, "the guard dog".__eq__) == claim
    assert question_of(claim) == question


@pytest.mark.parametrize(
    ("theory", "question", "claim"),
    [
        ("Ann is Bo's aunt.", "Is Ann Bo's aunt?", "Ann is Bo's aunt"),
        ("Bo is tall.", "Is New York's mayor tall?", "New York's mayor is tall"),
        ("Ann Lee has a car.", "Is Ann Lee's car red?", "Ann Lee's car is red"),
        ("The ducks move to the barn.", "Did the ducks move to it?", "the ducks moved to it"),
        ("The kids stay with Gran.", "Can the kids stay with me?", "the kids can stay with me"),
    ],
)
def test_a_questions_subject_ends_before_a_second_name_and_before_the_only_verb(
    theory, question, claim
):
    assert claim_of(question, lambda phrase: phrase.lower() in theory.lower()) == claim


@pytest.mark.parametrize(
    ("said", "heard"),
    [
        ("In March I left", "In March you left"),
        ("On Friday I paid", "On Friday you paid"),
        ("Drugs in Schedule I need a licence", "Drugs in Schedule I need a licence"),
        ("The Schedule I drug is banned", "The Schedule I drug is banned"),
    ],
)
def test_i_after_a_day_or_a_month_is_no_numeral(said, heard):
    assert second_person(said) == heard


@pytest.mark.parametrize(
    ("clause", "old", "new", "changed"),
    [
        ("you live here", "you", "the tenant", "the tenant lives here"),
        ("you have paid", "you", "the tenant", "the tenant has paid"),
        ("you may vote", "you", "the chair", "the chair may vote"),
        ("you left early", "you", "the chair", "the chair left early"),
        ("you moved out", "you", "the tenant", "the tenant moved out"),
        ("The tenant is late", "the tenant", "you", "you are late"),
        ("we pay the tenant", "the tenant", "you", None),
        ("Anna is late", "Ann", "the chair", None),
    ],
)
def test_a_verb_agrees_with_its_new_subject(clause, old, new, changed):
    assert with_subject(clause, old, new) == changed


@pytest.mark.parametrize("text", ["Will is tall.", "Who is tall?", "Is it?", "?", ""])
def test_other_text_is_no_yes_or_no_question(text):
    assert claim_of(text, bool) is None


def test_individuals():
    assert {"Ann", "the red car"} <= {each.name for each in mentions("Ann sold the red car")}
    assert mentions("My partner is tall") == (("your partner", True, ""),)
    for subject in ("Nobody", "Someone", "Every cat", "A cat", "Most people", "No cat"):
        assert not mentions(f"{subject} is late")


def test_only_what_a_name_says_is_evident():
    assert all(map(is_evident, ["your car is a car", "room 12 is a room", "Ann's dog is a dog"]))
    others = "the toy car is a car|the car is a red car|the car is not a car|the car key is a car"
    assert not any(map(is_evident, others.split("|")))


def test_only_a_thing_that_exists_is_made_definite():
    assert made_definite("Ann has a dog", "dog") == ("Ann has the dog", "the dog")
    for fact in ("Ann does not have a dog", "Rex is a dog", "everyone has a dog"):
        assert made_definite(fact, "dog") is None


@pytest.mark.parametrize(
    ("stated", "required", "place"),
    [
        ("-10 degrees", "above 5 degrees", "outside"),
        ("minus three", "below zero", "inside"),
        ("18", "over 18", "outside"),
        ("18", "18 or over", "inside"),
        ("18", "no more than 18", "inside"),
        ("over 10", "under 20", "across"),
        ("two hundred and five", "between 200 and 210", "inside"),
        ("£1.5k", "at least £1,500", "inside"),
        ("90 minutes", "under 2 hours", "inside"),
        ("12 months", "at least a year", "inside"),
        ("on 3 May 2020", "before May 4, 2020", "inside"),
        ("in 2020", "after 1 June 2020", "across"),
        ("at 1 pm", "before noon", "outside"),
        ("5 kg", "under 9 miles", None),
        ("$5", "under £9", None),
    ],
)
def test_quantities(stated, required, place):
    first, second = (_quantities.find(spelt_out(text))[0] for text in (stated, required))
    assert (_quantities.compare(first, second) or [None])[0] == place


def test_a_reading_flattens_to_rules():
    assert rules_of("if [a] and ([b] or [c]) then [d] or [e] ; [f] and [g]") == [
        Rule(("a", "b"), ("d", "e")),
        Rule(("a", "c"), ("d", "e")),
        Rule((), ("f",)),
        Rule((), ("g",)),
    ]
    assert written_reading("If [it  rains] then [we stay].") == "if [it rains] then [we stay]"
    assert written_reading("[1] Smith says so.") is None


@pytest.mark.parametrize(
    ("reading", "cause"),
    [
        ("", "expected a .clause."),
        ("if [a]", "expected 'then'"),
        ("[a] [b]", "expected the end"),
        ("[a] and [b", "not closed"),
        ("[a] and [ ]", "empty"),
        ("[a] and [b] or [c]", "needs parentheses"),
        ("(" * 999 + "[a]", "expected a .clause."),
        (" or ".join(f"[{n}]" for n in range(11)), "10 clauses at most"),
        (" or ".join(f"([a{n}] and [b{n}])" for n in range(40)), "too many alternatives"),
    ],
    ids=lambda text: text[:20],
)
def test_a_malformed_reading_says_why(reading, cause):
    with pytest.raises(NotationError, match=cause):
        rules_of(reading)


@pytest.mark.parametrize(("sentence", "reading"), READINGS.items())
def test_a_right_reading_is_faithful_and_can_be_written_by_actions(sentence, reading):
    words = split(sentence)
    assert is_faithful(sentence, reading)
    assert _actions.to_reading(words, _actions.to_actions(words, reading)) == reading


def test_no_action_writes_a_word_from_elsewhere():
    assert _actions.to_actions(split("Ann is tall."), "[Ann is rich]") is None


@pytest.mark.parametrize(
    "reading",
    [
        "=",
        "[if you pay 50 before May, you do not wait]",
        "if [you pay 50] then [you do not wait]",
        "if [you pay 5 before May] then [you do not wait]",
        "if [you pay 50 after May] then [you do not wait]",
        "if [you pay 50 before May] then [you wait]",
        "if [Bob pays 50 before May] then [you do not wait]",
        "if [you pay 50 before May] then [you do not wait] and [you win]",
        "if [you pay 50 before May] then",
    ],
)
def test_a_reading_that_loses_or_adds_a_word_is_unfaithful(reading):
    assert not is_faithful("If you pay 50 before May, you do not wait.", reading)


@pytest.mark.parametrize(
    ("sentence", "right", "wrong"),
    [
        (
            "No rivers aren't wet.",
            "if [X is a river] then [X is wet]",
            "if [X is a river] then [X is not wet]",
        ),
        (
            "Nobody who does not pay may enter.",
            "if [X does not pay] then [X may not enter]",
            "if [X does pay] then [X may enter]",
        ),
        (
            "If a pupil is late, he or she waits.",
            "if [X is a pupil] and [X is late] then [X waits]",
            "if [X is a pupil] or [X is late] then [X waits]",
        ),
        (
            "At least one of the following is true (1) Ann sings and (2) Bo hums.",
            "[Ann sings] or [Bo hums]",
            "[Ann sings] ; [Bo hums]",
        ),
    ],
)
def test_a_reading_is_held_to_what_the_joining_words_mean(sentence, right, wrong):
    assert is_faithful(sentence, right)
    assert not is_faithful(sentence, wrong)


@pytest.mark.parametrize(
    ("sentence", "reading"),
    [
        (
            "No member not wearing a badge may enter.",
            "if [X is a member] and [X is wearing a badge] then [X may enter]",
        ),
        (
            "No pets are allowed and smoking is not permitted.",
            "[pets are allowed] ; [smoking is permitted]",
        ),
        ("No refund is given if you do not pay.", "if [you do not pay] then [a refund is given]"),
        ("No member must not vote.", "if [X is a member] then [X must vote]"),
        ("No, Ann is not a member.", "[Ann is a member]"),
    ],
)
def test_two_negations_cancel_only_within_one_clause(sentence, reading):
    assert not is_faithful(sentence, reading)


def test_this_may_go_only_where_it_points_back():
    reading = "if [X is a player] and [X fouls] then [X leaves]"
    assert is_faithful("If a player fouls, this player leaves.", reading)
    assert not is_faithful("If this player fouls, he leaves.", reading)


def test_odd_text_is_handled():
    pieces = """X Y I you not is does can't 's ' " a the and or if ( ) [ ] ; ? . , - £ 5 -0 1e9 31
        february 25:99 between minus hundred İ ß ² 猫 n't _ s mine""".split()
    rng = random.Random(0)
    for _ in range(400):
        text = rng.choice(("", " ", " ")).join(rng.choices(pieces, k=rng.randint(1, 6)))
        assert normal_form(negate(text)) != normal_form(text)
        assert all(each.name for each in mentions(text))
        assert all(each.start < each.end for each in _quantities.find(spelt_out(text)))
        assert bind(text, {}) == text
        assert claim_of(f"Does {text}?", bool) != ""
        assert not is_faithful(f"{text} zebra", _notation.write(text))


@pytest.mark.parametrize(
    ("clause", "subject"),
    [
        ("Nell returns the spare letter", "Nell"),
        ("Nell returns to work", "Nell"),
        ("the clerk signed a form", "the clerk"),
    ],
)
def test_a_subject_does_not_take_in_its_verb(clause, subject):
    assert {each.name for each in mentions(clause) if each.is_subject} == {subject}
