"""Waits for requests so that the wait shows progress and can be broken off.

Requests run on an event loop in a thread of their own. Cancelling one there closes its connection,
which tells the server to stop writing, and the caller may have a loop running, as a notebook does.
"""

import asyncio
import concurrent.futures
import contextlib
import contextvars
import functools
import logging
import os
import threading
import time
from collections.abc import Callable, Coroutine, Iterator
from typing import TypeVar

from leap_jax.rendering.escaping import visible

Result = TypeVar("Result")

_POLL_SECONDS = 0.05
_FIRST_NOTE_SECONDS, _NOTE_SECONDS = 5.0, 15.0
_checks = contextvars.ContextVar[tuple[Callable[[], None], ...]]("checks", default=())


@contextlib.contextmanager
def interruptible(check: Callable[[], None]) -> Iterator[None]:
    """Inside it, this thread's waits call `check` often, and what that raises ends the requests."""
    token = _checks.set((*_checks.get(), check))
    try:
        yield
    finally:
        _checks.reset(token)


def note(message: str) -> None:
    """At the level that reaches standard error in a program that has not set up logging."""
    logging.getLogger("leap_jax.llm").warning("llm: %s", visible(message))


@functools.cache
def event_loop() -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="leap-llm", daemon=True).start()
    return loop


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=event_loop.cache_clear)  # the thread is not inherited


class Waiter:
    """Adds its waits up, since a search is slow through many short ones too."""

    def __init__(self) -> None:
        self._waited, self._next_note = 0.0, _FIRST_NOTE_SECONDS

    def run(
        self, start: Callable[[], Coroutine[None, None, Result]], progress: Callable[[], str]
    ) -> Result:
        _check()
        future = asyncio.run_coroutine_threadsafe(start(), event_loop())
        try:
            while not future.done():
                before = time.monotonic()
                concurrent.futures.wait([future], _POLL_SECONDS)
                self._waited += time.monotonic() - before
                _check()
                if self._waited >= self._next_note and not future.done():
                    self._next_note = self._waited + _NOTE_SECONDS
                    note(f"waited {self._waited:.0f} s for {progress()}")
            return future.result()
        finally:
            future.cancel()


def _check() -> None:
    for check in _checks.get():
        check()
