"""The control that does no reasoning."""

import re
from collections.abc import Iterable

_WORD = re.compile(r"\w+")


def overlap_scores(theory: Iterable[str], goals: Iterable[str]) -> list[float]:
    """For each goal, the share of its distinct words that occur in the theory."""
    known = {word for text in theory for word in _WORD.findall(text.lower())}
    words = [set(_WORD.findall(goal.lower())) for goal in goals]
    return [len(own & known) / max(len(own), 1) for own in words]
