"""Generated formulas in first-order notation, for a solver to check."""

import hashlib
import itertools
import math
from collections.abc import Iterator, Sequence

from leap_jax.lessons.english.formulas import (
    SOMEONE,
    Clause,
    Every,
    Formula,
    Literal,
    Measure,
    Predicate,
    Some,
    X,
    literals,
    readings,
    spelled_out,
)
from leap_jax.lessons.english.oracle import inhabited

_SIGNS = {"and": "∧", "or": "∨", "xor": "⊕", "iff": "↔", "if": "→"}


def first_order(formula: Formula) -> str:
    """`formula` in the solver's notation, with hashes for names."""
    if isinstance(formula, Every | Some):
        return f"{'∀' if isinstance(formula, Every) else '∃'}x ({_clause(formula.body)})"
    return _clause(formula)


def premise(formula: Formula) -> str:
    """`formula` for the solver, with both readings and a member of each class that it names."""
    parts = [first_order(reading) for reading in readings(formula)]
    nouns = (noun for reading in readings(formula) for noun in inhabited(reading))
    parts += [f"∃x ({_clause(Literal(X, noun))})" for noun in nouns]
    return " ∧ ".join(f"({part})" for part in parts)


def meanings(formulas: Sequence[Formula]) -> list[str]:
    """What the words of these formulas say of each other."""
    found = [each for formula in formulas for each in literals(formula)]
    kinds = [Literal(each.subject, each.subject.kind) for each in found if each.subject.kind]
    predicates = {
        part.key: part for each in (*found, *kinds) for part in _with_parts(each.predicate)
    }
    laws = (
        f"∀x ({_clause(Literal(X, predicate))} → {_clause(Literal(X, *consequence))})"
        for predicate in predicates.values()
        for consequence in predicate.implies
    )
    return list(dict.fromkeys(itertools.chain(map(_clause, kinds), laws)))


def _with_parts(predicate: Predicate) -> Iterator[Predicate]:
    yield predicate
    for part, _ in predicate.parts:
        yield from _with_parts(part)


def _clause(clause: Clause) -> str:
    if not isinstance(clause, Literal):
        return "(" + f" {_SIGNS[clause.connective]} ".join(map(_clause, clause.parts)) + ")"
    subject, predicate, positive = clause
    if subject == SOMEONE:
        return "¬" * (not positive) + f"∃x ({_clause(Literal(X, predicate))})"
    if predicate.parts:
        return _clause(spelled_out(clause))
    name = "x" if subject == X else _symbol(subject.name)
    atom = f"{_symbol(predicate.key)}({name})"
    if scale := predicate.measure:
        happened = [f"{_symbol(scale.verb)}({name})"] * scale.is_event
        atom = " ∧ ".join([*happened, *_bounds(f"{_symbol(scale.unit)}({name})", scale)])
    return "¬" * (not positive) + f"({atom})"


def _bounds(term: str, scale: Measure) -> Iterator[str]:
    """A bound that is no whole number is a strict one."""
    for at, sign, opposite in ((scale.low, "≥", "≤"), (scale.high, "≤", "≥")):
        if math.isfinite(at):
            yield (
                f"{term} {sign} {at:.1f}"
                if at == round(at)
                else f"¬({term} {opposite} {round(at):.1f})"
            )


def _symbol(text: str) -> str:
    return "s" + hashlib.sha256(text.encode()).hexdigest()[:10]
