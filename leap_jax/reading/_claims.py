"""The claim that a yes-or-no question asks about, and the question that asks about a claim."""

import re
from collections.abc import Callable

from leap_jax.reading._forms import (
    ADVERBS,
    AUXILIARIES,
    BE,
    FUNCTION_WORDS,
    MODALS,
    NEGATIONS,
    spelt_out,
)
from leap_jax.reading._words import without_s
from leap_jax.reading.inflection import ED, S, inflect
from leap_jax.reading.word_lists import STRONG_VERBS, groups

_PAST = {lemma: past for lemma, past, _ in groups(STRONG_VERBS)} | {"have": "had", "do": "did"}
_PAST |= {verb: verb for verb in "quit put cut hit let set shut cost hurt read reset".split()}
_PAST |= {
    verb: f"{verb}{verb[-1]}ed" for verb in "submit admit commit permit refer transfer".split()
}
_PARTICIPLES = {participle for *_, participle in groups(STRONG_VERBS)} | {"been", "had", "done"}
_SPELT = {"re": "are", "ve": "have", "ll": "will"}
_ALSO_ADVERBS = frozenset("currently normally regularly previously recently".split())
_PRONOUNS = frozenset("i you we he she it they there".split())
_DETERMINERS = frozenset(
    "the a an this that my your our his her their all every some any no".split()
)
_STARTS_A_PREDICATE = (FUNCTION_WORDS - {"of", "and", "or", "'s"}) | ADVERBS | {"get", "need"}
_HAVE = frozenset(("has", "have", "had"))
_NO_VERBS = _DETERMINERS | set("to in on at for by with from as".split())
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
    cut = _subject_length(words, is_attested, needs_a_verb=auxiliary not in BE | _HAVE)
    subject, rest = words[:cut], words[cut:]
    at = int(rest[0] in ADVERBS and len(rest) > 1)
    if auxiliary not in ("do", "does", "did") or rest[0] == "not":
        return " ".join([*subject, auxiliary, *rest])
    if auxiliary == "does":
        rest[at] = inflect(rest[at], S)
    elif auxiliary == "did":
        rest[at] = _PAST.get(rest[at]) or inflect(rest[at], ED)
    return " ".join([*subject, *rest])


def _subject_length(
    words: list[str], is_attested: Callable[[str], bool], *, needs_a_verb: bool
) -> int:
    if words[0].lower() in _PRONOUNS:
        return 1
    most = min(len(words) - 1, _LONGEST_SUBJECT)
    length = min(most, 1 + (words[0].lower() in _DETERMINERS))
    while length < most:
        last, word = words[length - 1], words[length]
        is_unfinished = last.endswith("'s") or last in _DETERMINERS | {"of", "and", "or"}
        is_name = word[0].isupper() and last[0].isupper() and length < len(words) - 1
        if word.endswith("'s") and is_attested(" ".join(words[:length])):  # "Is Ann Bo's aunt?"
            is_name &= is_attested(" ".join(words[: length + 1]).removesuffix("'s"))
        is_last_verb = needs_a_verb and words[length + 1] in _NO_VERBS
        goes_on = word not in _STARTS_A_PREDICATE and is_attested(" ".join(words[: length + 1]))
        goes_on &= not is_last_verb
        if not (is_unfinished or is_name or word in ("of", "and") or goes_on):
            break
        length += 1
    ahead = [word for word in words[length : length + 2] if word not in FUNCTION_WORDS]
    is_verb_ahead = words[length + len(ahead) :][:1] in (["be"], ["been"])
    return length + len(ahead) * (is_verb_ahead and not ADVERBS & {*ahead})


def question_of(claim: str) -> str:
    """A yes-or-no question, to which yes means the claim."""
    claim = re.sub(r"^(\w+)'(re|ve|ll)\b", lambda m: f"{m[1]} {_SPELT[m[2]]}", claim.rstrip("."))
    claim = claim[0].lower() + claim[1:] if _is_common(claim.split()[0]) else claim
    words = claim.split()
    is_plain = NEGATIONS.isdisjoint(spelt_out(claim)) and words[0] not in ("some", "any")
    for at in range(1, min(len(words), 2 if words[0] in _PRONOUNS else 6) if is_plain else 0):
        if words[at] in ("who", "that", "which", *_PRONOUNS):
            break
        if words[at - 1] not in _DETERMINERS and (inverted := _inverted(words[:at], words[at:])):
            return " ".join(inverted) + "?"
    return f"Is it true that {claim}?"


def _inverted(subject: list[str], predicate: list[str]) -> list[str] | None:
    """The words of the question, if the predicate surely opens with its verb."""
    adverbs = predicate[:1] * (predicate[0] in ADVERBS | _ALSO_ADVERBS and len(predicate) > 1)
    verb, *rest = predicate[len(adverbs) :]
    if verb in _HAVE:
        if _is_participle(next((w for w in rest if w not in ADVERBS | _ALSO_ADVERBS), "")):
            return [verb.title(), *subject, *adverbs, *rest]
        helper = {"has": "Does", "have": "Do", "had": "Did"}[verb]
        return [helper, *subject, *adverbs, "have", *rest]
    if verb in BE | MODALS:
        return [verb.title(), *subject, *adverbs, *rest]
    if verb in FUNCTION_WORDS or not (verb.isalpha() and verb.islower()) or verb.endswith("ly"):
        return None
    is_past = (verb.endswith("ed") and not verb.endswith("eed")) or (
        verb in _PAST.values() and verb not in _PAST
    )
    if subject in (["you"], ["we"], ["they"]) and not is_past:
        return ["Do", *subject, *adverbs, verb, *rest]
    is_one = subject in (["he"], ["she"], ["it"]) or all(word.istitle() for word in subject)
    # In "Leeds trains are late", the word in -s is no verb.
    is_verb = without_s(verb) != verb and AUXILIARIES.isdisjoint(rest[:1])
    if is_one and is_verb:
        return ["Does", *subject, *adverbs, without_s(verb), *rest]
    return None


def _is_participle(word: str) -> bool:
    return word in _PARTICIPLES or (word.endswith("ed") and not word.endswith("eed"))


def _is_common(word: str) -> bool:
    return word != "I" and word.lower() in _PRONOUNS | _DETERMINERS
