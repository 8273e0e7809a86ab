"""Amounts and bounds on them, with their units."""

import math
from typing import TYPE_CHECKING

from leap_jax.lessons.english.formulas import STRICT, Measure, Predicate
from leap_jax.lessons.english.grammar import article
from leap_jax.reading.inflection import S

if TYPE_CHECKING:
    from leap_jax.lessons.english.making import Maker

_UNITS = "$# $# €# £# #% #_kg #_km #_days #_hours #_years #_points #_dollars #_degrees".split()
_MORE = "more_than_# more_than_# over_# over_# above_# greater_than_#".split()
_LESS = "less_than_# less_than_# under_# under_# below_# fewer_than_#".split()
_AT_LEAST = "at_least_# at_least_# at_least_# #_or_more no_less_than_# #_or_above".split()
_AT_MOST = "at_most_# at_most_# #_or_less up_to_# no_more_than_# #_or_fewer".split()
_AGES = {"more": "older_than_#", "less": "younger_than_#", "from": "#_or_older", "to": "#_or_under"}


def value_and_bound(maker: "Maker") -> tuple[Predicate, Predicate]:
    is_age = maker.chance(0.33)
    unit = maker.pick(_UNITS) if maker.chance(0.65) else f"#_{maker.spell(maker.word('noun'), S)}"
    unit = maker.pick(("#", "#_years_old")) if is_age else unit
    verb = (
        "be" if is_age else maker.pick(("be", "be", "have", maker.word("verb"), maker.word("verb")))
    )
    lead, mood = "", "past" * (verb != "be" and maker.chance(0.3))
    if verb != "be" and maker.chance(0.3):
        lead = (
            f"{article(maker.word('noun'))} of " if verb == "have" else f"{maker.place().rest} for "
        )
        unit = maker.pick((unit, "#")) if verb == "have" else unit
    bound = int(10 ** maker.rng.uniform(0.6, 2 if is_age else 4.5))
    offset = maker.pick((0, 1, -1, bound // 3 + 2, -(bound // 4) - 1, bound, -(bound // 2)))

    def make(amount: int, relation: str, verb: str, lead: str) -> Predicate:
        low = {"more": amount + STRICT, "from": amount, "is": amount}.get(relation, -math.inf)
        high = {"less": amount - STRICT, "to": amount, "is": amount}.get(relation, math.inf)
        forms = {"more": _MORE, "less": _LESS, "from": _AT_LEAST, "to": _AT_MOST}
        form = maker.pick(forms.get(relation, ("#", "#", "#", "#", "exactly_#")))
        own_unit = maker.pick(("#", "#_years_old")) if is_age else unit
        if is_age and maker.chance(0.25):
            form = _AGES.get(relation, "aged_#")
        rest = lead + form.replace("#", own_unit.replace("#", f"{amount:,}")).replace("_", " ")
        scale = Measure(
            mood + verb + lead if verb != "be" else verb, "age" if is_age else unit, low, high
        )
        return Predicate(str(scale), verb, rest, mood * (verb != "be"), measure=scale)

    relations = ("more", "less", "from", "to")
    given = make(bound + offset, maker.pick(("is",) * 12 + relations), verb, lead)
    if maker.chance(0.1) and not is_age:
        unit = maker.pick(_UNITS[4:])
    bare = not (lead or mood) and maker.chance(0.25)
    return given, make(bound, maker.pick(relations), "be" if bare else verb, lead)
