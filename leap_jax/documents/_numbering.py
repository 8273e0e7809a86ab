"""Tells the number of a clause, as in "5.1 Members may vote", from an amount or an initial."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_DOTTED = re.compile(r"(\d{1,3}(?:\.\d{1,3})+)[a-z]?\.?\s+")
_LETTERED = re.compile(r"([A-Z]|[IVX]{2,5})\.\s+")
_TIME = re.compile(r"[012]?\d\.[0-5]\d ")
_UNIT = re.compile(
    r"(?i)([mb]illion|percent|lit(re|er)|met(re|er)|mile|tonne|euro|pound|dollar"
    r"|[kmg][bgm]|cm|ml|[ap]m)s?\b"
)
_OPENS_A_SENTENCE = re.compile(
    r"(An?|The|All|Any|Anyone|Each|Every|Everyone|No|Only|If|When|Where|Unless|You|Your|We|Our"
    r"|It|There|This|To|In|On|For|Yes)[ ,]"
)
_CAPITALISED = re.compile(r"[\"'“‘(]?[A-Z][a-z]")


class _Mark(NamedTuple):
    length: int
    name: str  # such as "5.1" or "B"


def find(texts: Sequence[str]) -> list[tuple[int, int]]:
    """For each line, the length of the clause number that opens it, and that number's depth.

    One sure number vouches for its whole run, since a list that ended early would lose conditions.
    """
    marks = [_mark(text) for text in texts]
    names = {mark.name for mark in marks if mark}
    runs = {
        _run(mark.name, names)
        for text, mark in zip(texts, marks, strict=True)
        if mark and _is_sure(text, mark, names)
    }

    def is_number(name: str) -> bool:
        return _run(name, names) in runs or _run(name.rpartition(".")[0], names) in runs

    return [
        (mark.length, mark.name.count(".") + 1) if mark and is_number(mark.name) else (0, 0)
        for mark in marks
    ]


def _mark(text: str) -> _Mark | None:
    found = _DOTTED.match(text) or _LETTERED.match(text)
    return _Mark(found.end(), found[1]) if found and not _UNIT.match(text, found.end()) else None


def _run(name: str, names: set[str]) -> str:
    """Equal for the numbers under one parent, and for letters that follow one another."""
    if "." in name:
        return f"{name.rpartition('.')[0]}."
    while len(name) == 1 and (before := chr(ord(name) - 1)) in names:
        name = before
    return "I" if re.fullmatch(r"[IVX]+", name) else name


def _is_sure(text: str, mark: _Mark, names: set[str]) -> bool:
    parent, _, last = mark.name.rpartition(".")
    near = [f"{parent}.{int(last) + step}" for step in (-1, 1)] if parent else []
    is_in_a_run = not names.isdisjoint([*near, parent, f"{mark.name}.1"])
    if _OPENS_A_SENTENCE.match(text, mark.length):
        return is_in_a_run or not _TIME.match(text)
    return is_in_a_run and bool(_CAPITALISED.match(text, mark.length))
