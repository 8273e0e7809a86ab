"""Runs many searches at once. Each is a generator that yields requests for model calls."""

import enum
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any, TypeVar

Result = TypeVar("Result")


class Call(enum.IntEnum):
    """Lower ones are served first, so every search reaches its roll-outs before those run."""

    SELECT = enum.auto()
    DEDUCE_BEST = enum.auto()
    DEDUCE_BEAM = enum.auto()
    VERIFY = enum.auto()
    ROLL_OUT = enum.auto()


Coroutine = Generator[tuple[Call, Sequence[Any]], list[Any], Result]


def run_together(
    searches: Sequence[Coroutine[Result]], servers: Mapping[Call, Callable[[list[Any]], list[Any]]]
) -> list[Result]:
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
        call = min(kind for kind, _ in waiting.values())
        batch = {i: waiting.pop(i)[1] for i in sorted(waiting) if waiting[i][0] == call}
        answers = iter(servers[call]([item for items in batch.values() for item in items]))
        for index, items in batch.items():
            resume(index, [next(answers) for _ in items])
    return [results[index] for index in range(len(searches))]
