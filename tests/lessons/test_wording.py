"""A generated sentence says what its formula says."""

import collections
import itertools
import random
import re

import pytest

from leap_jax.checkpoint import starter_lexicon
from leap_jax.lessons.english import oracle, worlds
from leap_jax.lessons.english.formulas import (
    SOMEONE,
    Entity,
    Every,
    Literal,
    Predicate,
    Some,
    X,
    closed,
    join,
    literals,
)
from leap_jax.lessons.english.near_misses import NearMisses
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.lessons.english.sampling import Sampler
from leap_jax.lessons.english.writer import Writer
from leap_jax.proof import Verdict
from leap_jax.reading.inflection import ED, ING, S
from leap_jax.reading.lexicon import EN

ANN, BOB = Entity("ann", "she"), Entity("bob", "he")
CALM, SWIM = Predicate("calm", "be", "calm"), Predicate("swim", "swim")
POET, COOK = (Predicate(n, "be", f"a {n}", noun=(n, f"{n}s")) for n in ("poet", "cook"))
# A wording may leave these out, as "Ann's friends" does of "the friends of Ann".
SMALL_WORDS = {"a", "an", "the", "of", "s"}


@pytest.fixture(scope="module")
def book():
    return Phrasebook(starter_lexicon())


@pytest.fixture
def inventor(book):
    return Inventor(book, random.Random(0))


def words(text):
    return set(re.findall(r"\w+", text))


def left_out(formula, text, inventor):
    """The subjects, verbs and complements of the formula that the text does not have."""
    said = words(text) | SMALL_WORDS
    for subject, predicate, _ in literals(formula):
        parts = [[predicate.rest, *(predicate.noun or ())]]
        if subject not in (X, SOMEONE):
            parts.append([subject.name])
        if (verb := predicate.verb) not in ("be", "have"):
            parts.append([verb, *(inventor.spell(verb, ending) for ending in (S, ED, EN, ING))])
        yield from (forms[0] for forms in parts if not any(words(f) <= said for f in forms))


def test_no_wording_leaves_out_a_subject_or_a_predicate(inventor):
    sampler, writer = Sampler(inventor), Writer(inventor)
    formulas = [sampler.statement() for _ in range(4000)]
    formulas += map(NearMisses(sampler).of, formulas[:1500])
    formulas += (each for _ in range(40) for each in worlds.generate(sampler).theory)
    written = ((formula, writer.write(formula)[0]) for formula in formulas)
    assert [(t, lost) for f, t in written if (lost := list(left_out(f, t, inventor)))] == []


@pytest.mark.parametrize("connective", ["or", "xor", "and"])
def test_what_holds_of_everyone_keeps_a_named_subject(inventor, connective):
    formula, writer = (
        Every(join(connective, Literal(X, CALM), Literal(BOB, SWIM))),
        Writer(inventor),
    )
    wordings = {writer.write(formula)[1] for _ in range(200)}
    assert len(wordings) > 20
    assert [text for text in wordings if not re.search(r"\bbob (\w+ ){0,5}swim", text)] == []


@pytest.mark.parametrize("connective", ["if", "iff"])
def test_a_result_for_everyone_is_not_said_of_someone(inventor, connective):
    formula = Every(join(connective, Literal(BOB, SWIM), Literal(X, CALM)))
    wordings = {Writer(inventor).write(formula)[1] for _ in range(100)}
    assert [text for text in wordings if "x" not in words(text)] == []


def small_formulas():
    """Few words in many arrangements, so that only the form tells two of them apart."""

    def said(subjects, predicates):
        return itertools.starmap(Literal, itertools.product(subjects, predicates, (True, False)))

    yield from said([ANN], [CALM, POET, SWIM])
    for subjects in ([ANN], [ANN]), ([ANN], [BOB]), ([X], [X]), ([X], [BOB]):
        for one, other in itertools.permutations([CALM, POET, SWIM], 2):
            for pair in itertools.product(said(subjects[0], [one]), said(subjects[1], [other])):
                yield from (closed(join(c, *pair)) for c in ("and", "or", "xor", "iff", "if"))
    for pair in itertools.product(said([ANN], [POET]), said([BOB], [POET])):
        yield from (join(connective, *pair) for connective in ("and", "or", "xor"))
    for noun, other in itertools.permutations([POET, COOK]):
        for claim in said([X], [other, CALM]):
            yield from (Some(noun, claim), Every(join("if", Literal(X, noun), claim)))


def test_no_sentence_stands_for_two_meanings(inventor):
    writer, meanings = Writer(inventor), collections.defaultdict(dict)
    for formula in small_formulas():
        for _ in range(80):
            meanings[writer.write(formula)[1]][formula] = None
    shared = {
        (one, other): text
        for text, formulas in meanings.items()
        for one, other in itertools.permutations(formulas, 2)
    }
    assert shared  # some formulas are equivalent, and meet in "unless"
    assert [
        (text, *map(inventor.grammar.plain, (one, other)))
        for (one, other), text in shared.items()
        if oracle.judge([one], other) != Verdict.PROVED
    ] == []
