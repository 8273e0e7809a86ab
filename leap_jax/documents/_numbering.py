"""Tells the number of a clause, as in "5.1 Members may vote", from an amount or an initial."""

import re
from collections.abc import Sequence

_DOTTED = re.compile(r"(\d{1,3}(?:\.\d{1,3})+)[a-z]?\.?\s+")
_LETTERED = re.compile(r"(?:[A-Z]|[IVX]{2,5})\.\s+")
_TIME = re.compile(r"[012]?\d\.[0-5]\d ")
_OPENS_A_SENTENCE = re.compile(
    r"(An?|The|All|Any|Anyone|Each|Every|Everyone|No|Only|If|When|Where|Unless|You|Your|We|Our"
    r"|It|There|This|To|In|On|For|Yes)[ ,]"
)
_OPENS_NO_AMOUNT = re.compile(
    r"(?!(?:[MB]illion|Percent|Litre|Liter|Metre|Meter|Mile|Tonne|Euro|Pound|Dollar)s?\b)"
    r"[\"'“‘(]?[A-Z][a-z]"
)
Number = tuple[int, ...]  # empty for a letter


def find(texts: Sequence[str]) -> list[tuple[int, int]]:
    """For each line, the length of the clause number that opens it, and that number's depth.

    One sure number vouches for its whole run, since a list that ended early would lose conditions.
    """
    marks = [_mark(text) for text in texts]
    known = {mark[1] for mark in marks if mark}
    accepted = {
        mark[1]
        for text, mark in zip(texts, marks, strict=True)
        if mark and _is_sure(text, *mark, known)
    }
    pending = list(accepted)
    while pending:
        more = known.intersection(_neighbours(pending.pop())) - accepted
        accepted |= more
        pending += more
    return [(m[0], max(len(m[1]), 1)) if m and m[1] in accepted else (0, 0) for m in marks]


def _mark(text: str) -> tuple[int, Number] | None:
    if found := _DOTTED.match(text):
        return found.end(), tuple(map(int, found[1].split(".")))
    return (found.end(), ()) if (found := _LETTERED.match(text)) else None


def _is_sure(text: str, length: int, number: Number, known: set[Number]) -> bool:
    is_in_a_run = not known.isdisjoint(_neighbours(number))
    if _OPENS_A_SENTENCE.match(text, length):
        return is_in_a_run or not _TIME.match(text)
    return is_in_a_run and bool(_OPENS_NO_AMOUNT.match(text, length))


def _neighbours(number: Number) -> list[Number]:
    if not number:
        return []
    *parent, last = number
    return [(*parent, last - 1), (*parent, last + 1), (*number, 1), (*parent,)]
