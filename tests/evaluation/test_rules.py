import re
import shutil
from types import SimpleNamespace

import pytest

from leap_jax.errors import InputError
from leap_jax.evaluation import _same_fact
from leap_jax.evaluation._rule_answers import answer
from leap_jax.evaluation._rule_books import Shape, plain_wording, real_wording, write_book
from leap_jax.evaluation._rule_figures import figures
from leap_jax.evaluation._rule_sets import HAYSTACK, Question, Sets
from leap_jax.proof import Proof, Verdict
from tests.support import ROOT, run, write_rows
from tests.support.mirror import NOUNS, TRAITS

THINGS = [f"the {trait} {noun}" for trait in TRAITS for noun in NOUNS]
READINGS = [
    (f"You own {a} if you sell {b}.", f"if [you sell {b}] then [you own {a}]")
    for a, b in zip(THINGS[:40], THINGS[40:], strict=False)
] + [
    ("If we ask and you agree, we go.", "if [we ask] and [you agree] then [we go]"),
    ("We stay unless it rains.", "if [it does not rain] then [we stay]"),
    ("Most owls hunt.", "="),
]
PLAIN_RULES = (
    r"Anyone who (?P<needs>\w+ the \w+ \w+(?: in \w+)?) (?P<result>.*)\.",
    r"If someone (?P<needs>.*), then that person (?P<result>.*)\.",
)
REAL_RULES = (r"(?P<result>.*) if (?P<needs>.*)\.", r"If (?P<needs>.*), (?P<result>.*)\.")


def depth_of(book, patterns):
    """By forward chaining over the book's text; None if the goal is never reached."""

    def clause(text):
        return text.lower().removeprefix("nell ").removesuffix(".")

    known, rules = set(), []
    for text in book.theory:
        if rule := next(filter(None, (re.fullmatch(each, text) for each in patterns)), None):
            rules.append((set(clause(rule["needs"]).split(" and ")), clause(rule["result"])))
        else:
            known.add(clause(text))
    for depth in range(10):
        if clause(book.goal) in known:
            return depth
        known |= {result for needs, result in rules if needs <= known}
    return None


@pytest.mark.parametrize("provable", [True, False])
@pytest.mark.parametrize(
    ("shape", "real"), [("300x7", False), ("2000x5", False), ("40x4", True), ("300x4", True)]
)
def test_a_goal_lies_exactly_as_deep_as_asked_or_does_not_follow(shape, real, provable):
    shape = Shape.parse(shape)
    wording = real_wording(READINGS) if real else plain_wording(shape.size)
    for seed in "abc":
        book = write_book(wording, shape, seed, provable=provable)
        assert book == write_book(wording, shape, seed, provable=provable)
        assert 0.8 * shape.size <= len(set(book.theory)) <= shape.size
        found = depth_of(book, REAL_RULES if real else PLAIN_RULES)
        assert found == (shape.depth if provable else None)


def test_no_real_clause_may_meet_or_deny_another():
    related = "if [you are over 18] or [you are not over 21] then [you pay] and [you pay tax]"
    kept = set(real_wording([*READINGS, ("Any text.", related)]).clauses)
    assert {"you pay tax", "you are not over 21"} <= kept
    assert not {"you pay", "you are over 18", "it does not rain"} & kept


@pytest.mark.parametrize(
    ("offered", "by_words", "by_stems"),
    [
        ("you haven’t sold your car for £1,500", True, True),
        ("You have not sold your cars for £1,500.", False, True),
        ("You have sold your car for £1,500.", False, False),
        ("You have not sold your car for £1.500.", False, False),
        ("We have not sold our car for £1,500.", False, False),
        ("You have not sold your car.", False, False),
    ],
)
def test_the_same_fact(offered, by_words, by_stems):
    label = "I have not sold my car for £1,500."
    assert (_same_fact.words(offered) == _same_fact.words(label)) == by_words
    assert (_same_fact.stems(offered) == _same_fact.stems(label)) == by_stems


class Scripted:
    """Gives the verdict that a goal names, and offers the facts that it lists."""

    def prove_many(self, problems):
        goals = [goal for _, goal in problems]
        if "too long" in goals:
            raise InputError("too long")
        return [Proof((), goal, Verdict(goal), 0, 0, None, ()) for goal in goals]

    def missing(self, theory, goal):
        first, *rest = goal.split()
        return [SimpleNamespace(statement=first), SimpleNamespace(statement="", statements=rest)]


def rows_of(name, pairs):
    questions = [Question(name, str(n), "", "Text.", *pair) for n, pair in enumerate(pairs)]
    return [row for rows in answer(Scripted(), questions) for row in rows]


def test_recall_false_verdicts_and_a_paired_gain():
    pairs = [("proved", "proved"), ("refuted", "refuted"), ("too long", "proved")]
    pairs += [("proved", "refuted"), ("refuted", "unknown"), ("refuted", "not_proved")]
    rows = rows_of("cases", pairs)
    found = figures(rows, [row | {"right": False} for row in rows[1:]])["cases"]
    assert (found["recall"]["rows"], found["recall"]["of"]) == (2, 4)
    assert (found["false_proofs"]["rows"], found["false_verdicts"], found["refused"]) == (1, 2, 1)
    assert (found["gain"]["value"], found["gain_pairs"]) == (pytest.approx(1 / 3), 3)


def test_only_the_first_three_facts_count():
    rows = rows_of("missing", [("a a b c d", "C."), ("a a b c d", "D.")])
    assert [(row["offered"], row["right"]) for row in rows] == [
        (["a", "b", "c"], True),
        (["a", "b", "c"], False),
    ]


def test_the_sets_of_a_folder(tmp_path):
    for name in ("cases", "matches", "sentences"):
        (tmp_path / name).mkdir()
    passage = "You’re [in](a.md) if you pay.\n\nI pay."
    case = {"group": "basecamp", "theory": passage, "goal": "Am I in?", "verdict": "proved"}
    write_rows(tmp_path / "cases/dev.jsonl", [case])
    write_rows(tmp_path / "matches/dev.jsonl", [{"clause": "X owes Y", "meets": "Y lent to X"}])
    (tmp_path / "sentences/basecamp.txt").write_text("You're in if you pay.\nOur own sentence.\n")
    others = "".join(f"Rule {n} holds.\n" for n in range(HAYSTACK))
    (tmp_path / "sentences/guides_train.txt").write_text(others)
    shutil.copy(ROOT / "tests/fixtures/rule_faults.jsonl", tmp_path / "faults.jsonl")
    sets = Sets(tmp_path, "dev", [], 1)
    ((hidden,), (match,)) = sets.questions("hidden"), sets.questions("matches")
    around = [text for text in hidden.theory.replace(passage, "").split("\n\n") if text]
    assert len(set(around)) == HAYSTACK
    assert "Our own sentence." in around
    assert "You're in if you pay." not in around
    assert (match.theory, match.goal) == (["Sasha lent to Robin."], "Robin owes Sasha.")
    assert len(list(sets.questions("faults"))) == 30
    write_rows(tmp_path / "cases/dev.jsonl", [case, case | {"goal": ""}])
    with pytest.raises(InputError, match=r"dev\.jsonl:2: 'goal' is missing"):
        list(sets.questions("cases"))


def test_the_test_split_has_no_matches(tmp_path):
    flags = (f"--data={tmp_path}", "--split=test", "--sets=matches")
    assert "test has no set 'matches'" in run("experiments.eval_rules", *flags, code=2)[1]
