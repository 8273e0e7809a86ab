"""Refuses, by their words alone, steps that the verifier of older starters lets through."""

import re

from leap_jax.reading.coverage import content_words
from leap_jax.search.interfaces import Claim

_GENERAL = re.compile(r"(?i)(every|each|all|no|if x) ")
_UNRESTRICTIVE = frozenset({"x", "either", "person", "people"})


def loses_a_condition(step: Claim) -> bool:
    """Whether a rule about any X is drawn from one about a class that nothing else mentions.

    The verifier is apt to read "every engineer is trained" there as "everyone is trained".
    """
    premises, conclusion = step
    if len(premises) < 2 or not conclusion.lower().startswith("if x "):
        return False
    for premise in filter(_GENERAL.match, premises):
        own = [word for word in content_words(premise) if word not in _UNRESTRICTIVE]
        rest = " ".join([conclusion, *(other for other in premises if other != premise)])
        if own and own[0] not in content_words(rest):
            return True
    return False
