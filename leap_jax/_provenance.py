"""What a stored result must record to be resumed or trusted."""

import dataclasses
import importlib.metadata
import platform
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import leap_jax
from leap_jax import checkpoint
from leap_jax._system import storage
from leap_jax.llm.options import LlmOptions
from leap_jax.search.options import SearchOptions

_SPEED_ONLY = ("prune", "cache_size", "batch_size", "compiling")
_ALWAYS_RECORDED = """planning refined buffer_size selections top_statements deduction_beam
    length_penalty max_steps rollout_depth alpha beta check_steps use_contradiction verify_theory
    avoid_repeats stop_early min_selection min_step rollout_floor proved_threshold
    refuted_threshold explain rollouts dtype""".split()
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
        manifest = checkpoint.read_manifest(checkpoint.locate(path))
        settings["checkpoint_sha256"] = manifest["sha256"]
        # Runs on older formats did not record this, and must still resume.
        if manifest.get("reading") and manifest["format_version"] > 3:
            settings["reading"] = {key: manifest["reading"][key] for key in ("sha256", "scales")}
        settings |= {k: v for k, v in dataclasses.asdict(options).items() if k not in _SPEED_ONLY}
        # A newer setting is left out while it has its default, so that older runs resume.
        for field in dataclasses.fields(options):
            if field.name not in _ALWAYS_RECORDED and settings.get(field.name) == field.default:
                del settings[field.name]
    if verifier := keywords.get("verifier"):
        settings["verifier"] = str(
            Path(verifier).resolve() if Path(verifier).is_dir() else verifier
        )
    if llm := {name: value for name, value in keywords.items() if name.startswith("llm_")}:
        settings |= LlmOptions.from_keywords(llm).result_settings()
        for name in ("llm_prompts", "llm_demonstrations"):
            settings[name] = settings[name] and storage.file_digest(Path(settings[name]))
    return settings
