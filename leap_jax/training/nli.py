"""Tunes a pretrained BERT encoder into an NLI model, and writes it in the hub's layout."""

import dataclasses
import json
import random
import shutil
import zlib
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from flax import nnx
from safetensors.numpy import save_file

from leap_jax._system import storage
from leap_jax._system.iteration import chunks
from leap_jax.documents.rows import scan_rows
from leap_jax.errors import CheckpointError, InputError
from leap_jax.models import pretrained
from leap_jax.models._clause_networks import Encoder, EncoderConfig, Rows, dropout
from leap_jax.models.layers import MASKED, Dense
from leap_jax.models.parameters import Network
from leap_jax.models.weight_files import open_weights
from leap_jax.slm._packing import Encoded, Vocabulary, pack
from leap_jax.slm.hub_tokenizer import HubTokenizer
from leap_jax.slm.inputs import Layout
from leap_jax.training._encoders import Plan, fit

_LABELS = ("entailment", "neutral", "contradiction")
_MEANINGS = {label: (label,) for label in _LABELS} | {"non-entailment": _LABELS[1:]}
_TOKENIZER_FILES = (
    "vocab.txt",
    "tokenizer.json",
    "tokenizer_config.json",
    "special_tokens_map.json",
)
_EMBEDDINGS = "embeddings.word_embeddings.weight"
_ROW, _SLOTS = 128, 8  # word pieces and pairs in a packed row
_DEV_EVERY = 40


class _Pair(NamedTuple):
    text: Encoded
    allowed: list[bool]  # for each label; a two-way "non-entailment" allows two
    is_dev: bool


class _Classifier(nnx.Module):
    """BertForSequenceClassification over packed rows."""

    def __init__(self, config: EncoderConfig, rngs: nnx.Rngs) -> None:
        self.encoder = Encoder(config, rngs)
        self.pooler = Dense(config.width, config.width, rngs)
        self.classifier = Dense(config.width, len(_LABELS), rngs, gain=0.3)

    def __call__(self, rows: Rows, key: jax.Array | None = None) -> jax.Array:
        states = self.encoder(rows, key)
        own = rows.texts[:, None] == jnp.arange(1, _SLOTS + 1)[:, None]
        first = (own & (rows.positions == 0)[:, None]).astype(states.dtype) @ states
        return self.classifier(dropout(jnp.tanh(self.pooler(first)), key))


def tune_nli(
    encoder: str,
    files: Sequence[Path],
    output: Path,
    *,
    epochs: float = 1.0,
    rate: float = 2e-4,
    stop_at: int | None = None,
) -> float:
    """Writes an NLI model to `output`, and gives its accuracy on one premise in 40, held out.

    Args:
        encoder: The hub name or folder of a BERT model. Its word embeddings stay as they are.
        files: Rows with a premise, a hypothesis and a label.
        output: A folder, in which a run that was killed resumes.
        epochs: Passes over the pairs.
        rate: The top layer's peak learning rate.
        stop_at: Write the model as it is at this step; a later run can go on to the end.
    """
    source = pretrained.resolve_folder(encoder, _read_settings)
    if source.resolve() == output.resolve():
        raise InputError(f"{output}: the NLI model would overwrite its encoder")
    settings = _read_settings(source)
    pairs = _read_pairs(files, Layout(HubTokenizer(str(source))))
    train, dev = ([pair for pair in pairs if pair.is_dev == held] for held in (False, True))
    if not train or not dev:
        raise InputError(f"{len(pairs)} pairs are too few to hold some out and train on the rest")
    tensors = {f"bert.{k.removeprefix('bert.')}": v for k, v in open_weights(source).items()}
    table = tensors[f"bert.{_EMBEDDINGS}"]().astype(np.float32)
    vocabulary = Vocabulary(["[UNK]"], table, np.ones((len(table), 1), np.float32))
    bert = pretrained.bert_config(settings, encoder)
    config = EncoderConfig(
        width=bert.width,
        heads=bert.heads,
        hidden_width=bert.hidden_width,
        layers=bert.layers,
        positions=bert.absolute_positions,
        features=0,
    )
    network = Network(_Classifier(config, nnx.Rngs(0)))
    names = {
        name: pretrained.hub_name(name.removeprefix("encoder."), bert)
        for name in network.parameters
        if name != "encoder.features"
    }
    for name, theirs in names.items():
        if name.startswith("encoder."):
            network.parameters[name] = jnp.asarray(_turned(name, tensors[theirs]()), jnp.float32)

    plan = Plan(steps=1, rows=8, encoder_rate=rate, head_rate=5 * rate)
    plan = dataclasses.replace(plan, steps=max(1, round(epochs * len(_rows(train)) / plan.rows)))
    print(f"{len(train)} pairs to train on and {len(dev)} held out; {plan.steps} steps", flush=True)

    def batches(seed: int) -> Iterator[tuple[Rows, np.ndarray]]:
        rng = random.Random(seed)
        while True:
            rows = _rows(rng.sample(train, len(train)))
            yield from _batches(vocabulary, rng.sample(rows, len(rows)), plan.rows)

    state = output / "training" / "nli.npz"
    record: dict[str, object] = {"encoder": encoder, "pairs": list(map(storage.file_digest, files))}
    record |= {"epochs": epochs, "learning_rate": rate}
    storage.claim(state.with_name("settings.json"), record, fresh=not state.exists())
    last = plan.steps if stop_at is None else stop_at
    fit(network, _loss, lambda done: islice(batches(done), max(last - done, 0)), plan, state)

    weights = {theirs: _turned(name, network.parameters[name]) for name, theirs in names.items()}
    save_file(
        weights | {f"bert.{_EMBEDDINGS}": table}, output / "model.safetensors", {"format": "pt"}
    )
    for name in _TOKENIZER_FILES:
        if (source / name).exists():
            shutil.copyfile(source / name, output / name)
    (output / "config.json").write_text(json.dumps(settings, indent=2), "utf-8")
    predict = jax.jit(lambda parameters, rows: network.bind(parameters)(rows).argmax(-1))
    return sum(
        int(np.take_along_axis(allowed, predict(network.parameters, rows)[..., None], -1).sum())
        for rows, allowed in _batches(vocabulary, _rows(dev), plan.rows)
    ) / len(dev)


def _read_settings(folder: Path) -> dict[str, object]:
    """The encoder's config.json, with an NLI head."""
    settings = pretrained.read_config(folder, "bert")
    if settings.get("hidden_act", "gelu") != "gelu" or settings["max_position_embeddings"] < _ROW:
        raise CheckpointError(f"{folder}: the encoder must use gelu and take {_ROW} tokens")
    return settings | {
        "architectures": ["BertForSequenceClassification"],
        "id2label": {str(index): label for index, label in enumerate(_LABELS)},
        "label2id": {label: index for index, label in enumerate(_LABELS)},
    }


def _turned(name: str, array: np.ndarray | jax.Array) -> np.ndarray:
    """PyTorch keeps a kernel transposed."""
    return np.ascontiguousarray(array.T if name.endswith("kernel") else array)


def _read_pairs(files: Sequence[Path], layout: Layout) -> list[_Pair]:
    """Laid out as the verifier will get them."""
    pairs = []
    for row in (row for path in files for row in scan_rows(path, ["premise"])):
        if isinstance(row, InputError):
            raise row
        premise, claim, label = map(row.fields.get, ("premise", "hypothesis", "label"))
        if not (isinstance(premise, str) and isinstance(claim, str) and str(label) in _MEANINGS):
            raise InputError(
                f"{row.source}: a pair needs a premise, a hypothesis and one of the labels "
                + ", ".join(_MEANINGS)
            )
        first, second = layout.claim([premise], claim)
        sides = [0] * len(first) + [1] * len(second)
        text = Encoded(first + second, sides, [(0,)] * len(sides), [])
        allowed = [name in _MEANINGS[str(label)] for name in _LABELS]
        pairs.append(_Pair(text, allowed, zlib.crc32(premise.encode()) % _DEV_EVERY == 0))
    kept = [pair for pair in pairs if len(pair.text.ids) <= _ROW]
    if len(kept) < len(pairs):
        print(f"Left out {len(pairs) - len(kept)} pairs of more than {_ROW} word pieces")
    return kept


def _rows(pairs: Sequence[_Pair]) -> list[list[_Pair]]:
    rows = pack([(len(pair.text.ids), 1) for pair in pairs], (_ROW, _SLOTS))
    return [[pairs[index] for index in row] for row in rows]


def _batches(
    vocabulary: Vocabulary, rows: Sequence[list[_Pair]], size: int
) -> Iterator[tuple[Rows, np.ndarray]]:
    for batch in chunks(rows, size):
        batch += [[]] * (size - len(batch))
        allowed = np.zeros((size, _SLOTS, len(_LABELS)), bool)
        for row, own in zip(batch, allowed, strict=True):
            for slot, pair in enumerate(row):
                own[slot] = pair.allowed
        yield vocabulary.rows([[pair.text for pair in row] for row in batch], _ROW), allowed


def _loss(classifier: _Classifier, batch: tuple[Rows, jax.Array], key: jax.Array) -> jax.Array:
    rows, allowed = batch
    chances = jax.nn.log_softmax(classifier(rows, key))
    losses, real = -jax.nn.logsumexp(jnp.where(allowed, chances, MASKED), -1), allowed.any(-1)
    return jnp.where(real, losses, 0).sum() / real.sum()
