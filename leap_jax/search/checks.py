"""Beyond the paper: the verifier checks each step against its own premises."""

import re
from collections.abc import Sequence

from leap_jax.search.interfaces import Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.scheduler import Call, Coroutine
from leap_jax.text.comparisons import mixes_relations
from leap_jax.text.coverage import content_words

_GENERAL = re.compile(r"(?i)(every|each|all|no|if x) ")
_UNRESTRICTIVE = frozenset({"x", "either", "person", "people"})


def checked(steps: Sequence[Claim], options: SearchOptions) -> Coroutine[dict[Claim, float | None]]:
    """The steps that may be taken, with their scores."""
    if not options.check_steps:
        return dict.fromkeys(steps)
    if options.restate:
        steps = [step for step in steps if not _loses_a_condition(step)]
    if options.check_relations:
        steps = [step for step in steps if not mixes_relations(*step)]
    beliefs = yield Call.VERIFY, steps
    scores = zip(steps, map(options.step_score, beliefs), strict=True)
    return {step: score for step, score in scores if score >= options.min_step}


def _loses_a_condition(step: Claim) -> bool:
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
