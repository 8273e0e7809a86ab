"""Runs many searches at once. Each is a generator that yields requests for model calls."""

import enum
import math
import time
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any, TypeVar

from leap_jax.errors import TimeLimitError

Result = TypeVar("Result")


class Call(enum.IntEnum):
    """Lower ones are served first, so every search reaches its roll-outs before those run."""

    SELECT = enum.auto()
    DEDUCE_BEST = enum.auto()
    DEDUCE_BEAM = enum.auto()
    VERIFY = enum.auto()
    CHECK = enum.auto()  # verifies a step of one premise
    ROLL_OUT = enum.auto()
    READ = enum.auto()
    MATCH = enum.auto()


Coroutine = Generator[tuple[Call, Sequence[Any]], list[Any], Result]


def run_together(
    searches: Sequence[Coroutine[Result]],
    servers: Mapping[Call, Callable[[list[Any]], list[Any]]],
    deadline: float = math.inf,
) -> list[Result]:
    """`deadline` is on the monotonic clock, and is checked between calls."""
    results: dict[int, Result] = {}
    waiting: dict[int, tuple[Call, Sequence[Any]]] = {}

    def resume(index: int, answers: Any) -> None:
        try:
            waiting[index] = searches[index].send(answers)
        except StopIteration as stop:
            results[index] = stop.value

    for index in range(len(searches)):
        resume(index, None)
    while waiting:
        if time.monotonic() > deadline:
            raise TimeLimitError("the search ran past its time limit")
        call = min(kind for kind, _ in waiting.values())
        batch = {i: waiting.pop(i)[1] for i in sorted(waiting) if waiting[i][0] == call}
        answers = iter(servers[call]([item for items in batch.values() for item in items]))
        for index, items in batch.items():
            resume(index, [next(answers) for _ in items])
    return [results[index] for index in range(len(searches))]
