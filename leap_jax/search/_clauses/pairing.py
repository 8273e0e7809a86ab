"""Proposes two clauses that may give a subgoal together. The matcher says whether they do."""

import collections
import re
from collections.abc import Iterator

from leap_jax.reading._binding import with_subject
from leap_jax.reading._forms import second_person
from leap_jax.reading.inflection import indefinite_article
from leap_jax.search._clauses.graph import Literal
from leap_jax.search._clauses.library import Library

_ROLE = re.compile(r"((?:you|we)(?= are)|[A-Z]\w+(?: [A-Z]\w+)*) (?:is|are) (the(?: [\w-]+){1,4})")
_DESCRIBED = re.compile(r"(.+ (?:is|are)) an? (\w+ed) (\w+)")
Pair = tuple[Literal, Literal]


def pairs_for(library: Library, wanted: Literal) -> Iterator[Pair]:
    """A role and what holds of its holder; or a class and a participle, for "a signed form"."""
    clause = second_person(wanted.clause)
    for fact, names in () if _ROLE.fullmatch(clause) else _sole_holders(library):
        for old, new in (names, names[::-1]):
            if other := with_subject(clause, old, new):
                yield fact, Literal(other, wanted.holds)
    if wanted.holds and (found := _DESCRIBED.fullmatch(clause)):
        subject, participle, noun = found.groups()
        kind = Literal(f"{subject} {indefinite_article(noun)} {noun}")
        yield kind, Literal(f"{subject} {participle.lower()}")


def _sole_holders(library: Library) -> list[tuple[Literal, tuple[str, str]]]:
    """Each fact such as "Ann is the chair", with its two names, unless the role is shared."""
    holders: dict[str, dict[str, Literal]] = collections.defaultdict(dict)
    for fact in library.facts:
        if found := _ROLE.fullmatch(second_person(fact.literal.clause)):
            holders[found[2]].setdefault(found[1], fact.literal)
    return [
        (fact, (name, role))
        for role, own in holders.items()
        for name, fact in own.items()
        if len(own) == 1
    ]
