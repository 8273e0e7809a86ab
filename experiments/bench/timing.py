"""Clocks and their summaries."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import jax

Result = TypeVar("Result")
_compile_seconds = [0.0]


def _note(event: str, duration_secs: float, **_: Any) -> None:
    if event.endswith(("backend_compile_duration", "jaxpr_to_mlir_module_duration")):
        _compile_seconds[0] += duration_secs


jax.monitoring.register_event_duration_secs_listener(_note)


def compile_seconds() -> float:
    """Spent so far on lowering programs, and on compiling or loading them."""
    return _compile_seconds[0]


def timed(action: Callable[[], Result]) -> tuple[float, Result]:
    start = time.perf_counter()
    result = action()
    return time.perf_counter() - start, result


def spread(values: Sequence[float]) -> dict[str, float]:
    summary = {"median": statistics.median(values), "min": min(values), "max": max(values)}
    return {name: round(value, 3) for name, value in summary.items()}


def race(contenders: Mapping[str, Callable[[], Any]], repeats: int) -> dict[str, Any]:
    """Times warm contenders in turn, so that a drift in the machine's speed hits all alike."""
    rounds = [
        {name: timed(action)[0] for name, action in contenders.items()} for _ in range(repeats)
    ]
    figures = {f"{name}_seconds": spread([each[name] for each in rounds]) for name in contenders}
    return figures | {"speedup": spread([each["torch"] / each["jax"] for each in rounds])}


def in_new_process(*arguments: str) -> Any:
    """Runs a function of `probes` alone, so that its time and memory are its own."""
    command = [sys.executable, "-m", "experiments.bench.probes", *arguments]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)
    return json.loads(output.stdout.splitlines()[-1])
