"""Fine-tunes a network on a pretrained BERT encoder, in a run that can be killed and resumed."""

import dataclasses
import json
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import optax
from flax import nnx

from leap_jax._system.devices import Tree
from leap_jax.errors import CheckpointError
from leap_jax.models import pretrained
from leap_jax.models._clause_networks import EncoderConfig
from leap_jax.models.parameters import Network, Parameters
from leap_jax.models.weight_files import open_weights
from leap_jax.slm._packing import Vocabulary, quantise

_POSITIONS = 256
_EMBEDDING_LEVELS = 47  # the table then compresses to about 6 bits a number
_SAVE_EVERY = 100


@dataclasses.dataclass(frozen=True, kw_only=True)
class Plan:
    steps: int
    rows: int = 6  # of 128 word pieces, in a batch
    encoder_rate: float = 2e-4  # of the top layer; each one below gets 0.85 of the next
    head_rate: float = 1.5e-3
    warmup: int = 60
    cooldown: float = 0.45  # the share of the steps over which the rates fall to zero


class PretrainedEncoder:
    def __init__(self, name: str) -> None:
        def read_settings(folder: Path) -> dict[str, int]:
            settings = json.loads((folder / "config.json").read_text("utf-8"))
            if settings.get("model_type") != "bert":
                raise CheckpointError(f"{name}: the encoder must be an uncased BERT model")
            return settings

        folder = pretrained.resolve_folder(name, read_settings)
        self._settings = read_settings(folder)
        self._tensors = {k.removeprefix("bert."): v for k, v in open_weights(folder).items()}
        pieces = (folder / "vocab.txt").read_text("utf-8").rstrip("\n").split("\n")
        # Unused slots and other scripts would only make the checkpoint larger.
        kept = [n for n, p in enumerate(pieces) if "[unused" not in p and _is_latin(p)]
        table = self._tensors["embeddings.word_embeddings.weight"]()[kept]
        self.vocabulary = Vocabulary([pieces[n] for n in kept], *quantise(table, _EMBEDDING_LEVELS))

    def config(self, features: int) -> EncoderConfig:
        return EncoderConfig(
            width=self._settings["hidden_size"],
            heads=self._settings["num_attention_heads"],
            hidden_width=self._settings["intermediate_size"],
            layers=self._settings["num_hidden_layers"],
            positions=_POSITIONS,
            features=features,
        )

    def fill(self, network: Network[nnx.Module]) -> None:
        bert = self.config(0).as_bert()
        for name, fresh in network.parameters.items():
            if name.startswith("encoder.") and name != "encoder.features":
                theirs = pretrained.hub_name(name.removeprefix("encoder."), bert)
                array = self._tensors[theirs.removeprefix("bert.")]()
                array = array.T if name.endswith("kernel") else array[: len(fresh)]
                network.parameters[name] = jnp.asarray(array, jnp.float32)


def _is_latin(piece: str) -> bool:
    return all(ord(letter) < 0x250 or 0x2000 <= ord(letter) < 0x2300 for letter in piece)


def fit(
    network: Network[nnx.Module],
    loss: Callable[..., jax.Array],
    batches: Callable[[int], Iterator[Tree]],
    plan: Plan,
    path: Path,
) -> None:
    """Trains `network` in place, resuming from the file at `path` if there is one.

    Args:
        network: Its parameters under "encoder." are pretrained.
        loss: Takes the module, a batch and a dropout key.
        batches: Takes a seed, and yields without end.
        plan: Steps and rates.
        path: Where the weights and the optimiser's state are kept.
    """
    adam = optax.chain(optax.clip_by_global_norm(1.0), optax.scale_by_adam(b2=0.98))
    rates = _rates(network.parameters, plan)

    def update(state: Tree, batch: Tree, step: jax.Array, pace: jax.Array) -> Tree:
        parameters, moments = state
        key = jax.random.fold_in(jax.random.key(0), step)
        value, slopes = jax.value_and_grad(lambda p: loss(network.bind(p), batch, key))(parameters)
        moves, moments = adam.update(slopes, moments)
        moved = {name: parameters[name] - pace * rates[name] * moves[name] for name in parameters}
        return (moved, moments), value

    state, start = (network.parameters, adam.init(network.parameters)), 0
    if path.exists():
        with np.load(path) as stored:
            leaves = [jnp.asarray(stored[f"arr_{n}"]) for n in range(len(stored) - 1)]
            state, start = (
                jax.tree.unflatten(jax.tree.structure(state), leaves),
                int(stored["step"]),
            )
    jitted, losses, began = jax.jit(update, donate_argnums=0), [], time.monotonic()
    for step, batch in zip(range(start + 1, plan.steps + 1), batches(start), strict=False):
        pace = min(step / plan.warmup, 1.0, (plan.steps + 1 - step) / (plan.cooldown * plan.steps))
        state, value = jitted(state, batch, step, pace)
        losses.append(float(value))
        if step % _SAVE_EVERY == 0 or step == plan.steps:
            path.parent.mkdir(parents=True, exist_ok=True)
            np.savez(
                partial := path.with_suffix(".partial.npz"), *jax.tree.leaves(state), step=step
            )
            os.replace(partial, path)
            seconds = time.monotonic() - began
            print(
                f"{path.stem}: step {step}, loss {np.mean(losses):.4f}, {seconds:.0f} s", flush=True
            )
            losses = []
    network.parameters = {name: state[0][name] for name in network.parameters}


def _rates(parameters: Parameters, plan: Plan) -> dict[str, float]:
    depths = {name: int(name.split(".")[2]) for name in parameters if ".layers." in name}
    top = max(depths.values())
    return {
        name: plan.encoder_rate * 0.85 ** (top - depths.get(name, -1))
        if name.startswith("encoder.") and name != "encoder.features"
        else plan.head_rate
        for name in parameters
    }
