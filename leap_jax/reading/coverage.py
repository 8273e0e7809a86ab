"""Finds the few statements that share the most words with a goal."""

import functools
import itertools
import re
from collections.abc import Sequence

from leap_jax.reading.inflection import IRREGULAR, guess_singular

_LEMMAS = {form: lemma for (lemma, _), form in IRREGULAR.items()}
_COMMON = frozenset(
    """a an the is are am was were be do doe not no every each all any some if then and or of to
    it they that who something someone thing kind have can""".split()
)


def content_words(text: str) -> list[str]:
    return [word for word in map(_stem, re.findall(r"\w+", text.lower())) if word not in _COMMON]


@functools.lru_cache(2**16)
def _stem(word: str) -> str:
    lemma = _LEMMAS.get(word) or guess_singular(word) or word
    return lemma if lemma in _COMMON or len(lemma) < 5 else lemma.removesuffix("e")


@functools.lru_cache(2**14)
def _word_set(text: str) -> frozenset[str]:
    return frozenset(content_words(text))


@functools.lru_cache(2**14)
def _word_pairs(text: str) -> frozenset[tuple[str, str]]:
    return frozenset(itertools.pairwise(content_words(text)))


def covering(statements: Sequence[str], goal: str, count: int, waste: float = 0.01) -> list[str]:
    """Up to `count` statements in their order, each adding most to the goal's words covered.

    Each word that the goal lacks costs a statement `waste`. A tie goes to the goal's word order.
    """
    wanted = missing = _word_set(goal)
    left, chosen = {text: _word_set(text) for text in statements}, set[str]()
    while left and len(chosen) < count:
        gains = {text: len(own & missing) - waste * len(own - wanted) for text, own in left.items()}
        best = max(
            gains, key=lambda text: (gains[text], len(_word_pairs(text) & _word_pairs(goal)))
        )
        if not left[best] & missing:
            break
        chosen.add(best)
        missing -= left.pop(best)
    return [text for text in dict.fromkeys(statements) if text in chosen]
