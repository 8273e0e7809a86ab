"""Tells from their words whether facts that meet in a third thing speak of one relation."""

import functools
import itertools
import re
from collections.abc import Collection, Sequence

from leap_jax.reading.lexicon import ER, Lexicon
from leap_jax.reading.word_lists import CONVERSES, NUMBER_WORDS, OPPOSITES, SYNONYMS, groups

_Words = tuple[str, ...]

_JOINING = frozenset("is are am was were be a an the not and or nor".split())
_FILLING = _JOINING | set("do does did can cannot never also more less fewer than of to".split())
# With one of these, a sentence is a rule, an amount or an equality, which may well join relations.
_EXEMPT = frozenset(
    """if when whenever unless only every each all any no some everyone everything anyone anything
    someone something whoever whatever who that which either neither one two same equal equals
    identical as""".split()
).union(NUMBER_WORDS)


def mixes_relations(premises: Sequence[str], conclusion: str) -> bool:
    """Whether two things are related only because each stands in another relation to a third.

    "Ann is taller than Cy" and "Bob is older than Cy" say nothing of Ann against Bob.
    """
    claim = _words(conclusion)
    facts = [fact for fact in map(_words, premises) if fact and _EXEMPT.isdisjoint(fact)]
    if not claim or claim in facts:
        return False
    for fact, other in itertools.permutations(facts, 2):
        own = set(_relation(fact, other, claim)).difference(other)
        if not (same_scale(own, other) or any(map(str.isdigit, own))):
            return True
    return False


def same_scale(words: Collection[str], others: Collection[str]) -> bool:
    """Whether each word that matters is among the others, or has a converse or synonym there."""
    return all(
        word in _FILLING
        or not {word, f"un{word}", word.removeprefix("un")}.isdisjoint(others)
        or any(word in scale and not scale.isdisjoint(others) for scale in _scales())
        for word in words
    )


def _relation(fact: _Words, other: _Words, claim: _Words) -> _Words:
    """`fact` without the thing that `claim` takes from it, or nothing if they form no triangle."""
    same_object = fact[-1] == other[-1] and claim[0] == other[0]
    same_subject = fact[0] == other[0] and claim[-1] == other[-1]
    for size in range(min(len(fact), len(claim)) - 2, 0, -1):
        if same_object and fact[:size] == claim[-size:] and claim[-size - 1] not in _JOINING:
            return fact[size:]
        if same_subject and fact[-size:] == claim[:size] and fact[-size - 1] not in _JOINING:
            return fact[:-size]
    return ()


@functools.lru_cache(2**14)
def _words(text: str) -> _Words:
    plain = text.lower().replace("in front of", "ahead of").replace("n't", " not")
    plain = re.sub(r"(^|\b(?:than|of|to|as|in|on|at|by) )that\b", r"\1the", plain)  # "that boy"
    return tuple(re.findall(r"\w+", plain))


@functools.cache
def _scales() -> list[frozenset[str]]:
    spell = Lexicon({}, {}).spell
    synonyms = [set(group) for group in groups(SYNONYMS)]
    ends = map(set, groups(OPPOSITES) + groups(CONVERSES))
    scales = [own.union(*(group for group in synonyms if group & own)) for own in ends] + synonyms
    return [frozenset(scale | {spell(word, ER) for word in scale}) for scale in scales]
