"""Turns the networks' scores into the share of such answers that are right on real text."""

import functools
import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from leap_jax.reading._forms import (
    MODALS,
    NEGATIONS,
    content,
    content_in_order,
    is_past_tense,
    root,
    spelt_out,
)
from leap_jax.reading._individuals import mentions
from leap_jax.reading._quantities import compare, find

Signs = dict[str, float]  # what is observed of a reading, a match or a proof
PLACES = ("inside", "outside", "across")
_GOVERNING = "if unless until before when once only or whether except to".split()
_HEDGES = frozenset("can could may might usually often sometimes".split())
_HEDGED = _HEDGES | set("able allowed eligible entitled permitted possible qualify".split())
_BELOW = frozenset("under below less fewer most not".split())
_ASIDE = re.compile(r"\([^()]*\)|\b(?:for example|such as|including)\b[^;]*")
_ALTERNATIVES = re.compile(r"(?:\S+, )*\S+ or (?:(?! and )[^;])*")
_BOUNDS = frozenset("under over above below before after within least most more less than".split())


class Scale(NamedTuple):
    """A logistic model. Without weights it gives the network's own probability back."""

    weights: Mapping[str, float] = {}

    def __call__(self, signs: Signs) -> float:
        weights = self.weights or {"odds": 1.0}
        total = sum(weights.get(name, 0.0) * value for name, value in signs.items())
        return 0.5 + 0.5 * math.tanh(total / 2)


class Trust(NamedTuple):
    reading: Scale = Scale()
    match: Scale = Scale()
    sentences: Scale = Scale()  # of a proof over whole sentences, by one checkpoint's models


def log_odds(probability: float) -> float:
    probability = min(max(probability, 1e-6), 1 - 1e-6)
    return math.log(probability / (1 - probability))


def reading_signs(probability: float) -> Signs:
    return {"base": 1.0, "odds": log_odds(probability)}


def match_signs(fact: str, clause: str, probability: float, *, denies: bool) -> Signs:
    stated, asked = spelt_out(fact), spelt_out(clause)
    compares = bool(find(stated) and find(asked))
    theirs, own = _compared_words(stated, compares), _compared_words(asked, compares)
    # Either side may do without these, and a fact needs just one of a clause's alternatives.
    spare = content(" ".join(_ASIDE.findall(f"{fact};{clause}")))
    optional = {*map(root, spare | content(" ".join(_ALTERNATIVES.findall(clause))))}
    subject = next(
        (content(each.name) for each in mentions(clause) if each.is_subject), frozenset()
    )
    unmatched, ahead = {*own} - {*theirs}, iter(theirs)
    is_reordered = not unmatched and not all(word in ahead for word in own)
    is_hedged = NEGATIONS.isdisjoint(stated) and not _HEDGES.isdisjoint(stated)
    links = sum(stated.count(word) > asked.count(word) for word in _GOVERNING)
    is_positive = NEGATIONS.isdisjoint((*stated, *asked))
    place = amount_place(fact, clause)
    return {
        "base": 1.0,
        "odds": log_odds(probability),
        "only the subject shared": bool(unmatched)
        and {*own} - unmatched <= subject
        and not compares,
        "words reordered": is_reordered and "by" not in (*stated, *asked),
        "unmatched words": min(len(unmatched), 4),
        "unmatched options": min(len(unmatched), 4) - min(len(unmatched - optional), 4),
        "hedge lost": is_hedged and _HEDGED.isdisjoint(asked),
        "not yet so": not denies and _falls_short(stated, asked),
        "alternative left open": denies and "or" in asked and "or" not in stated and not compares,
        "denial": denies,
        "denial without a negation": denies and is_positive and not compares,
        "amounts agree": place == ("outside" if denies else "inside"),
        "amounts disagree": _amounts_disagree(stated, asked, denies=denies),
        "further words": math.log1p(len({*theirs} - {*own})),
        "further asides": math.log1p(len({*theirs} - {*own}))
        - math.log1p(len({*theirs} - {*own} - {*map(root, spare)})),
        "further links": min(links, 2),
    }


def _amounts_disagree(stated: Sequence[str], asked: Sequence[str], *, denies: bool) -> bool:
    """Whether the fact's one amount speaks against the answer, also under a "not" or an "or"."""
    own, theirs = find(stated), find(asked)
    negations = [word for word in asked if word in NEGATIONS]
    is_plain = NEGATIONS.isdisjoint(stated) and negations in ([], ["not"])
    if not (is_plain and len(own) == 1 and (len(theirs) == 1 or (theirs and "or" in asked))):
        return False
    places = [(compare(own[0], each) or ("", 0))[0] for each in theirs]
    if denies == bool(negations):  # the answer needs an amount inside the limit
        return all(place == "outside" for place in places)
    return "inside" in places


def _falls_short(stated: Sequence[str], asked: Sequence[str]) -> bool:
    """Whether the fact says "almost" where the clause does not, or "will" where it is past."""
    own, theirs = {*stated} - {*asked}, {*asked} - {*stated}
    is_past = "will" in own and MODALS.isdisjoint(asked) and any(map(is_past_tense, theirs))
    return is_past or bool(own & {"almost", "nearly"} and _BELOW.isdisjoint(asked))


@functools.lru_cache(1 << 8)
def amount_place(fact: str, clause: str) -> str | None:
    """Which of PLACES the fact's one amount has against the clause's, if neither is negated."""
    stated, asked = spelt_out(fact), spelt_out(clause)
    if not NEGATIONS.isdisjoint((*stated, *asked)):
        return None
    own, theirs = find(stated), find(asked)
    outcome = compare(own[0], theirs[0]) if len(own) == len(theirs) == 1 else None
    return outcome[0] if outcome else None


def _compared_words(words: Sequence[str], compares: bool) -> list[str]:
    """Content stems, less "un-", and less the amounts and bounds that the hints compare."""
    spans = (range(each.start, each.end) for each in find(words)) if compares else ()
    amounts = {at for span in spans for at in span}
    kept = (
        w for at, w in enumerate(words) if at not in amounts and not (compares and w in _BOUNDS)
    )
    return [root(word) for word in content_in_order(" ".join(kept))]
