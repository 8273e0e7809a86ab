"""What a list says under its lead-in: separate facts, one rule, or nothing that we can tell."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_NEUTRAL = (
    "facts?|rules?|premises?|theory|assumptions?|axioms?|background|context|statements?|givens?"
    "|knowledge|information|definitions?|polic(?:y|ies)|notes?|data|details|observations?"
)
_HEADING = re.compile(
    rf"(?:(?:here are|consider|assume|given) )?(?:[\w'-]+ ){{0,3}}(?:{_NEUTRAL})(?: \d+)?"
    r"(?: (?:about|for|of|on)(?: [\w'-]+){1,4})?(?: (?:is|are|hold|apply|are true|are known))?"
    r"|(?:(?:all|each|both) of )?(?:the following|these)(?: \w+)? "
    r"(?:holds?|(?:is|are) (?:true|known))"
    r"|(?:assume|suppose|(?:what )?we know|it is known|known|note)(?: that| the following)?",
    re.I,
)
_DOUBT = re.compile(
    r"\b(?:myths?|misconceptions?|falsehoods?|false|untrue|wrong|incorrect|lies|rumou?rs?|outdated"
    r"|obsolete|repealed|rejected|disputed|unverified|unconfirmed|alleged|allegations?|hypothes[ie]s"
    r"|hypothetical|proposed)\b",
    re.I,
)
_CONDITION = re.compile(r"\b(?:if|when|unless|provided|not|no|never|except)\b", re.I)
_POINTER = re.compile(
    r"(?P<verb>\b(?:he|she|it|they|you) (?:meets?|satisf(?:y|ies)) )?"
    r"\b(?P<count>all|each|both|any|any one|either|at least one|one or more|exactly one|one|none)"
    r" of (?:the following|these|the below)(?: (?!holds?\b|is\b|are\b|appl)\w+)?"
    r"(?P<truth> (?:holds?|appl(?:y|ies)|(?:is|are) (?:true|met|satisfied)))?",
    re.I,
)
_UNCOUNTED = re.compile(
    r"\b(?:following|these|below|follows|(?:at most|only|than|not) (?:one|all))\b", re.I
)
_OPEN_END = re.compile(
    r"\b(?:if|when|whenever|unless|provided|that|who|must|should|may|can|will|to|be|is|are|has"
    r"|have|needs?|requires?|includes?|contains?|with|of|for|both|either|they|he|she|it|you)$",
    re.I,
)
_ITEM_END = re.compile(r"(?:[,;.]?\s+(and|or))?[,;.]*$", re.I)
_LOWERED = frozenset(
    "a an the all every each no some it he she they you is are has have be".split()
)


class Item(NamedTuple):
    text: str
    children: tuple["Item", ...] = ()


def is_doubtful(heading: str) -> bool:
    """Whether a heading such as "Myths" warns that what follows may be false."""
    return bool(_DOUBT.search(heading))


def is_plain_heading(lead_in: str) -> bool:
    text = lead_in.rstrip(": ")
    return bool(_HEADING.fullmatch(text)) and not (is_doubtful(text) or _CONDITION.search(text))


def as_sentence(lead_in: str, items: Sequence[Item]) -> str | None:
    """The lead-in and its list as one sentence without a stop; None if its force is unclear."""
    lead_in = lead_in.rstrip(": ")
    ends = [_ITEM_END.search(item.text.rstrip(":")) for item in items]
    said = {end[1].lower() for end in ends if end and end[1]}
    parts = [_part(item) for item in items]
    if not items or None in parts or len(said) > 1 or is_doubtful(lead_in):
        return None
    texts = [part for part in parts if part]
    if pointer := _POINTER.search(lead_in):
        before, after, count = (
            lead_in[: pointer.start()],
            lead_in[pointer.end() :],
            pointer["count"].lower(),
        )
        word = "and" if count in ("all", "each", "both", "none") else "or"
        if said - {word} or _UNCOUNTED.search(f"{before}{count} {after}"):
            return None
        if count == "none":
            if not (pointer["truth"] or pointer["verb"]):
                return None
            texts = [f"it is false that {text}" for text in texts]
        if count == "exactly one":
            return (
                f"{before}either {texts[0]} or {texts[1]}, but not both{after}"
                if len(texts) == 2
                else None
            )
        return before + f" {word} ".join(texts) + after
    if _UNCOUNTED.search(lead_in) or not (_OPEN_END.search(lead_in) or said):
        return None
    # Where the list does not say, the reading that asserts less.
    word = said.pop() if said else "or" if lead_in.lower().endswith(("unless", "either")) else "and"
    return f"{lead_in} " + f" {word} ".join(texts)


def _part(item: Item) -> str | None:
    if item.children:
        # A list inside the list must show where it begins.
        pointer = _POINTER.match(item.text)
        inner = as_sentence(item.text, item.children) if item.text.endswith(":") else None
        if inner and pointer and pointer["count"].lower() != "exactly one":
            both = pointer["count"].lower() in ("all", "each", "both", "none")
            inner = f"{'both' if both else 'either'} {inner}"
        return inner and _lowered(inner)
    text = _ITEM_END.sub("", item.text, count=1)
    return (
        None if re.search(r"[.!?] [A-Z]\w* \w+ \w+", text) or text.endswith(":") else _lowered(text)
    )


def _lowered(text: str) -> str:
    return text[0].lower() + text[1:] if text.partition(" ")[0].lower() in _LOWERED else text
