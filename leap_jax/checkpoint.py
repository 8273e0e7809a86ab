"""Saves and restores the models of a reasoner. docs/checkpoints.md describes the format."""

import dataclasses
import hashlib
import json
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from leap_jax._system import storage, unpacked
from leap_jax._system.locations import require_local, starter_checkpoint
from leap_jax.errors import CheckpointError
from leap_jax.models.deberta import DebertaConfig
from leap_jax.models.linking import LinkConfig
from leap_jax.models.t5 import T5Config
from leap_jax.reading.lexicon import Lexicon
from leap_jax.search.additions.guides import Guides
from leap_jax.slm._reading_weights import ReadingWeights
from leap_jax.slm.config import DeducerConfig, SelectorConfig, VerifierConfig
from leap_jax.slm.lexical_tokenizer import LexicalTokenizer
from leap_jax.slm.model import Builder, Config, Model
from leap_jax.slm.word_tokenizer import WordTokenizer

FORMAT, FORMAT_VERSION = "leap_jax", 4
MANIFEST = "leap.json"
ROLES = ("selector", "deducer", "verifier")
BASELINE_ROLES = {  # and whose shape they have
    "goal_writer": "deducer",
    "classifier": "verifier",
    "fact_checker": "verifier",
    "unifier": "verifier",
    "translator": "deducer",
}
_RECIPES = {"fact_checker": "unification", "unifier": "unification", "translator": "translator"}


@dataclasses.dataclass
class Checkpoint:
    models: dict[str, Model]  # by role
    options: dict[str, Any]  # search options that differ from the defaults
    guides: Guides | None = None
    reading: ReadingWeights | None = None  # of the reader and the matcher


def locate(path: str | Path | None) -> Path:
    return starter_checkpoint() if path is None else require_local(path)


def save(directory: Path, checkpoint: Checkpoint) -> None:
    """The manifest is replaced last, so a kill leaves the old checkpoint or the new one."""
    require_local(directory)
    models = checkpoint.models
    arrays = {
        f"{role}.{k}": v for role in models for k, v in models[role].owned_parameters().items()
    }
    words = [m.tokenizer for m in models.values() if isinstance(m.tokenizer, WordTokenizer)]
    tokenizer = words[0].to_json() if words else None
    digest = _digest(arrays, tokenizer)
    weights = directory / f"weights-{digest[:12]}"
    if not weights.is_dir():
        storage.save_arrays(weights, arrays)
    if tokenizer:
        storage.write_text(weights / "tokenizer.json", json.dumps(tokenizer, sort_keys=True))
    reading = checkpoint.reading.save(directory) if checkpoint.reading else None
    manifest = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "weights": weights.name,
        "sha256": digest,
        "options": checkpoint.options,
        "guides": checkpoint.guides and checkpoint.guides._asdict(),
        "models": {role: dataclasses.asdict(model.config) for role, model in models.items()},
        "reading": reading,
    }
    storage.write_json(directory / MANIFEST, manifest)
    for stale in set(directory.glob("weights-" + "[0-9a-f]" * 12 + "*")) - {weights}:
        shutil.rmtree(stale)
    for stale in directory.glob("reading-" + "[0-9a-f]" * 12 + ".npz"):
        if not reading or stale.name != reading["file"]:
            stale.unlink()


def restore(
    directory: Path, *, dtype: str = "float32", roles: Collection[str] = ROLES
) -> Checkpoint:
    manifest = read_manifest(directory)
    for role in BASELINE_ROLES.keys() & set(roles) - set(manifest.get("models", ())):
        recipe = _RECIPES.get(role, "baselines")
        raise CheckpointError(f"{directory}: it has no {role}; train one with {recipe}.flags")
    try:
        configs = {
            role: _config(BASELINE_ROLES.get(role, role), manifest["models"][role])
            for role in roles
        }
        weights = directory / manifest["weights"]
        storage.check_files(weights)
        has_words = any(entry["pretrained"] is None for entry in manifest["models"].values())
        tokenizer = json.loads((weights / "tokenizer.json").read_text()) if has_words else None
        # A copy is made only of weights that have been seen to fit these roles' configs.
        copy = unpacked.path_for(manifest["sha256"], manifest["models"], sorted(roles))
        arrays: dict[str, Any] = unpacked.read(copy) or {}
        if not (known := _digest(arrays, tokenizer) == manifest["sha256"]):
            arrays = storage.load_arrays(weights)
            if _digest(arrays, tokenizer) != manifest["sha256"]:
                raise ValueError("its contents do not match their checksum")
        options, guides = dict(manifest["options"]), Guides.from_json(manifest.get("guides"))
        entry = manifest.get("reading")
        reading = ReadingWeights.restore(directory, entry) if entry else None
    except Exception as error:  # Orbax and TensorStore raise many kinds for a broken file
        cause = str(error).partition("\n")[0][:400]
        raise CheckpointError(f"{directory}: the checkpoint is damaged: {cause}") from None
    builder = Builder(_tokenizer(tokenizer) if tokenizer else None, np.dtype(dtype))
    models = {}
    for role, config in configs.items():
        stored = {
            k.partition(".")[2]: v for k, v in sorted(arrays.items()) if k.startswith(f"{role}.")
        }
        try:
            models[role] = builder.restore(config, stored, known_to_fit=known)
        except CheckpointError as error:
            raise CheckpointError(f"{directory}: cannot load the {role}: {error}") from None
    if not known:
        unpacked.write(copy, arrays)
    return Checkpoint(models, options, guides, reading)


def read_manifest(directory: Path) -> dict[str, Any]:
    if not directory.is_dir():
        raise CheckpointError(f"{directory}: no such checkpoint folder")
    if not (directory / MANIFEST).is_file():
        unfinished = (directory / "training").is_dir()
        cause = "its training has not finished" if unfinished else "not a leap_jax checkpoint"
        raise CheckpointError(f"{directory}: {cause} (it has no {MANIFEST})")
    try:
        manifest = json.loads((directory / MANIFEST).read_text("utf-8"))
    except (OSError, ValueError) as error:
        raise CheckpointError(
            f"{directory}: the checkpoint is damaged: {MANIFEST}: {error}"
        ) from None
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise CheckpointError(f"{directory}: not a leap_jax checkpoint ({MANIFEST} is foreign)")
    version = manifest.get("format_version")
    if not isinstance(version, int) or version < 1:
        raise CheckpointError(f"{directory}: the checkpoint is damaged: it has no format version")
    if version > FORMAT_VERSION:
        raise CheckpointError(
            f"{directory}: format version {version} is newer than this release reads "
            f"({FORMAT_VERSION}); upgrade leap_jax"
        )
    return manifest


def starter_lexicon() -> Lexicon:
    directory = starter_checkpoint()
    stored = directory / read_manifest(directory)["weights"] / "tokenizer.json"
    return LexicalTokenizer(**json.loads(stored.read_text())).lexicon


def _tokenizer(stored: dict[str, Any]) -> WordTokenizer:
    return LexicalTokenizer(**stored) if "codes" in stored else WordTokenizer(**stored)


def _config(role: str, fields: dict[str, Any]) -> Config:
    backbone: dict[str, Any] = {
        k: tuple(v) if isinstance(v, list) else v for k, v in fields["backbone"].items()
    }
    fields = dict(fields)
    if role == "verifier":
        fields["backbone"] = DebertaConfig(**backbone)
        return VerifierConfig(**fields)
    fields["backbone"] = T5Config(**backbone)
    if role == "deducer":
        return DeducerConfig(**fields)
    fields["links"] = fields["links"] and LinkConfig(**fields["links"])
    return SelectorConfig(**fields)


def _digest(arrays: Mapping[str, ArrayLike], tokenizer: Any) -> str:
    digest = hashlib.sha256(json.dumps(tokenizer, sort_keys=True).encode())
    for name in sorted(arrays):
        digest.update(name.encode() + np.asarray(arrays[name], "<f4").tobytes())
    return digest.hexdigest()
