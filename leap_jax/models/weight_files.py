"""Reads safetensors and PyTorch weight files, whole or sharded, one tensor at a time."""

import functools
import json
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from safetensors import safe_open

from leap_jax.errors import CheckpointError, import_advice

Tensors = dict[str, Callable[[], np.ndarray]]


def open_weights(folder: Path) -> Tensors:
    """For each tensor in `folder`, by name, a function that reads it.

    Missing or damaged files raise CheckpointError.
    """
    for name, read in (("model.safetensors", _safetensors), ("pytorch_model.bin", _pickled)):
        path, index = folder / name, folder / f"{name}.index.json"
        if not path.exists() and not index.exists():
            continue
        tensors: Tensors = {}
        try:
            shards = (
                [name] if path.exists() else json.loads(index.read_text())["weight_map"].values()
            )
            for shard in sorted(set(shards)):
                path = folder / shard
                tensors |= read(path)
        except CheckpointError:
            raise
        except Exception as error:  # each reader has its own errors for a damaged file
            cause = str(error).partition("\n")[0]
            raise CheckpointError(f"{path}: cannot be read: {cause}") from None
        return tensors
    raise CheckpointError(f"{folder}: no model.safetensors or pytorch_model.bin")


def _safetensors(path: Path) -> Tensors:
    def read(name: str) -> np.ndarray:
        # Opening for each tensor keeps the file's pages out of our resident memory.
        with safe_open(path, "numpy") as file:
            return file.get_tensor(name)

    with safe_open(path, "numpy") as file:
        return {name: functools.partial(read, name) for name in file.keys()}  # noqa: SIM118


def _pickled(path: Path) -> Tensors:
    try:
        import torch
    except (ImportError, OSError) as error:
        advice = import_advice(error, "torch", "torch")
        raise CheckpointError(f"{path}: this format needs PyTorch; {advice}") from None

    def read(tensor: torch.Tensor) -> np.ndarray:
        return tensor.float().numpy()

    state = torch.load(path, map_location="cpu", weights_only=True, mmap=zipfile.is_zipfile(path))
    return {name: functools.partial(read, tensor) for name, tensor in state.items()}
