"""Compiles on a spare core what a first search is about to need."""

import collections
import contextlib
import threading
import weakref
from collections.abc import Hashable

from leap_jax._system.devices import Tree
from leap_jax.slm.programs import Program


class Ahead:
    """Idle until something has to be compiled, so a process with a full cache never starts it."""

    def __init__(self) -> None:
        # A program refers to `start`, and a cycle would keep its weights until a collection.
        self._expected: collections.deque[tuple[weakref.ref[Program], Tree, Hashable]]
        self._expected = collections.deque()
        self._unstarted = threading.Semaphore()

    def add(self, program: Program, batch: Tree, shape: Hashable) -> None:
        self._expected.append((weakref.ref(program), batch, shape))

    def start(self) -> None:
        if self._expected and self._unstarted.acquire(blocking=False):
            # No daemon: Python would abort if it ended while XLA was compiling.
            threading.Thread(target=self._work, name="leap_jax compiler", daemon=False).start()

    def _work(self) -> None:
        """Last first, since a search begins with the deducer and the verifier, the slowest."""
        while self._expected and threading.main_thread().is_alive():
            reference, batch, shape = self._expected.pop()
            if (program := reference()) and program.is_quick:
                with contextlib.suppress(Exception):  # the call that needs it will raise again
                    program.prepare(batch, shape)
