"""The starter's T5 and DeBERTa in PyTorch."""

import numpy as np
import torch
from torch.nn.functional import gelu, pad

from experiments.bench.torch_layers import (
    PLAIN,
    BertLayer,
    Setup,
    T5Block,
    Weights,
    as_tensors,
    layer_norm,
    linear,
    norm_of,
    rms_norm,
)
from leap_jax.models.deberta import DebertaConfig
from leap_jax.models.layers import MASKED
from leap_jax.models.matching import OFFSET_EDGES, OFFSET_GAIN
from leap_jax.models.t5 import T5Config, _position_buckets
from leap_jax.reading.word_codes import CLASSES, CONCEPT, SENSE, WordClass
from leap_jax.slm.model import Model

_LONGEST = 1024  # tokens


def torch_weights(model: Model) -> Weights:
    return as_tensors(model.network.parameters)


def shift(x: torch.Tensor, by: int, axes: int = 1) -> torch.Tensor:
    return pad(x, (by, -by) * axes)


def dense(weights: Weights, name: str, x: torch.Tensor) -> torch.Tensor:
    return torch.nn.functional.linear(x, weights[f"{name}.kernel"].T, weights.get(f"{name}.bias"))


def key_bias(mask: torch.Tensor) -> torch.Tensor:
    return torch.where(mask, 0.0, MASKED)[:, None, None]


class Backbone:
    """The starter's open vocabulary and match hints."""

    def __init__(self, model: Model, setup: Setup = PLAIN) -> None:
        self.config = model.config.backbone
        self.weights = torch_weights(model)
        self.setup, self._hints = setup, setup.prepare(_hints_of)

    def embed(self, ids: torch.Tensor) -> torch.Tensor:
        size = self.config.vocab_size
        rows = torch.where(ids < size, ids, size + ids % self.config.open_classes)
        return self.weights["backbone.embedding.table"][rows]

    def concepts(self, ids: torch.Tensor) -> torch.Tensor:
        has_sense = (ids >= CONCEPT) & (ids % CLASSES != WordClass.NUMBER) & self.config.word_senses
        return torch.where(has_sense, ids - ids % CONCEPT, ids)

    def hinted(self, x: torch.Tensor, ids: torch.Tensor, segments: torch.Tensor) -> torch.Tensor:
        """Also sets the attention bias of the next forward pass."""
        found, kinds, offsets = self._hints(
            ids, self.concepts(ids), segments, self.weights.get("backbone.hints.offsets")
        )
        relations = self.weights["backbone.hints.relations"] @ kinds.flatten(2)
        self._bias = relations.unflatten(2, kinds.shape[2:]) + offsets
        return x + found @ self.weights["backbone.hints.features"]


def _hints_of(
    codes: torch.Tensor, ids: torch.Tensor, segments: torch.Tensor, by_band: torch.Tensor | None
) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor | float]:
    """Each token's flags, each pair's relations and the bias by offset. `ids` are concepts."""
    positions = torch.arange(ids.shape[1])
    offset = positions[None] - positions[:, None]
    text = (segments > 0)[:, :, None] & (segments > 0)[:, None]
    together = text & (segments[:, :, None] == segments[:, None])
    twin = text & (ids[:, :, None] == ids[:, None]) & (offset != 0)
    left, right = twin & shift(twin, 1, 2), twin & shift(twin, -1, 2)
    matches = [twin, left, right, left & right]
    if by_band is not None:
        first, second = codes[:, :, None], codes[:, None]
        is_number = (codes >= CONCEPT) & (codes % CLASSES == WordClass.NUMBER)
        numbers = is_number[:, :, None] & is_number[:, None] & ~together
        matches += [
            twin & (first // SENSE != second // SENSE),
            numbers & (first < second),
            numbers & (first > second),
        ]
        in_first = (segments == 1)[:, None]
        places = ~together & in_first, ~together & ~in_first, together
        found = [(kind & place).any(-1) for place in places for kind in matches][:19]
        found += [segments == 1, segments == 2, segments == 3]
    else:
        found = [(kind & ~together).any(-1) for kind in matches]
        found += [(twin & together).any(-1), segments == 1, segments == 2, segments >= 3]
    kinds = (
        twin,
        left,
        right,
        together,
        offset == -1,
        offset == 1,
        together * offset.abs() / 8,
        *matches[4:],
    )
    stacked = torch.stack([kind.expand_as(twin).float() for kind in kinds], 1)
    offsets: torch.Tensor | float = 0.0
    if by_band is not None:
        bands = torch.bucketize(offset, torch.tensor(OFFSET_EDGES), right=True)
        offsets = together[:, None] * OFFSET_GAIN * by_band[:, bands]
    return torch.stack(found, -1).float(), stacked, offsets


class TorchT5(Backbone):
    def __init__(self, model: Model, setup: Setup = PLAIN) -> None:
        super().__init__(model, setup)
        config, weights = self.config, self.weights
        assert isinstance(config, T5Config) and config.activation == "relu" and not config.gated
        depths = {"encoder": config.encoder_layers, "decoder": config.decoder_layers}
        self.blocks = {
            stack: [
                T5Block(weights, f"backbone.{stack}.blocks.{index}", config.heads, setup)
                for index in range(depth)
            ]
            for stack, depth in depths.items()
        }
        offsets = np.arange(-_LONGEST, _LONGEST)
        self._by_offset = {
            stack: weights[f"backbone.{stack}.position_bias"].T[
                :, _position_buckets(offsets, config, stack == "decoder")
            ]
            for stack, depth in depths.items()
            if depth
        }

    def position_bias(self, stack: str, offsets: torch.Tensor) -> torch.Tensor:
        return self._by_offset[stack][None, :, offsets + _LONGEST]

    def normed(self, stack: str, x: torch.Tensor) -> torch.Tensor:
        return rms_norm(self.weights[f"backbone.{stack}.norm.scale"], x)

    def encode(self, ids: torch.Tensor, segments: torch.Tensor) -> torch.Tensor:
        x, place = self.hinted(self.embed(ids), ids, segments), torch.arange(ids.shape[1])
        bias = self._bias + self.position_bias("encoder", place - place[:, None])
        bias += key_bias(segments > 0)
        for block in self.blocks["encoder"]:
            x = block.encode(x, bias)
        return self.normed("encoder", x)


class TorchDeberta(Backbone):
    def __init__(self, model: Model, setup: Setup = PLAIN) -> None:
        super().__init__(model, setup)
        config = self.config
        assert isinstance(config, DebertaConfig) and not config.position_terms
        assert config.conv_size == 3 and config.pooler_activation == "gelu"
        self._layers = [
            BertLayer(self.weights, f"backbone.layers.{index}", config, setup).apply
            for index in range(config.layers)
        ]
        self._taps = setup.dense(self.weights, "backbone.convolution.taps")
        self._activation = config.conv_activation

    def classify(
        self, ids: torch.Tensor, segments: torch.Tensor, prompt: torch.Tensor
    ) -> torch.Tensor:
        """As in ours, the last layer computes the [CLS] row alone."""

        def normed(name: str, x: torch.Tensor) -> torch.Tensor:
            return layer_norm(norm_of(weights, f"backbone.{name}"), x, self.config.norm_epsilon)

        weights, x = self.weights, after_first(self.embed(ids), prompt)
        mask = after_first(segments > 0, torch.ones(len(prompt)))
        ids, segments = (after_first(each, torch.zeros(len(prompt))) for each in (ids, segments))
        x = normed("embedding_norm", self.hinted(x, ids, segments)) * mask[..., None]
        bias, (first, *middle, last) = self._bias + key_bias(mask), self._layers
        window = torch.cat([pad(x, (0, 0, by, -by)) for by in (1, 0, -1)], -1)
        mixed = linear(self._taps, window, self._activation)
        x = normed("convolution.norm", first(x, bias) + mixed)
        for layer in middle:
            x = layer(x, bias)
        pooled = gelu(dense(weights, "backbone.pooler", last(x, bias, first_only=True)[:, 0]))
        return dense(weights, "backbone.classifier", pooled)


def after_first(x: torch.Tensor, block: torch.Tensor) -> torch.Tensor:
    return torch.cat([x[:, :1], block.to(x.dtype).expand(len(x), *block.shape), x[:, 1:]], 1)
