"""Tells the number of a clause, as in "5.1 Members may vote", from an amount or a version."""

import re
from collections.abc import Sequence

_DOTTED = re.compile(r"(\d{1,3}(?:\.\d{1,3})+)[a-z]?\.?\s+(?=[\"'“‘(]?[A-Z])")
# A letter with a stop may be an initial, so the next word must be one that no name is.
_LETTERED = re.compile(r"(?:[A-Z]|[IVX]{2,5})\.\s+")
_OPENS_A_SENTENCE = re.compile(
    r"(An?|The|All|Any|Anyone|Each|Every|Everyone|No|Only|If|When|Where|Unless|You|Your|We|Our"
    r"|It|There|This|To|In|On|For|Yes)[ ,]"
)


def find(texts: Sequence[str]) -> list[tuple[int, int]]:
    """For each line, the length of the clause number that opens it, and that number's depth."""
    matches = [_DOTTED.match(text) for text in texts]
    numbers = [tuple(map(int, each[1].split("."))) if each else () for each in matches]
    known = set(numbers)
    found = []
    for text, match, number in zip(texts, matches, numbers, strict=True):
        mark = match or _LETTERED.match(text)
        is_number = mark and (
            _OPENS_A_SENTENCE.match(text, mark.end())
            or (number and not known.isdisjoint(_neighbours(number)) and not _is_unit(text, mark))
        )
        found.append((mark.end(), max(len(number), 1)) if mark and is_number else (0, 0))
    return found


def _neighbours(number: tuple[int, ...]) -> list[tuple[int, ...]]:
    *parent, last = number
    return [(*parent, last - 1), (*parent, last + 1), (*number, 1), (*parent,)]


def _is_unit(text: str, mark: re.Match[str]) -> bool:
    return bool(re.match(r"([A-Z]{1,2}[a-z]?|Million|Billion)\b", text[mark.end() :]))
