"""A plain copy of a checkpoint's arrays in the cache, which opens without importing Orbax."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import safetensors.numpy

from leap_jax._system.devices import keep_in_cache
from leap_jax._system.locations import cache_directory

_MOST_BYTES = 64 * 2**20  # a larger checkpoint gains little, and would crowd the others out


def path_for(*identity: object) -> Path:
    """The place in the cache for the checkpoint that the JSON values `identity` describe."""
    key = json.dumps(identity, sort_keys=True).encode()
    return cache_directory() / "weights" / hashlib.sha256(key).hexdigest()


def read(path: Path) -> dict[str, np.ndarray] | None:
    """The arrays at `path`, or None if they cannot be read. The caller checks the contents."""
    try:
        return safetensors.numpy.load(path.read_bytes())
    except (OSError, safetensors.SafetensorError):
        return None


def write(path: Path, arrays: Mapping[str, np.ndarray]) -> None:
    """Keeps `arrays` at `path`, unless they are too large or the cache cannot be written."""
    if sum(array.nbytes for array in arrays.values()) <= _MOST_BYTES:
        keep_in_cache(path, safetensors.numpy.save(dict(arrays)))
