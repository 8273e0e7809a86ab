"""Where arrays live: batches are split over devices, and weights are copied to each."""

import ctypes
import os
import platform
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jax
import numpy as np
from jax.sharding import Mesh, NamedSharding, PartitionSpec

from leap_jax.locations import cache_directory


class Placement:
    def __init__(self, devices: Sequence[Any]) -> None:
        mesh = Mesh(np.array(devices), ("batch",))
        self.count = len(devices)
        self.replicated = NamedSharding(mesh, PartitionSpec())
        self._split = NamedSharding(mesh, PartitionSpec("batch"))

    def replicate(self, tree: Any) -> Any:
        if not self.replicated.is_fully_addressable:
            tree = jax.device_get(tree)
        return jax.device_put(tree, self.replicated)

    def split(self, batch: Any) -> Any:
        """Every process passes the same whole batch, whose rows are a multiple of `count`."""
        return batch if self.count == 1 else jax.device_put(batch, self._split)

    def round_up(self, rows: int) -> int:
        return -(-rows // self.count) * self.count


def on_cpu() -> bool:
    return jax.default_backend() == "cpu"


def enable_compilation_cache() -> None:
    """Keeps compiled programs between runs, unless the user has set that up another way."""
    if jax.config.jax_compilation_cache_dir is not None:  # type: ignore[attr-defined]
        return
    directory: Path = cache_directory() / "xla"
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError:
        return
    if os.access(directory, os.W_OK):
        jax.config.update("jax_compilation_cache_dir", str(directory))
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.0)


def wait_for_all_processes(name: str) -> None:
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
    """Must come before any other use of JAX."""
    # Without the bind address, the coordinator would listen on every interface.
    jax.distributed.initialize(coordinator, count, index, coordinator_bind_address=coordinator)
    wait_for_all_processes("joined")  # connects them now, while they are still in step


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
