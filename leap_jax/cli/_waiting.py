"""Tells a person at a terminal what a long wait is for."""

import contextlib
import functools
import sys
import threading
from collections.abc import Iterator
from typing import Any

from leap_jax.search._relay import RELAY, Server
from leap_jax.search.scheduler import Call

PATIENCE, _GLANCE = 2.0, 0.25  # seconds
OPENING, LOADING = "opening the files", "loading the libraries and models"
_READING, _SEARCHING = "reading the statements", "searching"
_COMPILING = "compiling the models for input of this size; later runs reuse the result"
_LOWERED = "/jax/core/compile/jaxpr_to_mlir_module_duration"  # compiling comes next
_stages: list[str] = []  # what is going on, innermost last


@contextlib.contextmanager
def stage(name: str) -> Iterator[None]:
    """Names the work inside it."""
    depth = len(_stages)
    _stages.append(name)
    try:
        yield
    finally:
        del _stages[depth:]


@contextlib.contextmanager
def announced(*, with_llm: bool = False) -> Iterator[None]:
    """Once the work inside it has taken long, each of its stages is named once on standard error.

    A pipe or a file is told nothing, since scripts take any line there for a warning.
    """
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    suffix = ", with requests to the LLM" * with_llm
    done = threading.Event()
    watcher = threading.Thread(target=_watch, args=(done, suffix), daemon=True)
    token = RELAY.set(_serve)
    watcher.start()
    try:
        with stage(_SEARCHING):
            yield
    finally:
        done.set()
        watcher.join()
        RELAY.reset(token)


def _watch(done: threading.Event, suffix: str) -> None:
    told: set[str] = set()
    pause = PATIENCE
    while not done.wait(pause):
        for name in {*_stages[-1:]} - told:
            from tqdm import tqdm  # a quick command need not pay for the import

            told.add(name)
            line = f"waiting: {name}{suffix * (name in (_READING, _SEARCHING))}"
            tqdm.write(line, sys.stderr)  # above a progress bar, if there is one
        pause = _GLANCE


def _serve(call: Call, serve: Server, items: list[Any]) -> list[Any]:
    _listen_for_compiling()
    with stage(_READING if call == Call.READ else _SEARCHING):
        return serve(items)


@functools.cache
def _listen_for_compiling() -> None:
    import jax

    def note(event: str, duration_secs: float, **_: object) -> None:
        if event == _LOWERED and len(_stages) > 1:  # the model call's end takes it off again
            _stages.append(_COMPILING)

    jax.monitoring.register_event_duration_secs_listener(note)
