"""Compiled programs, kept on disk so that a new process need not even trace them again."""

import contextlib
import functools
import hashlib
import math
import os
import pickle
import platform
import threading
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

import jax
import jaxlib
from jax.experimental import serialize_executable

from leap_jax._system.devices import Tree, keep_in_cache, on_cpu
from leap_jax._system.locations import cache_directory

_SOURCES = (
    "models/*.py",
    "slm/*.py",
    "search/rollout.py",
    "reading/word_codes.py",
    "reading/_actions.py",
    "_system/devices.py",
)
_DIGEST_BYTES = 32
_LEVEL = "xla_backend_optimization_level"
_UNOPTIMISED: dict[str, Any] = {_LEVEL: 0}  # which compiles in a third of the time
# At either level, the newer emitters take up to as long again.
_QUICK: dict[str, Any] = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_cpu_parallel_codegen_split_count": 2,
}
# Further optimising adds a third to compiling and nothing to speed.
_FULL: dict[str, Any] = {_LEVEL: 1}
_QUICK_CALLS = 500  # each loses some 5 ms, so by now they have cost as much as optimising does
# Unoptimised, a middling network such as the reader would lose that much within ten calls.
_MOST_UNOPTIMISED_WEIGHTS, _MOST_QUICK_WEIGHTS = 5_000_000, 40_000_000
_compiling, _tracing = threading.local(), threading.Lock()


def _note(event: str, **_: object) -> None:
    if event == "/jax/compilation_cache/cache_hits":
        _compiling.from_jax_cache = True


jax.monitoring.register_event_listener(_note)


class Program:
    """Jits `function(fixed, batch, shape)`, where `shape` is static.

    `identity` must name everything that the function closes over; None keeps it off the disk.
    `compiling` is the search option of that name. `on_miss` is called before any compiling.
    """

    def __init__(
        self,
        function: Callable[..., Tree],
        fixed: Tree,
        identity: str | None,
        compiling: str = "full",
        on_miss: Callable[[], None] = lambda: None,
    ) -> None:
        self._jitted, self._fixed = jax.jit(function, static_argnums=2), fixed
        self._identity, self._on_miss = identity, on_miss
        self._weights = sum(leaf.size for leaf in jax.tree.leaves(fixed))
        self._quick_calls = _quick_calls(compiling, self._weights)
        self._lock = threading.Lock()
        self._locks: dict[Hashable, threading.Lock] = {}
        self.executables: dict[Hashable, Callable[..., Tree]] = {}
        self.calls = 0

    @property
    def is_quick(self) -> bool:
        """Whether its calls run in the form that is quick to compile and slower to run."""
        return self._quick_calls > 0

    def stays_quick(self, calls: int) -> bool:
        """Whether the next `calls` are quick. Once they are not, no later one is.

        Optimising moves the last bits of a result, so neither the clock nor the cache has a say.
        """
        if self.calls + calls > self._quick_calls:
            self._quick_calls = 0
        return self.is_quick

    def __call__(self, batch: Tree, shape: Hashable) -> Tree:
        with self._lock:
            self.calls += 1
        return self.prepare(batch, shape)(self._fixed, batch)

    def prepare(self, batch: Tree, shape: Hashable) -> Callable[..., Tree]:
        """The executable for batches like this one: from memory, from the disk, or compiled."""
        quick = self.is_quick
        signature = quick, shape, *((leaf.shape, leaf.dtype) for leaf in jax.tree.leaves(batch))
        with self._lock:
            own = self._locks.setdefault(signature, threading.Lock())
        with own:  # different shapes compile side by side
            if signature not in self.executables:
                self.executables[signature] = self._obtain(batch, shape, signature, quick=quick)
        return self.executables[signature]

    def _obtain(
        self, batch: Tree, shape: Hashable, signature: Hashable, *, quick: bool
    ) -> Callable[..., Tree]:
        path = self._path(signature) if self._identity and jax.device_count() == 1 else None
        # An entry that is missing, cut short or foreign is made again.
        with contextlib.suppress(Exception):
            if path:
                return _read(path)
        self._on_miss()
        _compiling.from_jax_cache = False
        with _tracing:
            lowered = self._jitted.lower(self._fixed, batch, shape)
        executable = _compile(lowered, self._weights, quick=quick)
        with contextlib.suppress(Exception):  # the cache is optional, and so are its failures
            # What came from JAX's own cache serialises without its machine code.
            if path and not _compiling.from_jax_cache:
                payload = pickle.dumps(serialize_executable.serialize(executable))
                keep_in_cache(path, hashlib.sha256(payload).digest() + payload)
        return executable

    def _path(self, signature: Hashable) -> Path:
        fixed = [(leaf.shape, leaf.dtype) for leaf in jax.tree.leaves(self._fixed)]
        settings = [
            jax.config.values[name] for name in ("jax_enable_x64", "jax_default_matmul_precision")
        ]
        key = repr((_environment(), settings, self._identity, fixed, signature))
        return cache_directory() / "programs" / hashlib.sha256(key.encode()).hexdigest()


def _chooses_level() -> bool:
    """Only on a CPU, and a level that the user has set is left alone."""
    return on_cpu() and _LEVEL not in os.environ.get("XLA_FLAGS", "")


def _quick_calls(compiling: str, weights: int) -> float:
    if compiling == "full" or weights > _MOST_QUICK_WEIGHTS or not _chooses_level():
        return 0
    return math.inf if compiling == "quick" else _QUICK_CALLS


def _compile(lowered: jax.stages.Lowered, weights: int, *, quick: bool) -> jax.stages.Compiled:
    if not quick:
        return lowered.compile(_FULL if _chooses_level() else None)
    level = _FULL if weights > _MOST_UNOPTIMISED_WEIGHTS else _UNOPTIMISED
    try:
        return lowered.compile(level | _QUICK)
    except jax.errors.JaxRuntimeError:  # another release of XLA may lack one of these options
        return lowered.compile(level)


@functools.cache
def _environment() -> tuple[str, ...]:
    package = Path(__file__).parents[1]
    code = b"".join(path.read_bytes() for each in _SOURCES for path in sorted(package.glob(each)))
    features = platform.processor()
    with contextlib.suppress(OSError), open("/proc/cpuinfo") as lines:
        features = next((line for line in lines if line.startswith(("flags", "Features"))), "")
    device = jax.devices()[0]
    versions = jax.__version__, jaxlib.__version__, device.client.platform_version
    machine = platform.machine(), features, device.device_kind, os.environ.get("XLA_FLAGS", "")
    return hashlib.sha256(code).hexdigest(), *versions, *machine


def _read(path: Path) -> Callable[..., Tree]:
    stored = path.read_bytes()
    digest, payload = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
    if hashlib.sha256(payload).digest() != digest:
        raise ValueError("damaged")
    executable = serialize_executable.deserialize_and_load(*pickle.loads(payload))
    with contextlib.suppress(OSError):
        path.touch()  # the least recently used go first
    return executable
