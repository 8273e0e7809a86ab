"""The claim that a yes-or-no question asks about, and the question that asks about a claim."""

import re
from collections.abc import Callable

from leap_jax.reading._forms import ADVERBS, AUXILIARIES, BE, FUNCTION_WORDS, stem
from leap_jax.reading._words import without_s
from leap_jax.reading.inflection import ED, S, inflect
from leap_jax.reading.word_lists import STRONG_VERBS, groups

_PAST = {lemma: past for lemma, past, _ in groups(STRONG_VERBS)} | {"have": "had", "do": "did"}
_PRONOUNS = frozenset("i you we he she it they there".split())
_DETERMINERS = frozenset(
    "the a an this that my your our his her their all every some any no".split()
)
_STARTS_A_PREDICATE = (FUNCTION_WORDS - {"of", "and", "or", "'s"}) | ADVERBS | {"get", "need"}
_LONGEST_SUBJECT = 7


def claim_of(question: str, is_attested: Callable[[str], bool]) -> str | None:
    """None unless it opens with an auxiliary and ends with a question mark.

    `is_attested` tells whether the theory holds a phrase, which shows where the subject ends.
    """
    auxiliary, *words = question.rstrip("? ").split() or [""]
    auxiliary = auxiliary.lower()
    if not question.endswith("?") or auxiliary not in AUXILIARIES or len(words) < 2:
        return None
    if words[:3] == ["it", "true", "that"] and len(words) > 3:
        return " ".join(words[3:])
    cut = _subject_length(words, is_attested)
    subject, rest = words[:cut], words[cut:]
    at = int(rest[0] in ADVERBS and len(rest) > 1)
    if auxiliary not in ("do", "does", "did") or rest[0] == "not":
        return " ".join([*subject, auxiliary, *rest])
    if auxiliary == "does":
        rest[at] = inflect(rest[at], S)
    elif auxiliary == "did":
        rest[at] = _PAST.get(rest[at]) or inflect(rest[at], ED)
    return " ".join([*subject, *rest])


def _subject_length(words: list[str], is_attested: Callable[[str], bool]) -> int:
    if words[0].lower() in _PRONOUNS:
        return 1
    most = min(len(words) - 1, _LONGEST_SUBJECT)
    length = min(most, 1 + (words[0].lower() in _DETERMINERS))
    while length < most:
        last, word = words[length - 1], words[length]
        is_unfinished = last.endswith("'s") or last in _DETERMINERS | {"of", "and", "or"}
        is_name = word[0].isupper() and last[0].isupper() and length < len(words) - 1
        goes_on = word not in _STARTS_A_PREDICATE and is_attested(" ".join(words[: length + 1]))
        if not (is_unfinished or is_name or word in ("of", "and") or goes_on):
            break
        length += 1
    ahead = [word for word in words[length : length + 2] if word not in FUNCTION_WORDS]
    is_verb_ahead = words[length + len(ahead) :][:1] in (["be"], ["been"])
    return length + len(ahead) * (is_verb_ahead and not ADVERBS & {*ahead})


def question_of(claim: str) -> str:
    """A yes-or-no question, to which yes means the claim."""
    claim = claim.rstrip(".")
    words = claim.split()
    simple = words[0].lower() in _PRONOUNS
    for at, word in enumerate(words[1 : 2 if simple else 5], 1):
        subject, rest = " ".join(words[:at]), " ".join(words[at + 1 :])
        subject = subject[0].lower() + subject[1:] if _is_common(words[0]) else subject
        if "not" in words or "n't" in claim or "cannot" in words:
            break
        is_perfect = re.match(r"(been|\w+ed|\w+en|had|got|paid|made|left)\b", rest)
        if word in AUXILIARIES - {"has", "have", "had", "do", "does", "did"} or word in BE:
            return f"{word.title()} {subject} {rest}".strip() + "?"
        if word in ("has", "have") and is_perfect:
            return f"{word.title()} {subject} {rest}?"
        is_plain = word not in FUNCTION_WORDS - {"have"} and word.isalpha() and word not in ADVERBS
        is_present = not word.endswith(("ed", "ly")) and stem(word) == stem(f"{word}s")
        if (
            words[0].lower() in ("you", "we", "they")
            and is_plain
            and (is_present or word == "have")
        ):
            return f"Do {subject} {word} {rest}".strip() + "?"
        if at == 1 and words[0].istitle() and not _is_common(words[0]) and without_s(word) != word:
            return f"Does {subject} {without_s(word)} {rest}".strip() + "?"
        if word in ("who", "that", "which", *_PRONOUNS):
            break
    opening = claim[0].lower() if _is_common(words[0]) else claim[0]
    return f"Is it true that {opening}{claim[1:]}?"


def _is_common(word: str) -> bool:
    return word != "I" and word.lower() in _PRONOUNS | _DETERMINERS
