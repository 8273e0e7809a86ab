"""A reading as flat rules: if all of some clauses hold, then one of some others does."""

import itertools
import math
from collections.abc import Mapping
from typing import NamedTuple

from leap_jax.documents.markup import is_reading
from leap_jax.reading import _notation
from leap_jax.reading._binding import bind
from leap_jax.reading._forms import addressed_to_us, is_first_person
from leap_jax.reading._notation import PLAIN, VARIABLE, Formula, NotationError

MOST_CLAUSES = 10  # of one flat rule
_MOST_RULES = 64  # of one statement


class Rule(NamedTuple):
    conditions: tuple[str, ...]
    results: tuple[str, ...]  # alternatives

    @property
    def variables(self) -> list[str]:
        return sorted(set(VARIABLE.findall(" ".join(self.conditions + self.results))))

    def about(self, individuals: Mapping[str, str]) -> "Rule":
        return Rule(*(tuple(bind(clause, individuals) for clause in side) for side in self))

    def text(self) -> str:
        results = " or ".join(self.results)
        return f"if {' and '.join(self.conditions)}, then {results}" if self.conditions else results


def flatten(statement: Formula) -> list[Rule]:
    """Rules that together say what the statement does. Raises NotationError if it is too large."""
    conditions: list[tuple[str, ...]] = [()]
    if not isinstance(statement, str) and statement.operator == "if":
        conditions, statement = _groups(statement.parts[0], "and"), statement.parts[1]
    rules = [Rule(*sides) for sides in itertools.product(conditions, _groups(statement, "or"))]
    if len(rules) > _MOST_RULES:
        raise NotationError("it has too many alternatives")
    if any(len(rule.conditions + rule.results) > MOST_CLAUSES for rule in rules):
        raise NotationError(f"a rule may join {MOST_CLAUSES} clauses at most")
    return rules


def _groups(formula: Formula, inner: str) -> list[tuple[str, ...]]:
    """The normal form in which `inner` joins each group, and the other operator the groups."""
    if isinstance(formula, str):
        return [(formula,)]
    parts = [_groups(part, inner) for part in formula.parts]
    if formula.operator != inner:
        return [group for part in parts for group in part]
    if math.prod(map(len, parts)) > _MOST_RULES:
        raise NotationError("it has too many alternatives")
    return [tuple(dict.fromkeys(itertools.chain(*some))) for some in itertools.product(*parts)]


def rules_of(reading: str) -> list[Rule]:
    statements = [] if reading == PLAIN else _notation.parse(reading)
    return [rule for statement in statements for rule in flatten(statement)]


def in_one_voice(reading: str) -> str:
    """Where one clause says "I", the "you" of every other is the rules' "we" too."""
    if reading == PLAIN or not is_first_person(reading):
        return reading
    statements = _notation.parse(reading)
    return _notation.write_all([_notation.map_clauses(addressed_to_us, s) for s in statements])


def written_reading(statement: str) -> str | None:
    """The reading, if a user wrote the statement as one. Raises NotationError if malformed."""
    if not is_reading(statement := statement.strip()):
        return None
    reading = _notation.write_all(_notation.parse(statement.rstrip(".")))
    rules_of(reading)
    return reading


def as_sentence(clause: str) -> str:
    return clause[:1].upper() + clause[1:].rstrip(".") + "."
