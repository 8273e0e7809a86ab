"""Random choices by relative weight, so that adding one changes no other number."""

import bisect
import itertools
import random
from collections.abc import Mapping
from types import SimpleNamespace
from typing import TypeVar

Item = TypeVar("Item")


class Mix:
    """Named alternatives, as in `Mix(fact=3, rule=1)`.

    A draw has an attribute for each name, true for the drawn one alone. A misspelt name raises.
    """

    def __init__(self, **weights: float) -> None:
        *_, total = ends = list(itertools.accumulate(weights.values()))
        self._ends = [end / total for end in ends]
        self._draws = [
            SimpleNamespace(**{name: name == drawn for name in weights}) for drawn in weights
        ]

    def draw(self, rng: random.Random) -> SimpleNamespace:
        """One alternative, for one number from `rng`."""
        return self.at(rng.random())

    def at(self, number: float) -> SimpleNamespace:
        """The alternative for a `number` from [0, 1) that was drawn before."""
        return self._draws[bisect.bisect(self._ends, number)]


def weighted(rng: random.Random, weights: Mapping[Item, float]) -> Item:
    """One key of `weights`, for one number from `rng`."""
    return rng.choices(list(weights), list(weights.values()))[0]
