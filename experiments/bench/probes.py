"""Measurements that need a process of their own. Each prints one line of JSON."""

import itertools
import json
import re
import sys
from pathlib import Path
from typing import Any

import leap_jax
from leap_jax._system.devices import keep_freed_memory
from leap_jax.documents.problems import read_problems
from leap_jax.search.options import PAPER


def peak_gigabytes() -> float:
    """Linux's high-water mark; getrusage would include the parent's memory at the fork."""
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return round(int(kilobytes) * 1024 / 1e9, 2)


def growth(path: str, count: str) -> Any:
    """Peak memory after `count` goals, and after ten times as many."""
    reasoner = leap_jax.load()
    goals = ((problem.theory, goal) for problem in read_problems(path) for goal in problem.goals)
    peaks, done = {}, 0
    for total in (int(count), 10 * int(count)):
        done += len(reasoner.prove_many(itertools.islice(goals, total - done)))
        peaks[f"after_{done}_goals"] = peak_gigabytes()
    return peaks


def paper_sizes(t5: str, deberta: str, path: str) -> Any:
    """Peak memory of one planned step with all three models at the paper's sizes."""
    from experiments.bench.paper_models import prompted_models
    from leap_jax.checkpoint import Checkpoint
    from leap_jax.reasoner import from_checkpoint

    problem = next(read_problems(path))
    reasoner = from_checkpoint(Checkpoint(prompted_models(t5, deberta), PAPER), max_steps=1)
    reasoner.prove(problem.theory, problem.goal)
    return peak_gigabytes()


if __name__ == "__main__":
    keep_freed_memory()
    probe: Any = {"growth": growth, "paper_sizes": paper_sizes}[sys.argv[1]]
    print(json.dumps(probe(*sys.argv[2:])))
