"""Cuts a sentence into the words that a reader copies and a matcher compares."""

import re
from typing import NamedTuple

from leap_jax.reading.inflection import IRREGULAR, S, guess_singular

_WORD = re.compile(
    r"\w+n't\b|(?<=\w)'(?:s|re|ve|ll|d|m)\b|(?<![\w)])-?\d+(?:[-.,/:]?\w+)*|\w+(?:[-./@]\w+)*|\S",
    re.IGNORECASE,
)
# Square brackets in a user's text must not pass for the notation's.
_PLAIN_MARKS = str.maketrans("’‘“”–—−[]", "''\"\"---()")
_SINGULAR = {form: lemma for (lemma, suffix), form in IRREGULAR.items() if suffix == S}
_SINGULAR |= {"does": "do", "lives": "live", "leaves": "leave", "uses": "use", "causes": "cause"}


class Word(NamedTuple):
    text: str
    glued: bool  # no space stands before it


def plain_marks(text: str) -> str:
    return text.translate(_PLAIN_MARKS)


def split(text: str) -> list[Word]:
    text = plain_marks(text)
    return [
        Word(found[0], found.start() > 0 and not text[found.start() - 1].isspace())
        for found in _WORD.finditer(text)
    ]


def lower_words(text: str) -> list[str]:
    return _WORD.findall(plain_marks(text).lower())


def without_s(word: str) -> str:
    """A plural's singular, or a verb's plain form; other words stay."""
    if (lemma := _SINGULAR.get(word.lower())) is not None:
        return word[0] + lemma[1:]
    if re.search(r"[^s]s$", word) and (len(word) == 3 or word[:-1].isupper()):
        return word[:-1]
    if re.search(r"[aeiou]uses$", word):
        return word[:-1]
    return guess_singular(word) or word
