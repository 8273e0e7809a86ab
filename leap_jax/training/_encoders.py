"""Fine-tunes a network on a pretrained encoder, in a run that can be killed and resumed."""

import dataclasses
import json
import os
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import optax
from flax import nnx

from leap_jax._system.devices import Tree
from leap_jax.errors import CheckpointError
from leap_jax.models import pretrained
from leap_jax.models._clause_networks import EncoderConfig, PairClassifier
from leap_jax.models.parameters import Network, Parameters
from leap_jax.models.weight_files import open_weights
from leap_jax.training._pieces import sentence_pieces, word_pieces

_POSITIONS = 256
_REACH = 48  # word pieces; few clauses are longer
_SAVE_EVERY = 100


@dataclasses.dataclass(frozen=True, kw_only=True)
class Plan:
    steps: int
    rows: int = 6  # of 128 word pieces, in a batch
    encoder_rate: float = 2e-4  # of the top layer
    decay: float = 0.85  # a layer's rate, over that of the one above
    head_rate: float = 1.5e-3
    warmup: int = 60
    cooldown: float = 0.45  # the share of the steps over which the rates fall to zero


class PretrainedEncoder:
    """An uncased BERT model, or a DeBERTa-v3 NLI model, from the hub or a folder."""

    def __init__(self, name: str) -> None:
        def read_settings(folder: Path) -> dict[str, int]:
            settings = json.loads((folder / "config.json").read_text("utf-8"))
            is_v3 = settings.get("share_att_key") and not settings.get("conv_kernel_size")
            if settings.get("model_type") != "bert" and not is_v3:
                raise CheckpointError(f"{name}: the encoder must be an uncased BERT or DeBERTa-v3")
            return settings

        folder = pretrained.resolve_folder(name, read_settings)
        self._settings = read_settings(folder)
        self._tensors = {k.removeprefix("bert."): v for k, v in open_weights(folder).items()}
        if "embeddings.word_embeddings.weight" in self._tensors:
            self._nli = None
            table = self._tensors["embeddings.word_embeddings.weight"]()
            self.vocabulary = word_pieces(folder, table)
        else:
            self._nli = pretrained.load_deberta(str(folder))
            table = np.asarray(self._nli.parameters["embedding.table"])
            self.vocabulary = sentence_pieces(folder, table)

    def config(self, features: int, most_layers: int | None = None) -> EncoderConfig:
        layers = self._settings["num_hidden_layers"]
        return EncoderConfig(
            width=self._settings["hidden_size"],
            heads=self._settings["num_attention_heads"],
            hidden_width=self._settings["intermediate_size"],
            layers=min(layers, most_layers or layers),
            positions=_POSITIONS,
            features=features,
            reach=_REACH if self._nli else 0,
        )

    def fill(self, network: Network[nnx.Module]) -> None:
        for name, fresh in network.parameters.items():
            if name.startswith("encoder.") and name != "encoder.features":
                theirs = self._deberta_array if self._nli else self._bert_array
                array = theirs(name.removeprefix("encoder."), fresh)
                network.parameters[name] = jnp.asarray(array, jnp.float32)

    def fill_classifier(self, network: Network[PairClassifier], labels: Sequence[str]) -> None:
        """Starts from an NLI model's own verdicts. `labels` are its names for the network's."""
        if not self._nli:
            return
        theirs, own = self._nli.parameters, network.parameters
        order = np.array([self._nli.bind().config.labels.index(label) for label in labels])
        own["pooler.kernel"] = jnp.pad(
            theirs["pooler.kernel"], ((0, len(own["pooler.bias"])), (0, 0))
        )
        own["pooler.bias"] = jnp.array(theirs["pooler.bias"])
        for name in ("classifier.kernel", "classifier.bias"):
            own[name] = theirs[name][..., order]

    def _bert_array(self, name: str, fresh: jax.Array) -> np.ndarray:
        theirs = pretrained.hub_name(name, self.config(0).as_bert())
        array = self._tensors[theirs.removeprefix("bert.")]()
        return array.T if name.endswith("kernel") else array[: len(fresh)]

    def _deberta_array(self, name: str, fresh: jax.Array) -> np.ndarray:
        assert self._nli
        if name == "relative_positions":
            deberta = self._nli.bind()
            rows = deberta.config.span + np.arange(-_REACH, _REACH + 1)
            return np.array(deberta.project_positions(rows)[: len(fresh)])
        return np.array(fresh if name == "token_types" else self._nli.parameters[name])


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
            if [each.shape for each in leaves] != [each.shape for each in jax.tree.leaves(state)]:
                raise CheckpointError(f"{path}: it is a run on another encoder; use a new folder")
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
        name: plan.encoder_rate * plan.decay ** (top - depths.get(name, -1))
        if name.startswith("encoder.") and name != "encoder.features"
        else plan.head_rate
        for name in parameters
    }
