"""Amounts and bounds on them, with their units."""

import math
import random
from collections.abc import Callable, Sequence
from typing import Protocol

from leap_jax.lessons._mix import Item
from leap_jax.lessons.english.formulas import STRICT, Measure, Predicate
from leap_jax.lessons.english.grammar import article
from leap_jax.reading.inflection import S

_CURRENCIES = "$# $# €# £#".split()
_OTHER_UNITS = "#% #_kg #_km #_days #_hours #_years #_points #_dollars #_degrees".split()
_UNITS = [*_CURRENCIES, *_OTHER_UNITS]
_AGE_POWERS, _AMOUNT_POWERS = (0.6, 2), (0.6, 4.5)  # the powers of ten between which bounds lie
_MORE = "more_than_# more_than_# over_# over_# above_# greater_than_#".split()
_LESS = "less_than_# less_than_# under_# under_# below_# fewer_than_#".split()
_AT_LEAST = "at_least_# at_least_# at_least_# #_or_more no_less_than_# #_or_above".split()
_AT_MOST = "at_most_# at_most_# #_or_less up_to_# no_more_than_# #_or_fewer".split()
_AGES = {"more": "older_than_#", "less": "younger_than_#", "from": "#_or_older", "to": "#_or_under"}

# How often each choice is made, where it arises.
_AGE = 0.33
_LISTED_UNIT = 0.65
_PAST = 0.3
_WORDS_BEFORE_AMOUNT = 0.3
_WORDED_AS_AGE = 0.25
_MISMATCHED_UNIT = 0.1
_BOUND_AFTER_BE = 0.25


class _Words(Protocol):
    """What is needed of a `making.Maker`."""

    rng: random.Random

    @property
    def spell(self) -> Callable[[str, str], str]: ...
    def chance(self, probability: float) -> bool: ...
    def pick(self, items: Sequence[Item]) -> Item: ...
    def word(self, part: str) -> str: ...
    def place(self) -> Predicate: ...


def value_and_bound(maker: _Words) -> tuple[Predicate, Predicate]:
    """A value or a bound, and a bound that it may or may not meet, in the words of `maker`."""
    is_age = maker.chance(_AGE)
    unit = (
        maker.pick(_UNITS)
        if maker.chance(_LISTED_UNIT)
        else f"#_{maker.spell(maker.word('noun'), S)}"
    )
    unit = maker.pick(("#", "#_years_old")) if is_age else unit
    verb = (
        "be" if is_age else maker.pick(("be", "be", "have", maker.word("verb"), maker.word("verb")))
    )
    lead, mood = "", "past" * (verb != "be" and maker.chance(_PAST))
    if verb != "be" and maker.chance(_WORDS_BEFORE_AMOUNT):
        lead = (
            f"{article(maker.word('noun'))} of " if verb == "have" else f"{maker.place().rest} for "
        )
        unit = maker.pick((unit, "#")) if verb == "have" else unit
    bound = int(10 ** maker.rng.uniform(*(_AGE_POWERS if is_age else _AMOUNT_POWERS)))
    offset = maker.pick((0, 1, -1, bound // 3 + 2, -(bound // 4) - 1, bound, -(bound // 2)))

    def make(amount: int, relation: str, verb: str, lead: str) -> Predicate:
        low = {"more": amount + STRICT, "from": amount, "is": amount}.get(relation, -math.inf)
        high = {"less": amount - STRICT, "to": amount, "is": amount}.get(relation, math.inf)
        forms = {"more": _MORE, "less": _LESS, "from": _AT_LEAST, "to": _AT_MOST}
        form = maker.pick(forms.get(relation, ("#", "#", "#", "#", "exactly_#")))
        own_unit = maker.pick(("#", "#_years_old")) if is_age else unit
        if is_age and maker.chance(_WORDED_AS_AGE):
            form = _AGES.get(relation, "aged_#")
        rest = lead + form.replace("#", own_unit.replace("#", f"{amount:,}")).replace("_", " ")
        scale = Measure(
            mood + verb + lead if verb != "be" else verb, "age" if is_age else unit, low, high
        )
        return Predicate(str(scale), verb, rest, mood * (verb != "be"), measure=scale)

    relations = ("more", "less", "from", "to")
    given = make(bound + offset, maker.pick(("is",) * 12 + relations), verb, lead)
    if maker.chance(_MISMATCHED_UNIT) and not is_age:
        unit = maker.pick(_OTHER_UNITS)
    bare = not (lead or mood) and maker.chance(_BOUND_AFTER_BE)
    return given, make(bound, maker.pick(relations), "be" if bare else verb, lead)
