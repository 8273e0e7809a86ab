"""Bounded memoisation of batched calls."""

import collections
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic, TypeVar

from leap_jax.search.interfaces import (
    Belief,
    Claim,
    Deducer,
    Deduction,
    Premises,
    Selection,
    Selector,
    State,
    StepClaim,
    Verifier,
)

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")
Rankings = collections.OrderedDict[State, list[Selection]]


def trim(results: collections.OrderedDict[Key, Value], size: int) -> None:
    """Drops the oldest."""
    while len(results) > size:
        results.popitem(last=False)


def ranking_limit(size: int) -> int:
    """A state is large and seldom recurs after its own problem, so fewer are kept."""
    return min(size, max(size // 8, 64))


class Memo(Generic[Key, Value]):
    """Keeps the `size` most recently used results. With size 0 it only counts."""

    def __init__(
        self,
        compute: Callable[[list[Key]], Sequence[Value]],
        size: int,
        results: collections.OrderedDict[Key, Value] | None = None,
    ) -> None:
        """Pass `results` to share them with whatever else computes the same values."""
        self._compute, self._size = compute, size
        self.results = collections.OrderedDict() if results is None else results
        self.asked = self.made = 0

    def forget(self) -> None:
        self.results.clear()
        self.asked = self.made = 0

    def __call__(self, keys: Sequence[Key]) -> list[Value]:
        results = self.results
        missing = (
            [key for key in dict.fromkeys(keys) if key not in results] if self._size else list(keys)
        )
        computed = self._compute(missing) if missing else []
        self.asked += len(keys)
        self.made += len(missing)
        if not self._size:
            return list(computed)
        results.update(zip(missing, computed, strict=True))
        for key in keys:
            results.move_to_end(key)
        values = [results[key] for key in keys]
        trim(results, self._size)
        return values


class MemoisedModels:
    """The three interfaces, each result shared between beams, roll-outs, steps and problems."""

    def __init__(
        self,
        selector: Selector,
        deducer: Deducer,
        verifier: Verifier,
        size: int,
        rankings: Rankings | None = None,
    ) -> None:
        self.capacity = selector.capacity
        self._selector, self._deducer, self._size = selector, deducer, size
        self._selections = Memo(selector.select, ranking_limit(size), rankings)
        self._beliefs = Memo(verifier.verify, size)
        self._checks: Memo[Claim, Belief] = Memo(
            lambda steps: verifier.verify([StepClaim(*step) for step in steps]), size
        )
        self._deductions: dict[int, Memo[Premises, list[Deduction]]] = {}
        self._others: dict[str, Memo[Any, Any]] = {}

    def memoise(
        self, name: str, compute: Callable[[list[Key]], Sequence[Value]]
    ) -> Memo[Key, Value]:
        """A further model, which is counted and forgotten with these."""
        self._others[name] = Memo(compute, self._size)
        return self._others[name]

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        return self._selections(states)

    def deduce(self, selections: Sequence[Premises], count: int) -> list[list[Deduction]]:
        if count not in self._deductions:
            self._deductions[count] = Memo(lambda new: self._deducer.deduce(new, count), self._size)
        return self._deductions[count](selections)

    def verify(self, claims: Sequence[Claim]) -> list[Belief]:
        return self._beliefs(claims)

    def check(self, steps: Sequence[Claim]) -> list[Belief]:
        return self._checks(steps)

    def forget(self) -> None:
        """Empties every cache, the selector's own included."""
        for memo in self._memos().values():
            memo.forget()
        getattr(self._selector, "forget", lambda: None)()

    def calls(self) -> dict[str, dict[str, int]]:
        """How many rows each model was asked for, and how many it really ran."""
        return {
            name: {"asked": memo.asked, "made": memo.made} for name, memo in self._memos().items()
        }

    def _memos(self) -> dict[str, Memo[Any, Any]]:
        deductions = {"greedy" if n == 1 else "beam": memo for n, memo in self._deductions.items()}
        used = {
            k: memo for k, memo in {"check": self._checks, **self._others}.items() if memo.asked
        }
        return {"select": self._selections, **deductions, "verify": self._beliefs, **used}
