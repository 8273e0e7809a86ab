"""Where arrays live: batches are split over devices, and weights are copied to each."""

import contextlib
import ctypes
import itertools
import os
import platform
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import jax
import numpy as np
from jax.sharding import Mesh, NamedSharding, PartitionSpec

from leap_jax._system.locations import cache_directory
from leap_jax._system.storage import write_bytes

Tree: TypeAlias = Any  # arrays in nested tuples, lists and dicts, which no type can describe
CACHE_BYTES = 512 * 2**20


class Placement:
    def __init__(self, devices: Sequence[object]) -> None:
        mesh = Mesh(np.array(devices), ("batch",))
        self.count = len(devices)
        self.replicated = NamedSharding(mesh, PartitionSpec())
        self._split = NamedSharding(mesh, PartitionSpec("batch"))

    def replicate(self, tree: Tree) -> Tree:
        """`tree` with a copy of each array on every device."""
        if not self.replicated.is_fully_addressable:
            tree = jax.device_get(tree)
        return jax.device_put(tree, self.replicated)

    def split(self, batch: Tree) -> Tree:
        """Every process passes the same whole batch, whose rows are a multiple of `count`."""
        return batch if self.count == 1 else jax.device_put(batch, self._split)

    def round_up(self, rows: int) -> int:
        """The least multiple of the device count that holds `rows`."""
        return -(-rows // self.count) * self.count


def on_cpu() -> bool:
    """Whether JAX computes on the CPU."""
    return jax.default_backend() == "cpu"


def full_precision() -> contextlib.AbstractContextManager[object]:
    """While tracing: float32 products stay float32, where recent GPUs would use TF32.

    A precision that the user has set is left alone.
    """
    if on_cpu() or jax.config.values["jax_default_matmul_precision"] is not None:
        return contextlib.nullcontext()
    return jax.default_matmul_precision("highest")


def enable_compilation_cache() -> None:
    """Keeps training's compiled programs between runs, unless the user has set that up.

    It affects the whole process, so only our own entry points ask for it.
    """
    if jax.config.jax_compilation_cache_dir is not None:  # type: ignore[attr-defined]
        return
    directory: Path = cache_directory() / "xla"
    try:
        directory.mkdir(parents=True, exist_ok=True)
        trim_cache(directory)
        _drop_truncated(directory)
    except OSError:
        return
    jax.config.update("jax_compilation_cache_dir", str(directory))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.0)


def keep_in_cache(path: Path, data: bytes) -> None:
    """Writes `data` at `path`, in a private folder of bounded size, unless that fails."""
    with contextlib.suppress(OSError):  # the cache is optional
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_bytes(path, data)
        trim_cache(path.parent)


def trim_cache(directory: Path) -> None:
    """Deletes the oldest files in `directory` until the rest fit in CACHE_BYTES."""
    with contextlib.suppress(FileNotFoundError):  # another process is trimming too
        files = sorted(
            ((path.stat(), path) for path in directory.iterdir()), key=lambda f: -f[0].st_mtime
        )
        sizes = itertools.accumulate(status.st_size for status, _ in files)
        for (_, path), total in zip(files, sizes, strict=True):
            if total > CACHE_BYTES:
                path.unlink()


def _drop_truncated(directory: Path) -> None:
    """JAX never replaces an entry that a kill cut short. Each is checked once."""
    from jax._src.compilation_cache import decompress_executable

    stamp = directory / "checked"
    since = stamp.stat().st_mtime if stamp.exists() else 0
    stamp.touch()
    for path in directory.glob("*-cache"):
        try:
            if path.stat().st_mtime >= since:
                decompress_executable(path.read_bytes())
        except Exception:  # zlib and zstandard have their own errors
            path.unlink(missing_ok=True)


def wait_for_all_processes(name: str) -> None:
    """Returns once every process of the run has reached the barrier `name`."""
    if jax.process_count() > 1:
        from jax.experimental import multihost_utils

        multihost_utils.sync_global_devices(name)


def keep_freed_memory() -> None:
    """Stops glibc from unmapping XLA's scratch buffers, which every call would fault in anew.

    It affects the whole process, so only our own entry points ask for it.
    """
    if platform.system() == "Linux" and platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold, arena_max = -1, -3, -8
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(trim_threshold, 256 * 2**20)
        mallopt(mmap_threshold, 256 * 2**20)
        mallopt(arena_max, 1)


def join_processes(coordinator: str, count: int | None, index: int | None) -> None:
    """Joins as process `index` of `count` at `coordinator`, a host and port.

    It must come before any other use of JAX. None leaves a number to the cluster's environment.
    """
    # Without the bind address, the coordinator would listen on every interface.
    bind = os.environ.get("JAX_COORDINATOR_BIND_ADDRESS") or coordinator
    jax.distributed.initialize(coordinator, count, index, coordinator_bind_address=bind)
    wait_for_all_processes("joined")  # connects them now, while they are still in step


def usable_cores() -> int:
    """How many cores this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
