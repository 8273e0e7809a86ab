"""The control that does no reasoning."""

import re
from collections.abc import Iterable

from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

from leap_jax.reading.inflection import guess_singular


def overlap_scores(theory: Iterable[str], goals: Iterable[str]) -> list[float]:
    """For each goal, the share of its distinct content words that occur in the theory."""
    known = _content_words(" ".join(theory))
    return [len(own & known) / max(len(own), 1) for own in map(_content_words, goals)]


def _content_words(text: str) -> set[str]:
    words = set(re.findall(r"\w+", text.lower())) - ENGLISH_STOP_WORDS
    return {guess_singular(word) or word for word in words}
