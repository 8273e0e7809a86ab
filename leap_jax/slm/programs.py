"""Compiled programs, kept on disk so that a new process need not even trace them again."""

import contextlib
import functools
import hashlib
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
_compiling, _tracing = threading.local(), threading.Lock()


def _note(event: str, **_: object) -> None:
    if event == "/jax/compilation_cache/cache_hits":
        _compiling.from_jax_cache = True


jax.monitoring.register_event_listener(_note)


class Program:
    """Jits `function(fixed, batch, shape)`, where `shape` is static.

    `identity` must name everything that the function closes over; None keeps it off the disk.
    """

    def __init__(self, function: Callable[..., Tree], fixed: Tree, identity: str | None) -> None:
        self._jitted, self._fixed = jax.jit(function, static_argnums=2), fixed
        self._identity = identity
        self._lock = threading.Lock()
        self._locks: dict[Hashable, threading.Lock] = {}
        self.executables: dict[Hashable, Callable[..., Tree]] = {}
        self.calls = 0

    def __call__(self, batch: Tree, shape: Hashable) -> Tree:
        signature = shape, *((leaf.shape, leaf.dtype) for leaf in jax.tree.leaves(batch))
        with self._lock:
            self.calls += 1
            own = self._locks.setdefault(signature, threading.Lock())
        with own:  # different shapes compile side by side
            if signature not in self.executables:
                self.executables[signature] = self._obtain(batch, shape, signature)
        return self.executables[signature](self._fixed, batch)

    def _obtain(self, batch: Tree, shape: Hashable, signature: Hashable) -> Callable[..., Tree]:
        path = self._path(signature) if self._identity and jax.device_count() == 1 else None
        # An entry that is missing, cut short or foreign is made again.
        with contextlib.suppress(Exception):
            if path:
                return _read(path)
        _compiling.from_jax_cache = False
        with _tracing:
            lowered = self._jitted.lower(self._fixed, batch, shape)
        executable = lowered.compile(_compiler_options())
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


def _compiler_options() -> dict[str, Any] | None:
    """On a CPU, further optimising adds a third to compiling and nothing to speed.

    A level that the user has set is left alone.
    """
    level = "xla_backend_optimization_level"
    return {level: 1} if on_cpu() and level not in os.environ.get("XLA_FLAGS", "") else None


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
