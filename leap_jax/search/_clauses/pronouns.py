"""Has the deducer name the "he", "she", "it", "his" or "her" with which a fact opens."""

import re

from leap_jax.reading._forms import content
from leap_jax.reading._rules import as_sentence
from leap_jax.reading.normal_form import fold
from leap_jax.search.interfaces import Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.scheduler import Call, Coroutine

_OPENING = re.compile(r"(?i)(he|she|it|his|her)\b(?!-)")
_SUBJECTS = {"his": "he", "her": "she"}


def opening(sentence: str) -> str | None:
    """The pronoun that opens the sentence, as "he", "she" or "it"."""
    found = _OPENING.match(sentence)
    return found and _SUBJECTS.get(found[0].lower(), found[0].lower())


def goes_on(sentence: str) -> bool:
    """Whether it keeps the subject of the sentence before, which "his brother" does not."""
    found = _OPENING.match(sentence)
    return bool(found and found[0].lower() not in _SUBJECTS)


def antecedent(
    sentence: str, before: str, options: SearchOptions
) -> Coroutine[tuple[str, float] | None]:
    """The subject of the sentence before, and the belief that the pronoun means it."""
    if not options.match_pairs:
        plain = fold(replaced(sentence, opening(sentence) or ""))
        return (yield from _subject(plain, before)) if goes_on(sentence) else None
    # The deducer garbles a long predicate, so it gets a stand-in, and the matcher the real one.
    if not (found := (yield from _subject(f"{opening(sentence)} is tall", before))):
        return None
    name, score = found
    (belief,) = yield Call.MATCH, [(f"{as_sentence(before)} {sentence}", replaced(sentence, name))]
    return name, min(score, belief.entailment)


def _subject(plain: str, before: str) -> Coroutine[tuple[str, float] | None]:
    passage = (f"{fold(before)}. {plain}",)
    (drawn,) = yield Call.DEDUCE_BEST, [passage]
    rest = plain.partition(" ")[2]
    if not (drawn and rest and drawn[0].text.endswith(f" {rest}")):
        return None
    subject = drawn[0].text.removesuffix(f" {rest}")
    if not (content(subject) and before.lower().startswith((f"{subject} ", f"{subject},"))):
        return None
    (belief,) = yield Call.CHECK, [Claim(passage, drawn[0].text)]
    return before[: len(subject)], belief.entailment


def replaced(sentence: str, name: str) -> str:
    """The sentence with the name for its opening pronoun."""
    found = _OPENING.match(sentence)
    assert found
    rest = sentence[found.end() :]
    if found[0].lower() in _SUBJECTS:
        return f"{name}'s{rest}"
    verb = " has " if re.match(r"['’]s (been|got|had)\b", rest) else " is "
    return name + re.sub(r"^['’]s ", verb, rest)
