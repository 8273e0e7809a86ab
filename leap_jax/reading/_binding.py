"""Puts individuals in the place of a clause's variables."""

import re
from collections.abc import Mapping

from leap_jax.reading._forms import ADVERBS, MODALS, is_past_tense
from leap_jax.reading._words import without_s
from leap_jax.reading.inflection import S, inflect

_PLURAL_VERBS = {
    "is": "are",
    "was": "were",
    "isn't": "aren't",
    "doesn't": "don't",
    "hasn't": "haven't",
}
_SINGULAR_VERBS = {plural: singular for singular, plural in _PLURAL_VERBS.items()}
_SINGULAR_VERBS |= {"have": "has", "do": "does"}
_POSSESSIVES = {"you": "your", "we": "our", "they": "their", "he": "his", "she": "her", "it": "its"}
_OBJECTS = {"we": "us", "they": "them", "he": "him", "she": "her"}
_OPENS_A_CLAUSE = frozenset(
    "that if when while until before after because and whether where".split()
)
_PLACE = re.compile(
    r"\b(?P<name>[XY])\b(?!-)(?:(?P<owns>'s)"
    rf"|(?P<gap>(?: (?:{'|'.join(sorted(ADVERBS))}|\w+ly))* )(?P<verb>[\w']+))?"
)


def bind(clause: str, individuals: Mapping[str, str]) -> str:
    """The clause about these individuals, with its verb agreeing. Other variables stay."""

    def put(found: re.Match[str]) -> str:
        name = individuals.get(found["name"], found["name"])
        if found["owns"]:
            return _POSSESSIVES.get(name, f"{name}'s")
        before = found.string[: found.start()].split()[-1:]
        is_subject = not before or before[0] in _OPENS_A_CLAUSE
        if not is_subject:
            name = _OBJECTS.get(name, name)
        if not (verb := found["verb"]):
            return name
        if name in ("you", "we", "they") and is_subject:
            verb = _PLURAL_VERBS.get(verb) or without_s(verb)
        return name + found["gap"] + bind(verb, individuals)

    return _PLACE.sub(put, clause)


def with_subject(clause: str, old: str, new: str) -> str | None:
    """The clause about `new`, or None unless `old` is its subject."""
    if not clause.lower().startswith(f"{old.lower()} "):
        return None
    verb, *rest = clause[len(old) :].split()
    if old in ("you", "we"):
        is_verb = verb.isalpha() and verb not in {*MODALS, *ADVERBS, "cannot"}
        is_present = is_verb and not is_past_tense(verb)
        verb = _SINGULAR_VERBS.get(verb) or (inflect(verb, S) if is_present else verb)
    return bind(" ".join(["X", verb, *rest]), {"X": new})
