"""What a stored result must record to be resumed or trusted."""

import dataclasses
import importlib.metadata
import platform
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import leap_jax
from leap_jax import checkpoint, storage
from leap_jax.llm.options import LlmOptions
from leap_jax.search.options import SearchOptions

_SPEED_ONLY = ("prune", "cache_size", "batch_size")
_PACKAGES = ("jax", "jaxlib", "flax", "numpy", "orbax-checkpoint", "transformers")


def versions() -> dict[str, str]:
    found = {name: importlib.metadata.version(name) for name in _PACKAGES}
    return {"leap_jax": leap_jax.__version__, "python": platform.python_version(), **found}


def model_settings(
    path: str | None, options: SearchOptions | None, keywords: Mapping[str, Any]
) -> dict[str, Any]:
    """The weights and the options that decide a result."""
    settings: dict[str, Any] = {}
    if options is not None:
        settings["checkpoint_sha256"] = checkpoint.read_manifest(checkpoint.locate(path))["sha256"]
        settings |= {k: v for k, v in dataclasses.asdict(options).items() if k not in _SPEED_ONLY}
    if llm := {name: value for name, value in keywords.items() if name.startswith("llm_")}:
        settings |= LlmOptions.from_keywords(llm).result_settings()
        for name in ("llm_prompts", "llm_demonstrations"):
            settings[name] = settings[name] and storage.file_digest(Path(settings[name]))
    return settings
