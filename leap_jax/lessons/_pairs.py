"""Lessons for the matcher on two facts that give a clause through a role or a participle."""

import random
import re
from collections.abc import Iterable

from leap_jax.lessons._limits import Match
from leap_jax.lessons._mix import weighted
from leap_jax.lessons._readings import NAMES, Lesson
from leap_jax.reading._binding import bind
from leap_jax.reading.inflection import indefinite_article

# The first of each gives the clause, and the others just fail to.
_ROLES = {"the {0}": 5, "a {0}": 1, "not the {0}": 1, "the {1}": 1, "the {0}'s {1}": 1}
_ROLES |= {"the former {0}": 1}
_STATES = {"X is {0}": 4, "X is {1}": 1, "X may be {0}": 1, "Y is {0}": 1, "X has {0} Y": 1}


class Pairer:
    def __init__(self, lessons: Iterable[Lesson]) -> None:
        readings = " ".join(reading for _, reading in lessons)

        def found(pattern: str, *at_least: str) -> list[str]:
            return sorted({*re.findall(rf"\[{pattern}\]", readings), *at_least})

        self._kinds = found(r"X is an? ([a-z]+)", "member", "guest")
        self._participles = found(r"X is ([a-z]+ed)", "signed", "banned")
        self._predicates = found(r"(X(?: [a-z']+){2,9})", "X may vote")

    def make(self, rng: random.Random) -> Match:
        name, other = rng.sample(NAMES, 2)
        name = rng.choice((name, name, "you"))
        kinds = rng.sample(self._kinds, 2)
        if rng.random() < 0.35:
            state, participles = weighted(rng, _STATES), rng.sample(self._participles, 2)
            described = f"{participles[0]} {kinds[0]}"
            texts = _is_a(kinds[0]), state.format(*participles), _is_a(described)
            first, second, clause = (bind(text, {"X": name, "Y": other}) for text in texts)
            is_met = state == next(iter(_STATES))
        else:
            role, predicate = weighted(rng, _ROLES), rng.choice(self._predicates)
            first = bind(f"X is {role.format(*kinds)}", {"X": name})
            subjects = rng.sample([name, f"the {kinds[0]}"], 2)
            second, clause = (bind(predicate, {"X": subject}) for subject in subjects)
            is_met = role == next(iter(_ROLES))
        return f"{first}. {second}", clause, "meets" if is_met else "neither"


def _is_a(kind: str) -> str:
    return f"X is {indefinite_article(kind)} {kind}"
