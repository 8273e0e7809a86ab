"""The people and things that a clause mentions, which a rule's variables may stand for."""

import functools
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from leap_jax.reading._forms import (
    ADVERBS,
    AUXILIARIES,
    FUNCTION_WORDS,
    MODALS,
    NEGATIONS,
    content,
    second_person,
    spelt_out,
    stem,
)
from leap_jax.reading._quantities import NUMBER_NAMES
from leap_jax.reading._words import split, without_s
from leap_jax.reading.word_lists import SPECIAL_WORDS, WordClass

_PRONOUNS = {"you": "you", "we": "we", "us": "we", "he": "he", "she": "she", "they": "they"}
_DEFINITE = frozenset("the this that your our his her their its these those".split())
_OPENS_AN_OBJECT = frozenset("the a an your our his her their its".split())
# No individual's name holds one of these.
_NAMES_NOTHING = (
    FUNCTION_WORDS
    | ADVERBS
    | set(
        """some someone somebody something anyone anybody anything everyone everybody everything
        every each most many few several both either one people things if when unless whether
        than but because before after until while under over about into seldom perhaps maybe
        almost cannot what whoever whatever other another such""".split()
    )
)
_COUNTING = frozenset(
    "half certain various numerous less more fewer exactly no-one zero dozens".split()
)
# After a word that reports or supposes, the rest is no part of a name.
_REPORTING = frozenset(
    map(
        stem,
        [
            *SPECIAL_WORDS[WordClass.ATTITUDE].split(),
            *"say tell know suppose assume pretend".split(),
        ],
    )
)
# Any other word before a noun may change its kind, as in "sea lion" or "forged passport".
_MERELY_DESCRIBING = frozenset(
    """red blue green yellow black white brown grey new big small large little long short first
    second third last next own current main""".split()
)
# What one wants, or each one has, need not be one thing that exists.
_UNREAL_WORDS = """want need seek look apply plan hope wish ask if or most all each every everyone
    everybody everything""".split()
_UNREAL = NEGATIONS | MODALS | {*map(stem, _UNREAL_WORDS)}
_LONGEST = 5
_PASSIVE = re.compile(r"[XY] (\S+ ){0,2}(be|been|is|was) (not )?\w+ed\b")
_KIND = re.compile(r"[XY] is an? (.+)")


class Mention(NamedTuple):
    name: str
    is_subject: bool
    following: str  # the next word, or "" where nothing could continue the name


@functools.lru_cache(1 << 14)
def mentions(clause: str) -> tuple[Mention, ...]:
    """Where a phrase may end at several words, each is offered. None is quantified."""
    words = [word.text for word in split(second_person(clause).rstrip(".?!"))]
    return tuple(mention for start in range(len(words)) for mention in _from(words, start))


def _from(words: list[str], start: int) -> Iterator[Mention]:
    first = words[start]
    if first.lower() in _PRONOUNS or (first.lower() == "it" and not start):
        yield Mention(_PRONOUNS.get(first.lower(), "it"), not start, "")
        return
    is_definite = first.lower() in _DEFINITE
    is_name = not start or (first[0].isupper() and not words[start - 1][0].isupper())
    is_count = first[0].isdigit() or first.lower() in _COUNTING or first.lower() in NUMBER_NAMES
    if not is_definite and (is_count or not (is_name and _may_name(first))):
        return
    name = first.lower() if is_definite else first
    for end in range(start + 1, min(len(words), start + _LONGEST) + 1):
        following = words[end] if end < len(words) else ""
        if name not in _DEFINITE and not name.endswith("'s"):
            if not start and _ends_in_its_verb(words[:end], following):
                return
            is_proper = not is_definite and words[end - 1][0].isupper() and following.islower()
            goes_on = _may_name(following) and not is_proper
            yield Mention(name, not start, following.lower() * goes_on)
            if is_proper and start and following != "'s":
                return
        if following != "'s" and not _may_name(following):
            return
        last = words[end - 1]
        is_verb = stem(last.lower()) in _REPORTING or (last.islower() and without_s(last) != last)
        if following[0].isupper() and is_verb and last.lower() not in _DEFINITE:
            return
        name += following if following == "'s" else f" {following}"


def _ends_in_its_verb(opening: list[str], following: str) -> bool:
    """As "Ann returns" does before "the key" or "to work". It is then no subject."""
    first, last = opening[0].lower(), opening[-1]
    if len(opening) < 2 + (first in _DEFINITE) or not last.islower():
        return False
    is_inflected = first not in _DEFINITE and without_s(last) != last
    is_verb_ahead = following in AUXILIARIES or following not in FUNCTION_WORDS | {""}
    return following in _OPENS_AN_OBJECT or (is_inflected and not is_verb_ahead)


def _may_name(word: str) -> bool:
    is_adverb = word.islower() and word.endswith("ly") and not word.endswith(("ily", "ply", "bly"))
    is_word = word[:1].isalnum() and "'" not in word
    return is_word and word.lower() not in _NAMES_NOTHING and not is_adverb


def kinds_of(variable: str, clauses: Collection[str]) -> set[str]:
    """The nouns by which a rule's clauses class its variable."""
    found = (_KIND.fullmatch(clause) for clause in clauses if clause[0] == variable)
    return {kind[1].split()[-1].lower() for kind in found if kind}


def candidates(variable: str, pattern: str, clause: str, kinds: Collection[str]) -> list[str]:
    """The individuals of `clause` that may play the variable's part in `pattern`."""
    # A passive's subject may be the object of the clause, as in "you may borrow the atlas".
    is_subject = pattern.startswith(f"{variable} ") and not _PASSIVE.match(pattern)
    words = content(pattern)
    found = []
    for name, leads, following in mentions(clause):
        noun = name.split()[-1].lower()
        is_of_kind = kinds and (noun in kinds or without_s(noun) in kinds)
        is_whole = not following or stem(following) in words or following.endswith("ed")
        if is_of_kind or (is_whole and (leads or not is_subject) and not content(name) & words):
            found.append(name)
    return list(dict.fromkeys(found))


def is_evident(clause: str) -> bool:
    """Whether it only says what a thing's name does, as "your red car is a car"."""
    said = " ".join(spelt_out(clause))
    if not (found := re.fullmatch(r"(.+?) (?:is|are) an? (.+)", said)):
        return False
    name, kind = found[1].split(), found[2].split()
    if not any(m.is_subject and spelt_out(m.name) == (*name,) for m in mentions(clause)):
        return False
    if len(name) > 1 and re.fullmatch(r"\d+\w?", name[-1]):  # "room 12"
        name = ["the", *name[:-1]]
    if "'s" in name:
        name = ["the", *name[name.index("'s") + 1 :]]
    opening, ending = name[: -len(kind)], [*name[-len(kind) : -1], without_s(name[-1])]
    is_described = bool(opening) and opening[0] in _DEFINITE
    return (
        is_described
        and kind in (ending, name[-len(kind) :])
        and _MERELY_DESCRIBING.issuperset(opening[1:])
    )


def made_definite(fact: str, kind: str) -> tuple[str, str] | None:
    """A fact about "a" thing of this kind, as one about "the" thing; and that thing's name."""
    words = second_person(fact).rstrip(".").split()
    if not _UNREAL.isdisjoint(each for word in spelt_out(fact) for each in (word, stem(word))):
        return None
    for start, article in enumerate(words):
        if (
            article in ("a", "an")
            and start
            and stem(words[start - 1]) not in ("be", "as", "becom", "lik")
        ):
            for end in range(start + 1, min(len(words), start + 4)):
                if not _may_name(words[end]):
                    break
                if words[end].lower() == kind:
                    phrase = ["the", *words[start + 1 : end + 1]]
                    return " ".join([*words[:start], *phrase, *words[end + 1 :]]), " ".join(phrase)
    return None
