"""The sentence around a list: a lead-in without its "all of the following"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from leap_jax.documents._lead_ins import FINITE, PRONOUN, is_clause, pattern

POINTER = pattern(
    r"(?P<cases>\b(?:in|under) (?=.{0,35}\b(?:cases|situations|circumstances)\b))?"
    rf"(?P<verb>\b(?P<subject>{PRONOUN}) (?P<must>must |need to )?(?:meets?|satisf(?:y|ies)) )?"
    r"\b(?:(?P<count>all|each|both|any|any one|either|at least (?:one|1)|(?:one|1) or more"
    r"|exactly one|one|1|none)(?: of)? )?(?:the following|these|the below)"
    rf"(?: (?!(?:{FINITE}|holds?|appl\w+|to|if|when|for|in|on|at|with|from|and|or)\b)"
    r"(?P<noun>\w+))?"
    r"(?: below)?(?P<truth> (?P<needed>must )?(?:all |also )?"
    r"(?:holds?|appl(?:y|ies|ied)(?: to you)?"
    r"|(?:is|are|was|were|be) (?:all )?(?:true|met|satisfied)))?"
)
_COUNT_AT_END = pattern(
    r"(?:^|,? )(either|both|all|(?:at least one|any|one|all|each) of)( an?| your| the| be| have|)$"
)
UNCOUNTED = pattern(
    r"\b(?:(?:at most|only|than|not) (?:one|1|all)|two|three|four|five|[2-9]|some|most|several)"
    r"(?: or more)?(?: of)?(?: (?:the following|these)\b|$(?<=of))"
)
OPEN_END = pattern(
    rf"\b(?:if|when|whenever|unless|provided|that|who|{FINITE}|to|be|needs?|requires?|includes?"
    rf"|contains?|with|of|for|both|either|{PRONOUN}(?:'re|'ve)?|such as)$"
)
_HAS_VERB = pattern(
    rf"\b(?:{FINITE}|{PRONOUN}|who|if|when|gets?|includes?|covers?|needs?|requires?|means)\b"
    r"|^(?:use|bring|send|contact|find|check|tell|answer|call|apply|please|to) "
    r"|^(?:the|an?|our|every|each|all) \w+(?: \w+)* \w+s$"
)
_TAKES_CLAUSES = pattern(
    r"(?:\b(?:if|when|whenever|where|once|after|before|until|unless|provided|providing|long as"
    r"|that|and|or|but|because|prove|show|aware|sure|means|whether|then|for example)|,|^)$"
)
_FRONTED_PHRASE = pattern(r"(?:to|for|as|in|on|at|during|after|before) ")


class Frame(NamedTuple):
    """The sentence around a list, and the "and" or "or" that it announces."""

    before: str
    after: str = ""
    word: str | None = None
    quantifier: str = ""  # "any", "exactly one"
    prefix: str = ""  # goes before each item


class UnclearError(Exception):
    """The list cannot be put into sentences that surely hold."""


def frame_of(lead_in: str, texts: Sequence[str], *, is_inner: bool = True) -> Frame:
    pointers = list(POINTER.finditer(lead_in))
    pointer = pointers[-1] if pointers else None
    if pointer and not pointer["count"] and "these" in pointer[0].lower():
        # "These certificates cost more if:" points back.
        pointer = None if OPEN_END.search(lead_in[pointer.end() :]) else pointer
    if not pointer:
        if re.search(r"\b(?:follows|below)$", lead_in):
            raise UnclearError
        if re.search(r"\b[Tt]here are (?:\w+ ){1,2}(?:types|kinds)\b[\w ]*$", lead_in):
            return Frame(f"{lead_in}, including")
        if not (ending := _COUNT_AT_END.search(lead_in)):
            return Frame(lead_in)
        count = ending[1].lower().removesuffix(" of")
        return Frame(lead_in[: ending.start()] + ending[2], "", _word_for(count), count)
    before, after = lead_in[: pointer.start()].strip(), lead_in[pointer.end() :]
    count, prefix = (pointer["count"] or "").lower(), ""
    word = _word_for(count) if count else None
    states_truth = pointer["truth"] or pointer["verb"]
    if pointer["cases"]:
        before, word, states_truth = f"{before} if".strip(), word or "or", True
    elif states_truth:
        word = word or "and"
    elif any(map(is_clause, texts)):
        if not (_TAKES_CLAUSES.search(before) and (before or is_inner)):
            raise UnclearError
    elif pointer["noun"] and not pointer["noun"].endswith(
        ("s", "people", "ion", "ia", "ce", "ren")
    ):
        after = f" {pointer['noun']}{after}"
    if pointer["verb"] and all(re.match(rf"{FINITE}\b", text, re.I) for text in texts):
        prefix = f"{pointer['subject']} "
    if pointer["must"] or pointer["needed"]:
        before = _required(before, after, texts)
    if count == "none":
        if not states_truth:
            raise UnclearError
        prefix = f"it is false that {prefix}"
    return Frame(before, after, word, count, prefix)


def _required(before: str, after: str, texts: Sequence[str]) -> str:
    """For "the following must apply", whose items are no facts."""
    if all(re.search(r"\bmust\b", text) for text in texts):
        return before
    if not (before or after):
        raise UnclearError
    return f"{before} it must be true that".strip()


def _word_for(count: str) -> str:
    return "and" if count in ("all", "each", "both", "none") else "or"


def before_results(frame: Frame, texts: Sequence[str]) -> Frame:
    """For "If you live abroad:", whose items are what then holds."""
    if frame.word or OPEN_END.search(frame.before) or len(frame.before.split()) < 3:
        raise UnclearError
    if not all(is_clause(text) or _HAS_VERB.match(text) for text in texts):
        raise UnclearError
    return frame._replace(before=f"{frame.before.rstrip(',')},")


def check_fit(frame: Frame, texts: Sequence[str], *, has_conjunction: bool) -> None:
    """Refuses items that do not go on from the lead-in, as under "Exceptions:" or "Bob says:"."""
    if frame.word or frame.after or is_fronted_phrase(frame.before):
        return
    if sum(map(is_clause, texts)) * 2 >= len(texts):
        fits = " " in frame.before or frame.before.lower() in ("if", "when", "unless")
        fits &= bool(_TAKES_CLAUSES.search(frame.before)) and frame.before.lower() != "for example"
    else:
        fits = bool(
            _HAS_VERB.search(frame.before)
            or OPEN_END.search(frame.before)
            or all(re.match(rf"{FINITE}\b", text) for text in texts)
            or (has_conjunction and " " in frame.before)
        )
    if not fits:
        raise UnclearError


def is_fronted_phrase(text: str) -> bool:
    return bool(_FRONTED_PHRASE.match(text)) and not (
        pattern(rf"\b(?:{FINITE}|{PRONOUN})\b|,").search(text) or OPEN_END.search(text)
    )
