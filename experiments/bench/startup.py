"""How long a newcomer waits."""

import functools
import os
import subprocess
import sys
import tempfile
from typing import Any

import leap_jax
from experiments.bench.timing import spread, timed


def measure(repeats: int) -> dict[str, Any]:
    """A new `leap prove` process: with an empty compilation cache, and then with that cache."""
    facts = ("John is a king.", "John is greedy.", "A greedy king is evil.")
    command = [sys.executable, "-m", leap_jax.__name__, "prove", "--goal=John is evil."]
    command += [f"--fact={fact}" for fact in facts]
    first, later = [], []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"LEAP_CACHE_DIR": cache}
            environment.pop("JAX_COMPILATION_CACHE_DIR", None)
            run = functools.partial(
                subprocess.run, command, env=environment, check=True, capture_output=True
            )
            first.append(timed(run)[0])
            later.append(timed(run)[0])
    return {"first_seconds": spread(first), "later_seconds": spread(later)}
