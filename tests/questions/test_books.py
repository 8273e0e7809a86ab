"""Every question on whole rule books, with a scripted reader, against the books' own closure."""

import itertools

import pytest

from leap_jax.evaluation._rule_books import Shape, Wording, plain_wording, write_book
from leap_jax.questions import replies
from leap_jax.search._clauses.subgoals import Pursuit
from tests.support.scripted import Script, scripted


class Book:
    def __init__(self, wording, shape, *, provable=True, subject="X ", seed="0"):
        self.rules = {}

        def rule(needs, result, rng):
            self.rules[sentence := wording.rule(needs, result, rng)] = needs, result
            return sentence

        noting = wording._replace(rule=rule)
        self.theory, self.goal = write_book(noting, shape, seed, provable=provable)
        self.script = Script(
            (text, f"if {' and '.join(f'[{subject}{n}]' for n in needs)} then [{subject}{result}]")
            for text, (needs, result) in self.rules.items()
        )
        self._say = wording.fact

    def follows(self, *facts):
        known = {*self.theory, *facts}
        while new := {
            self._say(result)
            for needs, result in self.rules.values()
            if self._say(result) not in known and known.issuperset(map(self._say, needs))
        }:
            known |= new
        return known - {*self.theory, *facts}


def plain(size, depth, **keywords):
    return Book(plain_wording(size), Shape(size, depth), **keywords)


def test_derive_gives_the_closure_of_300_statements():
    book = plain(300, 4)
    found = scripted(book.script, max_matches=0).consequences(book.theory)
    assert sorted(proof.goal for proof in found) == sorted(book.follows())
    assert (found.complete, found.limit) == (False, "max_matches")


def test_ask_and_conflicts_reach_the_end_of_a_chain():
    book = plain(300, 4)
    reasoner, (_, verb, thing) = scripted(book.script, max_matches=0), book.goal.split(" ", 2)
    assert [p.goal for p in reasoner.ask(book.theory, f"Who {verb} {thing[:-1]}?")] == [book.goal]
    objects = {proof.goal for proof in reasoner.ask(book.theory, f"What does Nell {verb[:-1]}?")}
    assert objects == {t for t in {*book.theory, *book.follows()} if t.startswith(f"Nell {verb}")}
    denial = f"Nell does not {verb[:-1]} {thing}"
    (conflict,) = reasoner.conflicts([*book.theory, denial])
    assert {*conflict.statements} == {
        denial,
        *(t for step in reasoner.prove(book.theory, book.goal).steps for t in step.premises),
    } & {*book.theory, denial}


def test_missing_pursues_its_goal_once_among_900_statements(monkeypatch):
    book, sizes, settle = plain(900, 5, provable=False), [], Pursuit.settle

    def counted(pursuit, claims):
        sizes.append(len(pursuit.library.shelf.sentences))
        return settle(pursuit, claims)

    monkeypatch.setattr(Pursuit, "settle", counted)
    reply = replies.missing(scripted(book.script), book.theory, {}, book.goal)
    assert sizes.count(len(book.theory)) == 1
    assert reply.entries and reply.attempt.nearest_rule.result == book.goal
    assert all(book.goal in book.follows(*each.fields["statements"]) for each in reply.entries)
    assert len({*book.script.sentences}) < len(book.theory) / 4


RULES = ["Ann is red.", "Ann is tall.", "if [Ann is red] and [Ann is tall] then [Ann is calm]"]
RULES += ["if [Ann is calm] then [Ann is wise]", "if [Ann is rich] then [Ann is free]"]


@pytest.mark.parametrize(
    ("options", "question", "subject"),
    [
        ({"max_consequences": 1}, replies.derive, None),
        ({"max_matches": 0}, replies.conflicts, None),
        ({"max_subgoals": 2}, replies.ask, "Is Ann wise?"),
        ({"max_steps": 1}, replies.ask, "Is Ann calm?"),
        ({"max_subgoals": 2}, replies.missing, "Ann is wise."),
    ],
)
def test_a_limit_that_stops_a_question_is_named(options, question, subject):
    (name,) = options
    reply = question(scripted(**options), RULES, {}, subject)
    assert (reply.complete, reply.to_dict()["limit"]) == (False, name)
    assert reply.warnings()[-1].endswith(f"see {name}")
    assert "limit" not in question(scripted(), RULES, {}, subject).to_dict()


def test_a_book_with_many_rules_for_each_clause_is_not_read_whole():
    things = itertools.product("keep lend sell buy mend hire paint".split(), range(30))
    wording = Wording(
        [f"you {verb} item{number}" for verb, number in things],
        lambda clause: f"{clause.capitalize()}.",
        lambda needs, result, _: f"If {' and '.join(needs)}, {result}.",
    )
    read = 0
    for seed in "012":
        book = Book(wording, Shape(900, 5), subject="", seed=seed)
        assert scripted(book.script).prove(book.theory, book.goal).verdict == "proved"
        read += len(book.script.sentences) / len(book.theory) / 3
    assert read < 0.4  # breadth first, it is about 0.8
