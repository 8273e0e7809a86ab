"""Turns a question and a statement into the answer that the statement may give.

This only moves words. Whether the statement does give that answer is for the verifier to say.
"""

import re
from typing import NamedTuple

from leap_jax.reading.coverage import content_words
from leap_jax.reading.inflection import S, guess_singular, indefinite_article, inflect

_AUXILIARIES = frozenset("is was has does did can cannot may must should will might need".split())
_SINGULAR = {"are": "is", "were": "was", "have": "has", "do": "does", "am": "is"}
_GENERAL = re.compile(
    r"(?i)(every|each|all|no|some|most|many|an?|for|someone|x|it is not the case) "
)
_CONNECTIVE = re.compile(r"(?i)\b(if|or|unless)\b")
_PLACE = r"(?:in|at|on|near|inside|outside|behind|above|below|under|next to|\w+ of) "
_LONGEST_SUBJECT = 4


class Question(NamedTuple):
    predicate: str  # what the asked-for subject does, if the question may be for a subject
    noun: str  # the class in "which NOUN"
    opening: re.Pattern[str] | None  # how a statement begins that completes the question


def is_single_fact(text: str) -> bool:
    return not (_GENERAL.match(text) or _CONNECTIVE.search(text) or " and " in text)


def parse_question(text: str) -> Question | None:
    """None unless it opens with who, whom, what, which or where."""
    word, *rest = text.rstrip("?. ").split() or [""]
    word, noun = word.lower(), ""
    if word not in ("who", "whom", "what", "which", "where") or not rest:
        return None
    if word == "which" and len(rest) > 1:
        end = next(
            (n for n, w in enumerate(rest[:3]) if n and _SINGULAR.get(w, w) in _AUXILIARIES), 1
        )
        *modifiers, head = rest[:end]
        singular = "person" if head == "people" else guess_singular(head)
        noun, rest = " ".join([*modifiers, singular or head]), rest[end:]
        if singular and _SINGULAR.get(rest[0], rest[0]) not in _AUXILIARIES:
            rest[0] = inflect(rest[0], S)
    first = _SINGULAR.get(rest[0], rest[0])
    predicate = " ".join([first, *rest[1:]]) if word not in ("whom", "where") else ""
    noun = "" if noun in ("person", "thing", "one") else noun
    return Question(predicate, noun, _opening(word, rest) if first in _AUXILIARIES else None)


def _opening(word: str, rest: list[str]) -> re.Pattern[str] | None:
    """ "Is Ivy" is completed by "Ivy is ...", and "does Ivy own" by "Ivy owns ..."."""
    auxiliary, *others = rest
    openings = [f"{' '.join(others)} {auxiliary}"] * (
        _SINGULAR.get(auxiliary, auxiliary) in ("is", "was")
    )
    for cut in range(1, len(others)):
        subject, (verb, *more) = " ".join(others[:cut]), others[cut:]
        forms = {"does": inflect(verb, S), "did": inflect(verb, "+ed"), "do": verb}
        said = (
            auxiliary
            if verb == "do" and auxiliary not in forms
            else forms.get(auxiliary, f"{auxiliary} {verb}")
        )
        openings.append(" ".join([subject, said, *more]))
    tail = _PLACE if word == "where" else r"(?!not\b)"
    return (
        re.compile(f"(?:{'|'.join(map(re.escape, openings))}) {tail}", re.I) if openings else None
    )


def completes(question: Question, statement: str) -> bool:
    return bool(question.opening and question.opening.match(statement)) and not _CONNECTIVE.search(
        statement
    )


def subject_of(statement: str, question: Question) -> str | None:
    """The individual of whom a statement says something like the question's predicate."""
    if not question.predicate or _GENERAL.match(statement) or _CONNECTIVE.search(statement):
        return None
    if not {_root(w) for w in content_words(question.predicate)} & {
        _root(w) for w in content_words(statement)
    }:
        return None
    words, verb = statement.split(), question.predicate.split()[0]
    ends = (
        n
        for n, word in enumerate(words[: _LONGEST_SUBJECT + 1])
        if n and (word in _AUXILIARIES or word == verb)
    )
    end = next(ends, None)
    return " ".join(words[:end]) if end else None


def membership(subject: str, noun: str) -> str:
    return f"{subject} is {indefinite_article(noun)} {noun}"


def _root(word: str) -> str:
    return "#" if word.isdigit() else re.sub(r"^(un|non)(?=\w{4})", "", word)
