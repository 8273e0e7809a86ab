import itertools

import pytest

from leap_jax import Condition, InputError
from leap_jax.questions._interview import Answer, next_turn
from leap_jax.questions._responses import Kind, understand
from leap_jax.reading._claims import question_of
from tests.support.exact_models import exact_reasoner

GOAL = "Can I get the grant?"
GRANT = (
    "if ([you are a student] or [you are unemployed]) and [you live in Leeds] "
    "and [you are under 30] then [you can get the grant]"
)
STUDY = "if [you study at a college] then [you are a student]"
CAR = "if [you own a car] then [you cannot get the grant]"
LEEDS, AGE = "Do you live in Leeds?", "Are you under 30?"
STUDENT, UNEMPLOYED = "Are you a student?", "Are you unemployed?"


def interview(theory, *replies, goal=GOAL, reasoner=None):
    """The questions that were asked, and the last turn."""
    reasoner, asked, answers = reasoner or exact_reasoner(), [], []
    for reply in replies:
        question = next_turn(reasoner, theory, goal, answers).question
        asked.append(question.text)
        answers.append(Answer(question.fact, reply))
    return asked, next_turn(reasoner, theory, goal, answers)


def test_what_every_way_needs_is_asked_first_and_the_end_is_a_proof():
    asked, end = interview([GRANT], "yes", "Y", "no", "Yes, I am.")
    assert asked == [LEEDS, AGE, STUDENT, UNEMPLOYED]
    assert (end.question, end.proof.verdict) == (None, "proved")
    assert end.facts == (
        "I live in Leeds.",
        "I am under 30.",
        "I am not a student.",
        "I am unemployed.",
    )


def test_what_is_stated_is_not_asked():
    question = interview([GRANT, "I live in Leeds.", "I am a student."])[1].question
    assert (question.text, question.fact, question.rule) == (AGE, "I am under 30.", GRANT)


def test_a_failed_rule_needs_nothing_more():
    _, end = interview([GRANT, CAR, "I do not own a car."], "no")
    assert (end.question, end.summary) == (
        None,
        "No rule applies: each has a condition that fails.",
    )
    assert end.obstacles == (Condition("You live in Leeds.", "failed", "I do not live in Leeds."),)


def test_dont_know_adds_nothing_and_stays_open():
    _, end = interview([GRANT], "yes", "yes", "don't know", "no")
    assert (end.question, len(end.facts)) == (None, 3)
    assert [(each.text, each.state) for each in end.obstacles] == [
        ("You are a student.", "open"),
        ("You are unemployed.", "failed"),
    ]


def test_every_run_of_replies_ends_rightly_and_repeats_no_question():
    reasoner = exact_reasoner()

    def walk(answers):
        turn, said = next_turn(reasoner, [GRANT, STUDY], GOAL, answers), dict(answers)
        if turn.question:
            assert turn.question.fact not in said
            for reply in ("yes", "no", "?"):
                walk([*answers, Answer(turn.question.fact, reply)])
            return
        held = {fact for fact, reply in answers if reply == "yes"}
        assert (turn.proof.verdict == "proved") == (len(held) == 3)
        assert turn.proof.verdict == "proved" or turn.obstacles

    walk([])


def test_a_rules_result_is_asked_after_its_conditions_unless_the_rules_confer_it():
    rules = ["if [you are a student] then [you can get the grant]", STUDY]
    assert interview(rules, "no", "yes")[0] == ["Do you study at a college?", STUDENT]
    rules = [rule.replace("a student", "eligible") for rule in rules]
    assert interview(rules, "no")[1].question is None


def test_a_rule_against_the_goal_is_asked_even_when_the_goal_is_proved():
    theory = [GRANT, CAR, "I live in Leeds.", "I am 25.", "I am a student."]
    asked, end = interview(theory, "no")
    assert (asked, end.summary) == (["Do you own a car?"], "The goal is proved.")
    assert interview(theory, "yes")[1].summary == "The rules speak both for and against it."
    assert interview([GRANT, CAR], "yes")[1].summary == "The goal is refuted."


def test_a_negative_condition_is_asked_without_its_not():
    asked, end = interview(["if [you do not own a car] then [you can get the grant]"], "no")
    assert (asked, end.proof.verdict) == (["Do you own a car?"], "proved")


def test_a_no_without_an_exact_wording_fails_its_condition_and_adds_no_fact():
    asked, end = interview(["if [you work or study] then [you can get the grant]"], "no")
    assert (asked, end.question, end.facts) == (["Do you work or study?"], None, ())
    assert end.proof.nearest_rule.conditions == (Condition("You work or study.", "failed"),)


def test_a_value_is_judged():
    _, end = interview([GRANT], "yes", "34")
    assert end.note == "Taken as: I am 34."
    assert end.obstacles == (Condition("You are under 30.", "failed", "I am 34."),)
    assert interview([GRANT], "yes", "25")[1].question.text == STUDENT


@pytest.mark.parametrize(
    ("reply", "note"),
    [
        ("I was born in May", "Taken as: I was born in May. That does not settle it."),
        ("banana", "That reply was not understood."),
        ("I am " + "very " * 2000 + "old", "That reply was not understood."),
    ],
    ids=["sentence", "word", "overlong"],
)
def test_a_reply_that_settles_nothing_brings_the_question_back(reply, note):
    _, turn = interview([GRANT], "yes", reply)
    assert turn.question.text == AGE
    assert turn.note.startswith(note)


def test_an_interview_about_someone_else():
    rule = "if [X is under 30] and [X has a badge] then [X may enter]"
    asked, end = interview([rule], "27", "yes", goal="May Ada enter?")
    assert asked == ["Is Ada under 30?", "Does Ada have a badge?"]
    assert (end.facts, end.proof.verdict) == (("Ada is 27.", "Ada has a badge."), "proved")


def test_a_goal_that_no_rule_reaches():
    assert interview([STUDY])[1].summary == "No rule was found that leads to the goal."
    with pytest.raises(InputError, match="must name its question's fact"):
        next_turn(exact_reasoner(), [STUDY], GOAL, [Answer("", "yes")])


@pytest.mark.parametrize(
    ("fact", "reply", "statement"),
    [
        ("I am 18 or over.", "17", "I am 17."),
        ("I am aged between 18 and 30.", "34", "I am aged 34."),
        ("I am under 30 years old.", "34 years old", "I am 34 years old."),
        ("I am under 30.", "34 years old", "I am 34 years old."),
        ("I am over the age of eighteen.", "no, 17", "I am 17."),
        ("I earn less than £20,000 a year.", "25000", "I earn £25000 a year."),
        ("I earn less than £20,000 a year.", "£400 a week", None),
        (
            "I have lived here for at least 3 years.",
            "18 months",
            "I have lived here for 18 months.",
        ),
        ("I work 16 hours or more a week.", "20", "I work 20 hours a week."),
        ("I have 2 or more children.", "3 children", "I have 3 children."),
        ("I was born before 1 May 1990.", "3 June 1985", "I was born on 3 June 1985."),
        ("I was born before 1 May 1990.", "34", None),
        ("I have 2 children under 5.", "3", None),
        ("I applied within 30 days.", "40", None),
        ("I must not earn over £100.", "50", None),
        ("I am under 30.", "3 children", None),
        ("I am under 30.", "£20", None),
        ("I am a student.", "34", None),
        ("I live in Leeds.", "York", "I live in York."),
        ("I live in Leeds.", "Sometimes", None),
        ("I live in Leeds.", "no, I live in York", "I live in York."),
        ("I live in Leeds.", "yes, until last year", None),
        ("I live in Leeds.", "yes, I don't", None),
        ("I live in Leeds.", "what do you mean?", None),
    ],
)
def test_the_statement_that_a_reply_makes(fact, reply, statement):
    expected = (Kind.STATEMENT, statement) if statement else (Kind.UNCLEAR, "")
    assert understand(reply, fact) == expected


def test_the_ways_to_say_yes_no_and_dont_know():
    replies = {
        Kind.YES: ["YES!", " y ", "I do", "yes I do"],
        Kind.NO: ["No.", "I don’t", "no, I'm not"],
        Kind.UNSURE: ["", "?", "don't know", "I dont know", "I'm not sure"],
    }
    for kind, reply in itertools.chain(*(itertools.product([k], v) for k, v in replies.items())):
        assert understand(reply, "I live in Leeds.").kind == kind, reply


@pytest.mark.parametrize(
    ("claim", "question"),
    [
        ("You're a student.", "Are you a student?"),
        ("you have children", "Do you have children?"),
        ("you have already paid", "Have you already paid?"),
        ("you usually work at home", "Do you usually work at home?"),
        ("you need a visa", "Do you need a visa?"),
        ("you bought a ticket", "Is it true that you bought a ticket?"),
        ("your will is valid", "Is your will valid?"),
        ("the flat has a garden", "Does the flat have a garden?"),
        ("James Jones lives here", "Does James Jones live here?"),
        ("Leeds trains are late", "Are Leeds trains late?"),
        ("the car you own is red", "Is it true that the car you own is red?"),
        ("you must not smoke", "Is it true that you must not smoke?"),
    ],
)
def test_the_question_about_a_claim(claim, question):
    assert question_of(claim) == question
