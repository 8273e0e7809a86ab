"""Decides what follows by truth tables, each held in the bits of one integer.

This is many times quicker than a solver, which the tests check it against.
"""

import functools
import itertools
import operator
from collections.abc import Iterator, Sequence

from leap_jax.lessons.english.formulas import (
    SOMEONE,
    Clause,
    Entity,
    Every,
    Formula,
    Literal,
    Predicate,
    Some,
    X,
    about,
    body_of,
    class_terms,
    implied,
    literals,
    negate,
    readings,
    rewrite,
    spelled_out,
)
from leap_jax.proof import Verdict

_MOST_ATOMS = 17


def judge(premises: Sequence[Formula], claim: Formula) -> Verdict | None:
    """The verdict of `premises` on `claim`; None if they clash or have too many atoms."""
    given = [reading for premise in premises for reading in readings(premise)]
    claim = readings(claim)[0]
    nouns = [Literal(X, noun) for premise in given for noun in inhabited(premise)]
    ground, universal, existential = _sorted(given)
    body = _basic(body_of(claim))
    everything = [*ground, *universal, *existential, body]
    subjects = {each.subject for clause in everything for each in literals(clause)}
    ground += [_basic(Literal(subject, subject.kind)) for subject in subjects if subject.kind]
    existential += map(_basic, nouns)
    rules = [*universal, *([body] if isinstance(claim, Every | Some) else [])]
    individuals = subjects - {X, SOMEONE}
    instances = [about(rule, X, subject) for rule in rules for subject in individuals]
    table = _Table([*ground, *everything, *instances])
    if table.size > _MOST_ATOMS:
        return None

    def possible(*more: Formula) -> bool:
        facts, laws, witnesses = _sorted(more)
        laws += universal
        facts += ground + [about(law, X, subject) for law in laws for subject in individuals]
        rows = table.all_of(facts + laws)
        return bool(table.each_possible(rows, witnesses + existential))

    if isinstance(claim, Every):
        against: Formula | _Witness = _Witness(negate(body))
    else:
        against = Every(negate(body)) if isinstance(claim, Some) else negate(body)
    can_hold, can_fail = possible(claim), possible(against)  # type: ignore[arg-type]
    if can_hold == can_fail:
        return Verdict.UNKNOWN if can_hold else None
    return Verdict.PROVED if can_hold else Verdict.REFUTED


def inhabited(premise: Formula) -> Iterator[Predicate]:
    """The classes that an "every", "no" or "some" `premise` names, which have members.

    That is Aristotle's reading.
    """
    terms = (premise.noun, premise.claim) if isinstance(premise, Some) else class_terms(premise)
    if terms:
        yield terms[0]
        if terms[1].predicate.noun:
            yield terms[1].predicate


class _Witness:
    def __init__(self, body: Clause) -> None:
        self.body = body


def _sorted(
    formulas: Sequence[Formula | _Witness],
) -> tuple[list[Clause], list[Clause], list[Clause]]:
    ground, universal, existential = [], [], []
    for formula in formulas:
        if isinstance(formula, Every):
            universal.append(_basic(formula.body))
        elif isinstance(formula, Some | _Witness):
            existential.append(_basic(formula.body))
        else:
            ground.append(_basic(formula))
    return ground, universal, existential


def _basic(clause: Clause) -> Clause:
    if not any(each.predicate.parts for each in literals(clause)):
        return clause
    return _basic(rewrite(clause, lambda each: spelled_out(each) if each.predicate.parts else each))


@functools.cache
def _columns(size: int) -> list[int]:
    everything = (1 << (1 << size)) - 1
    return [everything // ((1 << (1 << n)) + 1) << (1 << n) for n in range(size)]


class _Table:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        atoms = dict.fromkeys(each[:2] for clause in clauses for each in literals(clause))
        # X's atoms are the high bits of a row's number, so that they are easily projected out.
        self._atoms: list[tuple[Entity, Predicate]] = sorted(atoms, key=lambda a: a[0] == X)
        self.size = len(atoms)
        self._ground = sum(subject != X for subject, _ in self._atoms)

    @functools.cached_property
    def _column(self) -> dict[tuple[Entity, Predicate], int]:
        return dict(zip(self._atoms, _columns(self.size), strict=True))

    @functools.cached_property
    def _meaningful(self) -> int:
        rows = -1
        for first, second in itertools.permutations(self._atoms, 2):
            same = first[0] == second[0]
            for value in (True, False) if same else (True,) if second[0] == SOMEONE else ():
                result = implied(first[1], value, second[1])
                if result or (same and result is not None):
                    rows &= ~self._rows(Literal(*first, value)) | self._rows(
                        Literal(*second, result)
                    )
        return rows & ((1 << (1 << self.size)) - 1)

    def all_of(self, clauses: Sequence[Clause]) -> int:
        return functools.reduce(operator.and_, map(self._rows, clauses), self._meaningful)

    def each_possible(self, rows: int, witnesses: Sequence[Clause]) -> int:
        """The ground rows in which each witness can be some individual."""
        found = -1
        for own in [rows & self._rows(witness) for witness in witnesses] or [rows]:
            for n in range(self.size - 1, self._ground - 1, -1):
                own = (own >> (1 << n)) | (own & ((1 << (1 << n)) - 1))
            found &= own
        return found

    def _rows(self, clause: Clause) -> int:
        if isinstance(clause, Literal):
            column = self._column[clause.subject, clause.predicate]
            return column if clause.positive else ~column
        parts = [self._rows(part) for part in clause.parts]
        if clause.connective in ("and", "or"):
            return functools.reduce(operator.and_ if clause[0] == "and" else operator.or_, parts)
        first, second = parts
        if clause.connective == "if":
            return ~first | second
        return first ^ second if clause.connective == "xor" else ~(first ^ second)
