"""Lessons for the matcher on statements about all, some or none of a kind, labelled by logic."""

import random
from collections.abc import Sequence

from leap_jax.lessons._limits import Match
from leap_jax.reading.inflection import S, indefinite_article, inflect

_WORDINGS = {
    "all": ("all {As} are {Bs}", "every {A} is {aB}", "{As} are {Bs}", "each {A} is {aB}"),
    "no": ("no {As} are {Bs}", "no {A} is {aB}", "{As} are never {Bs}", "not one {A} is {aB}"),
    "some": ("some {As} are {Bs}", "at least one {A} is {aB}", "there are {As} that are {Bs}"),
    "some not": ("some {As} are not {Bs}", "not all {As} are {Bs}", "not every {A} is {aB}"),
    "most": ("most {As} are {Bs}",),
}
_MEETS = {("most", "some"), ("all", "some"), ("no", "some not"), ("all", "most")}
_DENIES = [{"all", "no"}, {"all", "some not"}, {"no", "some"}, {"no", "most"}]
_SYMMETRIC = {"no", "some"}


def category_lesson(rng: random.Random, kinds: Sequence[str]) -> Match:
    first, second, third = rng.sample(kinds, 3)
    stated, asked = rng.choices(list(_WORDINGS), (3, 3, 3, 3, 1), k=2)
    terms = rng.choice(
        [(first, second)] * 3 + [(second, first)] * 2 + [(first, third), (third, second)]
    )
    label = "neither"
    if terms == (first, second) or (terms == (second, first) and _SYMMETRIC & {stated, asked}):
        if stated == asked or (stated, asked) in _MEETS:
            label = "meets"
        elif {stated, asked} in _DENIES:
            label = "denies"
    return _say(rng, stated, first, second), _say(rng, asked, *terms), label


def _say(rng: random.Random, quantity: str, subject: str, kind: str) -> str:
    return rng.choice(_WORDINGS[quantity]).format(
        A=subject,
        As=inflect(subject, S),
        Bs=inflect(kind, S),
        aB=f"{indefinite_article(kind)} {kind}",
    )
