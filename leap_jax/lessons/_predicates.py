"""Lessons for the matcher on what a person or thing is, was, or is said to be."""

import random
from collections.abc import Sequence

from leap_jax.lessons._limits import Match
from leap_jax.lessons._readings import NAMES
from leap_jax.reading._binding import bind
from leap_jax.reading.inflection import indefinite_article
from leap_jax.reading.word_lists import SPECIAL_WORDS, WordClass

_OPPOSED = """un-able un-armed un-available un-aware un-clean un-clear un-employed un-fair un-fit
    un-happy un-insured un-kind un-licensed un-locked un-lucky un-paid un-popular un-qualified
    un-safe un-signed un-stable un-suitable un-tidy un-trained un-used un-well un-wise un-wed
    in-active in-complete in-correct in-edible in-eligible in-valid in-visible im-patient im-polite
    im-possible il-legal ir-regular dis-honest dis-loyal dis-satisfied non-toxic""".split()
_HARMLESS = "new young good local keen tall careful busy skilled friendly small popular".split()
_AFFIRMING = ("true", "certain", "clear", "obvious", "a fact", "the case", "beyond doubt")
_DENYING = ("false", "not true", "not the case", "untrue")
_DOUBTING = ("possible", "likely", "unlikely", "rumoured", "unclear", "doubtful", "said", "hoped")
_THINGS = "bed car bill laptop form garden ticket bike rent lunch coat keys report".split()
_ACTS = "sold washed lost found checked brought forgot insured likes cleans keeps".split()
_REFLEXIVE_ACTS = "trusts taught hurt blames introduced employs".split()


def predicate_lesson(rng: random.Random, kinds: Sequence[str]) -> Match:
    maker = rng.choice((_opposed, _opposed, _qualified, _qualified, _framed, _own))
    fact, clause, label = maker(rng, kinds)
    names = dict(zip("XY", rng.sample(NAMES, 2), strict=True))
    if maker is not _own:
        names["X"] = rng.choice((names["X"], names["X"], "you", f"the {rng.choice(kinds)}"))
    return bind(fact, names), bind(clause, names), label


def _opposed(rng: random.Random, _: Sequence[str]) -> Match:
    prefix, word = rng.choice(_OPPOSED).split("-")
    opposite = prefix + word
    fact, clause, label = rng.choice(
        (
            (f"not {word}", opposite, "meets"),
            (opposite, f"not {word}", "meets"),
            (word, f"not {opposite}", "meets"),
            (word, opposite, "denies"),
            (opposite, word, "denies"),
            (opposite, rng.choice(_OPPOSED).replace("-", "").replace(opposite, "old"), "neither"),
        )
    )
    return f"X is {fact}", f"X is {clause}", label


def _qualified(rng: random.Random, kinds: Sequence[str]) -> Match:
    kind = rng.choice(kinds)

    def one(*words: str) -> str:
        return " ".join([indefinite_article(words[0]), *words])

    privative = rng.choice(SPECIAL_WORDS[WordClass.PRIVATIVE].split())
    fact, label = rng.choice(
        (
            (f"X was {one(kind)}", "neither"),
            (
                f"X {rng.choice(('was once', 'used to be', 'will be', 'is like'))} {one(kind)}",
                "neither",
            ),
            (f"X is {one(privative, kind)}", "neither"),
            (f"X is {one(rng.choice(('former', 'retired', 'fake')), kind)}", "neither"),
            (f"X is no longer {one(kind)}", "denies"),
            (f"X is {one(rng.choice(_HARMLESS), kind)}", "meets"),
            (
                f"X is {one(kind)} {rng.choice(('from Leeds', 'in the club', 'that we like'))}",
                "meets",
            ),
            (f"X is {rng.choice(('now', 'still', 'currently'))} {one(kind)}", "meets"),
        )
    )
    return fact, f"X is {one(kind)}", label


def _framed(rng: random.Random, kinds: Sequence[str]) -> Match:
    fact, clause, label = _opposed(rng, kinds)
    fact, label = rng.choice(((fact, label), (clause, "meets")))
    frames = [(_AFFIRMING, label), (_DOUBTING, "neither")] + [(_DENYING, "denies")] * (
        fact == clause
    )
    words, label = rng.choice(frames)
    return f"it is {rng.choice(words)} that {fact}", clause, label


def permission_lesson(rng: random.Random, kinds: Sequence[str]) -> Match:
    """What one does says nothing of what one may do, nor the other way round."""
    role = f"{indefinite_article(kind := rng.choice(kinds))} {kind}"
    act, doing, to_do = rng.choice(
        (
            (f"is {role}", f"being {role}", f"be {role}"),
            (f"is {role}", f"acting as {role}", f"act as {role}"),
            (f"works as {role}", f"working as {role}", f"work as {role}"),
            (f"owns {role}", f"owning {role}", f"own {role}"),
        )
    )
    ban = f"is {rng.choice(('banned', 'barred', 'disqualified', 'prohibited'))} from {doing}"
    leave = f"is {rng.choice(('allowed', 'permitted'))} to {to_do}"
    fact, clause, label = rng.choice(
        (
            (act, ban, "neither"),
            (ban, act, "neither"),
            (act, leave, "neither"),
            (ban, leave, "denies"),
        )
    )
    names = {"X": rng.choice((*NAMES, "you", "you"))}
    return bind(f"X {fact}", names), bind(f"X {clause}", names), label


def _own(rng: random.Random, _: Sequence[str]) -> Match:
    act, thing, whose = rng.choice(_ACTS), rng.choice(_THINGS), rng.choice(("his", "her"))
    owned, reflexive = (
        f"X {act} {whose}{rng.choice(('', ' own'))} {thing}",
        rng.choice(_REFLEXIVE_ACTS),
    )
    itself = f"X {reflexive} {rng.choice(('himself', 'herself'))}"
    return rng.choice(
        (
            (owned, f"X {act} their {thing}", "meets"),
            (owned, f"X {act} X's {thing}", "meets"),
            (owned, f"X {act} Y's {thing}", "neither"),
            (f"X {act} Y's {thing}", f"X {act} X's {thing}", "neither"),
            (itself, f"X {reflexive} {rng.choice(('themselves', 'X'))}", "meets"),
            (itself, f"X {reflexive} Y", "neither"),
        )
    )
