"""Has the deducer name the "he", "she" or "it" with which a fact opens."""

import re

from leap_jax.reading._forms import content
from leap_jax.reading._rules import as_sentence
from leap_jax.reading.normal_form import fold
from leap_jax.search.interfaces import Claim
from leap_jax.search.scheduler import Call, Coroutine

OPENS_WITH_PRONOUN = re.compile(r"(?i)(he|she|it)\b(?!-)")


def named(sentence: str, before: str) -> Coroutine[tuple[str, float] | None]:
    """The sentence with the subject of the one before it, and the verifier's belief in that."""
    plain = re.sub(r"^(s?he)'s (?!been|got|had)", r"\1 is ", fold(sentence))
    passage = (f"{fold(before)}. {plain}",)
    (drawn,) = yield Call.DEDUCE_BEST, [passage]
    rest = plain.partition(" ")[2]
    if not (drawn and rest and drawn[0].text.endswith(f" {rest}")):
        return None
    subject = drawn[0].text.removesuffix(f" {rest}")
    if not (content(subject) and before.lower().startswith((f"{subject} ", f"{subject},"))):
        return None
    (belief,) = yield Call.CHECK, [Claim(passage, drawn[0].text)]
    own = re.sub(r"^\w+'s", " is", OPENS_WITH_PRONOUN.sub("it", sentence, 1)).removeprefix("it")
    return as_sentence(before[: len(subject)] + own), belief.entailment
