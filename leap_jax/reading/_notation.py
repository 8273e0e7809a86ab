"""The bracket notation: clauses in square brackets, joined by if, then, and, or."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

PLAIN = "="  # the reading of a sentence with nothing to unpack
VARIABLE = re.compile(r"\b[XY]\b(?!-)")
_TOKEN = re.compile(r"\[[^\[\]]*\]|\w+|\S")
_MAX_DEPTH = 20


class Compound(NamedTuple):
    operator: str  # "and", "or", or "if" with a condition and a result
    parts: tuple["Formula", ...]


Formula: TypeAlias = str | Compound


class NotationError(ValueError):
    pass


def parse(reading: str) -> list[Formula]:
    """The statements of a reading. Raises NotationError, which says what is wrong."""
    tokens = [";", *reversed(_TOKEN.findall(reading))]

    def take(expected: str) -> None:
        if (found := tokens.pop()) != expected:
            wanted = "the end or ';'" if expected == ";" else repr(expected)
            raise NotationError(f"expected {wanted}, not {found if tokens else 'the end'!r}")

    def operand(depth: int) -> Formula:
        token = tokens.pop()
        if token == "(" and depth < _MAX_DEPTH:
            inner = series(depth + 1)
            take(")")
            return inner
        if token == "[":
            raise NotationError("a bracket is not closed")
        if not token.startswith("["):
            raise NotationError(f"expected a [clause], not {token if tokens else 'the end'!r}")
        if not re.search(r"\w", token):
            raise NotationError("a clause is empty")
        return " ".join(token[1:-1].split())

    def series(depth: int) -> Formula:
        parts = [operand(depth)]
        operator = tokens[-1]
        while tokens[-1] in ("and", "or"):
            if tokens.pop() != operator:
                raise NotationError("'and' mixed with 'or' needs parentheses")
            parts.append(operand(depth))
        return join(operator, parts)

    statements: list[Formula] = []
    while tokens:
        if tokens[-1].lower() == "if":
            tokens.pop()
            condition = series(0)
            take("then")
            statements.append(Compound("if", (condition, series(0))))
        else:
            statements.append(series(0))
        take(";")
    return statements


def join(operator: str, parts: list[Formula]) -> Formula:
    return parts[0] if len(parts) == 1 else Compound(operator, tuple(parts))


def write(formula: Formula, *, nested: bool = False) -> str:
    if isinstance(formula, str):
        return f"[{formula}]"
    if formula.operator == "if":
        return "if {} then {}".format(*map(write, formula.parts))
    text = f" {formula.operator} ".join(write(part, nested=True) for part in formula.parts)
    return f"({text})" if nested else text


def write_all(statements: list[Formula]) -> str:
    return " ; ".join(map(write, statements))


def clauses(formula: Formula) -> Iterator[str]:
    if isinstance(formula, str):
        yield formula
    else:
        for part in formula.parts:
            yield from clauses(part)


def map_clauses(change: Callable[[str], str], formula: Formula) -> Formula:
    if isinstance(formula, str):
        return change(formula)
    return Compound(formula.operator, tuple(map_clauses(change, part) for part in formula.parts))


def is_rule(formula: Formula) -> bool:
    return not isinstance(formula, str) and formula.operator == "if"
