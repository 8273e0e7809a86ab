"""A simple table as sentences: "If the plan is Basic, the fee is £5."."""

import re
from collections.abc import Sequence

from leap_jax.documents import lists
from leap_jax.documents._lead_ins import is_clause, pattern

_NUMBERING = pattern(r"(?:#|no\.?|id|ref\.?|number|rule|item|section|)$")
_RULES = pattern(r"(?:rules?|facts?|polic(?:y|ies)|statements?|text)$")
_CONDITION = pattern(r"(?:if|when|conditions?|situation|case|circumstances?)\W*$")
_RANGE = pattern(r"(?:over|under|above|below|(?:more|less|fewer) than|[<>≤≥])|.* or (?:more|less)$")
_EMPTY = pattern(r"(?:[-–—]|n/a|)$")
_INTRODUCTION = pattern(
    r"(?:(?:the|our) )?\w+(?: (?:is|are)(?: as follows| (?:shown |listed )?below)?)?:$"
    r"|(?:see )?(?:the|this) (?:following )?table\b(?!.*\b(?:if|when|for|not|only)\b)"
)


def only_introduces(lead_in: str) -> bool:
    """Whether a line such as "The fees are:" puts no condition on the table under it."""
    return bool(_INTRODUCTION.match(lead_in)) and not lists.is_doubtful(lead_in)


def as_sentences(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[list[str]] | None:
    """The sentences of each row; None unless the first columns settle the others."""
    if not rows or any(len(row) != len(header) for row in rows):
        return None
    if any(map(lists.is_doubtful, header)) or any("~~" in cell for cell in header):
        return None
    if _RULES.match(header[-1]) and all(map(_NUMBERING.match, header[:-1])):
        return [[row[-1]] for row in rows]
    if not all(re.match(r"[^\W\d]", name) and not name.endswith(".") for name in header):
        return None
    if len(header) == 2 and _CONDITION.match(header[0]):
        if not all(condition and result for condition, result in rows):
            return None
        return [[_rule(header, *row)] for row in rows]
    keys = _key_columns(rows)
    if not keys or any(_EMPTY.match(cell) for row in rows for cell in row[:keys]):
        return None
    sentences = []
    for row in rows:
        condition = " and ".join(map(_clause, header[:keys], row[:keys]))
        results = zip(header[keys:], row[keys:], strict=True)
        sentences.append(
            [
                f"If {condition}, {_clause(*result)}."
                for result in results
                if not _EMPTY.match(result[1])
            ]
        )
    return sentences


def _key_columns(rows: Sequence[Sequence[str]]) -> int:
    """How many columns it takes to tell the rows apart; 0 if it takes all."""
    width = len(rows[0])
    ranges = [n + 1 for n in range(width - 1) if any(_RANGE.match(row[n]) for row in rows)]
    for count in range(max(ranges, default=1), width):
        if len({tuple(row[:count]) for row in rows}) == len(rows):
            return count
    return 0


def _rule(header: Sequence[str], condition: str, result: str) -> str:
    condition = re.sub(r"^(?i:if|when) ", "", condition.rstrip(".,"))
    if header[1].lower().strip(". ") not in ("then", "result", "outcome", "action"):
        result = _clause(header[1], result)
    return f"If {lists.lowered(condition)}, {lists.lowered(result.rstrip('.'))}."


def _clause(name: str, cell: str) -> str:
    value = lists.lowered(cell.rstrip(".")) if cell.strip(".") else cell
    if is_clause(value):
        return value
    name = name.rstrip(":")
    if not name.split()[0].isupper():
        name = name[0].lower() + name[1:]
    if re.match(r"(?:you|we) ", name):
        return f"{name} {value}"
    article = "" if re.match(r"(?:the|your|what|how|when|who|where) ", name) else "the "
    return f"{article}{name} is {value}"
