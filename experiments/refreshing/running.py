"""Runs commands in order: side by side on a core each, or alone on all cores."""

import collections
import functools
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from experiments.refreshing.jobs import Job

_POLL_SECONDS = 0.05


class Step(NamedTuple):
    job: Job
    arguments: Sequence[str]  # of Python
    log: Path


class _Running(NamedTuple):
    step: Step
    process: subprocess.Popen[bytes]
    since: float


def cores() -> list[int]:
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def expected_ends(jobs: Iterable[Job], at_once: int) -> list[int]:
    """The second at which each job would end, if its rough cost held."""
    free, ends = [0] * at_once, []
    for job in jobs:
        ends.append((max(free) if job.alone else min(free)) + job.seconds)
        free = ends[-1:] * at_once if job.alone else [*sorted(free)[1:], ends[-1]]
    return ends


def run(
    steps: Sequence[Step],
    at_once: int,
    directory: Path,
    began: Callable[[Step], None],
    ended: Callable[[Step, int | None, float], None],
) -> None:
    """Starts each step in `directory` when there is room; one that fails does not stop the rest.

    `ended` gets the exit code and the seconds. An exception stops what runs, whose code is None.
    """
    waiting, slots = collections.deque(steps), cores()[:at_once]
    running: dict[int, _Running] = {}  # by core

    def has_room(job: Job) -> bool:
        if job.alone or any(each.step.job.alone for each in running.values()):
            return not running
        return len(running) < len(slots)

    try:
        while waiting or running:
            while waiting and has_room(waiting[0].job):
                step, core = waiting.popleft(), min(set(slots) - set(running))
                began(step)
                pinned = None if step.job.alone or at_once == 1 else core
                running[core] = _Running(step, _start(step, pinned, directory), time.monotonic())
            time.sleep(_POLL_SECONDS)
            for core, (step, process, since) in list(running.items()):
                if (code := process.poll()) is not None:
                    del running[core]
                    ended(step, code, time.monotonic() - since)
    finally:
        for step, process, since in running.values():
            process.terminate()
            process.wait()
            ended(step, None, time.monotonic() - since)


def _start(step: Step, core: int | None, directory: Path) -> subprocess.Popen[bytes]:
    pin = None
    if core is not None and hasattr(os, "sched_setaffinity"):
        pin = functools.partial(os.sched_setaffinity, 0, {core})
    with step.log.open("ab") as log:
        command = [sys.executable, *step.arguments]
        return subprocess.Popen(command, stdout=log, stderr=log, cwd=directory, preexec_fn=pin)
