"""Lets many searches share one reasoner, by turns of one batch of model calls.

Each piece of work has a thread, but only to keep its place: the thread is parked at every batch
that its search asks for, and never runs while another one does or while a model does. So the
reasoner needs no locks, and any search that goes through the engine can be paused and ended.
"""

import contextlib
import dataclasses
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, InvalidStateError
from typing import Any

from leap_jax.errors import TimeLimitError
from leap_jax.llm._waiting import interruptible
from leap_jax.search._relay import RELAY, Server
from leap_jax.search.scheduler import Call

TimeLimit = Callable[[float], contextlib.AbstractContextManager[None]]
_LEAD = 0.25  # seconds by which a task may be ahead of the least served and still share its batch
_OLDEST_SHARE = 0.2  # of the time, so that a stream of short tasks cannot stall a long one


class StoppingError(Exception):
    """No more work is taken or finished."""


class _Abandoned(BaseException):
    """Unwinds a search whose result nobody awaits; no `except Exception` may keep it going."""


@dataclasses.dataclass
class _Batch:
    call: Call
    serve: Server
    items: list[Any]
    answers: list[Any] = dataclasses.field(default_factory=list)
    alone: bool = False  # it failed in company, so the fault may be another's


@dataclasses.dataclass(eq=False)
class _Task:
    work: Callable[[], object]
    result: Future[Any]
    seconds: float
    used: float = 0.0
    owed: float = 0.0  # to it as the oldest
    started: bool = False
    batch: _Batch | None = None  # what it is parked at; None before its start and after its end
    resumed: threading.Semaphore = dataclasses.field(default_factory=lambda: threading.Semaphore(0))

    def fail(self, error: BaseException) -> None:
        if isinstance(error, TimeLimitError):  # which may name only the time that was left
            error = TimeLimitError(f"the search ran past its limit of {self.seconds:g} s")
        with contextlib.suppress(InvalidStateError):  # it was cancelled meanwhile
            self.result.set_exception(error)


class Turns:
    """Serves the tasks that have had the least time first, and merges their like calls.

    Args:
        time_limit: The reasoner's, which bounds each turn by the time that its task has left.
        capacity: How many unfinished tasks there may be.
        rows: The most calls in one turn; a larger batch takes several.
    """

    def __init__(self, time_limit: TimeLimit, *, capacity: int, rows: int) -> None:
        self._time_limit, self._capacity, self._rows = time_limit, capacity, rows
        self._tasks: list[_Task] = []  # oldest first
        self._changed, self._parked = threading.Condition(), threading.Semaphore(0)
        self._closed = False
        self.largest_batch = 0  # in tasks
        threading.Thread(target=self._serve, daemon=True).start()

    def unfinished(self) -> int:
        with self._changed:
            return sum(not task.result.done() for task in self._tasks)

    def submit(self, work: Callable[[], object], result: Future[Any], seconds: float) -> None:
        """Gives `result` what `work` returns or raises. Cancel `result` to end the work.

        `seconds` counts the turns that the work takes part in, and not the waits between them.
        """
        with self._changed:
            if self._closed:
                raise StoppingError
            if self.unfinished() >= self._capacity:
                raise queue.Full
            # Those cancelled before their start must not pile up behind one long call.
            self._tasks = [task for task in self._tasks if task.started or not task.result.done()]
            self._tasks.append(_Task(work, result, seconds))
            self._changed.notify()

    def close(self) -> None:
        """Fails every task at once, even one whose model is still running."""
        with self._changed:
            self._closed = True
            for task in self._tasks:
                task.fail(StoppingError())
            self._changed.notify()

    def _serve(self) -> None:
        while tasks := self._wait_for_tasks():
            for task in tasks:
                if task.used > task.seconds:
                    task.fail(TimeLimitError())
            if ended := [task for task in tasks if task.result.done()]:
                self._remove(ended)
            else:
                self._take_turn(tasks)

    def _wait_for_tasks(self) -> list[_Task]:
        with self._changed:
            self._changed.wait_for(lambda: self._tasks or self._closed)
            return list(self._tasks)

    def _remove(self, ended: Sequence[_Task]) -> None:
        for task in ended:
            if task.batch:
                self._resume(task)
        with self._changed:
            self._tasks = [task for task in self._tasks if task not in ended]

    def _take_turn(self, tasks: Sequence[_Task]) -> None:
        oldest, least = tasks[0], min(task.used for task in tasks)
        peers = (
            [oldest]
            if oldest.owed > _LEAD
            else sorted((t for t in tasks if t.used <= least + _LEAD), key=lambda task: task.used)
        )
        # In the scheduler's order, so that the tasks behind catch up and share the later calls.
        first = min(peers, key=lambda task: task.batch.call if task.batch else 0)
        start, before = time.monotonic(), oldest.used
        if first.batch:
            self._answer(first.batch, [first] if first.batch.alone else peers)
        else:
            self._start(first)
        share = _OLDEST_SHARE * (time.monotonic() - start)
        oldest.owed = max(0.0, oldest.owed + share - (oldest.used - before))

    def _answer(self, lead: _Batch, peers: Sequence[_Task]) -> None:
        items: list[Any] = []
        members: list[tuple[_Task, _Batch, int]] = []
        for task in peers:
            batch = task.batch
            if batch is lead or (batch and batch.serve == lead.serve and not batch.alone):
                done = len(batch.answers)
                if own := batch.items[done : done + self._rows - len(items)]:
                    items += own
                    members.append((task, batch, len(own)))
        tasks = [task for task, _, _ in members]
        self.largest_batch = max(self.largest_batch, len(tasks))
        try:
            with _charging(*tasks), self._bounded(*tasks):
                answers = lead.serve(items)
        except _Abandoned:
            return
        except Exception as error:  # whatever it is, the task must end and the others go on
            for task, batch, _ in members:
                batch.alone = True
                if len(members) == 1:
                    task.fail(error)
            return
        for task, batch, count in members:
            batch.answers += answers[:count]
            answers = answers[count:]
            if len(batch.answers) == len(batch.items):
                self._resume(task)

    @contextlib.contextmanager
    def _bounded(self, *tasks: _Task) -> Iterator[None]:
        """Ends a chat request in flight once a task is out of time, or none is awaited."""

        def check() -> None:
            if all(task.result.done() for task in tasks):
                raise _Abandoned

        with self._time_limit(min(t.seconds - t.used for t in tasks)), interruptible(check):
            yield

    def _start(self, task: _Task) -> None:
        task.started = True
        try:
            threading.Thread(target=self._run, args=(task,), daemon=True).start()
        except RuntimeError as error:  # the system has no more threads
            task.fail(error)
        else:
            self._resume(task)

    def _resume(self, task: _Task) -> None:
        """Returns once the task has asked for its next batch, or has ended."""
        with _charging(task):
            task.resumed.release()
            self._parked.acquire()

    def _run(self, task: _Task) -> None:
        """The task's own thread."""
        limit = contextlib.ExitStack()

        def await_turn() -> None:
            task.resumed.acquire()
            task.batch = None
            if task.result.done():
                raise _Abandoned
            # A chat model may be called from outside the engine too.
            limit.enter_context(self._bounded(task))

        def relay(call: Call, serve: Server, items: list[Any]) -> list[Any]:
            if not items:
                return []
            limit.close()
            task.batch = batch = _Batch(call, serve, items)
            self._parked.release()
            await_turn()
            return batch.answers

        RELAY.set(relay)
        try:
            with limit:
                await_turn()
                value = task.work()
            with contextlib.suppress(InvalidStateError):
                task.result.set_result(value)
        except BaseException as error:  # which does nothing to a task that was abandoned
            task.fail(error)
        finally:
            self._parked.release()


@contextlib.contextmanager
def _charging(*tasks: _Task) -> Iterator[None]:
    start = time.monotonic()
    try:
        yield
    finally:
        for task in tasks:
            task.used += time.monotonic() - start
