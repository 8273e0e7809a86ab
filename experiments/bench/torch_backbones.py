"""Our T5 and DeBERTa weights inside transformers' own modules."""

from typing import Any

import numpy as np
import torch
import transformers
from torch.nn.functional import pad

from leap_jax.models.deberta import DebertaConfig
from leap_jax.models.matching import OFFSET_EDGES, OFFSET_GAIN
from leap_jax.models.pretrained import hub_name
from leap_jax.models.t5 import T5Config
from leap_jax.reading.word_codes import CLASSES, CONCEPT, SENSE, WordClass
from leap_jax.slm.model import Model

Weights = dict[str, torch.Tensor]


def torch_weights(model: Model) -> Weights:
    return {
        name: torch.tensor(np.asarray(x, np.float32))
        for name, x in model.network.parameters.items()
    }


def shift(x: torch.Tensor, by: int, axes: int = 1) -> torch.Tensor:
    return pad(x, (by, -by) * axes)


def dense(weights: Weights, name: str, x: torch.Tensor) -> torch.Tensor:
    return torch.nn.functional.linear(x, weights[f"{name}.kernel"].T, weights.get(f"{name}.bias"))


class Backbone:
    """Adds the starter's open vocabulary and match hints to a transformers model."""

    module: Any

    def __init__(self, model: Model) -> None:
        self.config = model.config.backbone
        self.weights = torch_weights(model)
        self._bias = torch.zeros(())

    def embed(self, ids: torch.Tensor) -> torch.Tensor:
        size = self.config.vocab_size
        rows = torch.where(ids < size, ids, size + ids % self.config.open_classes)
        return self.weights["backbone.embedding.table"][rows]

    def concepts(self, ids: torch.Tensor) -> torch.Tensor:
        has_sense = (ids >= CONCEPT) & (ids % CLASSES != WordClass.NUMBER) & self.config.word_senses
        return torch.where(has_sense, ids - ids % CONCEPT, ids)

    def hinted(self, x: torch.Tensor, ids: torch.Tensor, segments: torch.Tensor) -> torch.Tensor:
        """Also sets the attention bias of the next forward pass."""
        positions = torch.arange(ids.shape[1])
        offset = positions[None] - positions[:, None]
        codes, ids = ids, self.concepts(ids)
        text = (segments > 0)[:, :, None] & (segments > 0)[:, None]
        together = text & (segments[:, :, None] == segments[:, None])
        twin = text & (ids[:, :, None] == ids[:, None]) & (offset != 0)
        left, right = twin & shift(twin, 1, 2), twin & shift(twin, -1, 2)
        matches = [twin, left, right, left & right]
        if self.config.word_senses:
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
        self._bias = (self.weights["backbone.hints.relations"] @ stacked.flatten(2)).unflatten(
            2, twin.shape[1:]
        )
        if self.config.word_senses:
            bands = torch.bucketize(offset, torch.tensor(OFFSET_EDGES), right=True)
            self._bias += (
                together[:, None] * OFFSET_GAIN * self.weights["backbone.hints.offsets"][:, bands]
            )
        return x + torch.stack(found, -1).float() @ self.weights["backbone.hints.features"]

    def _load(self) -> None:
        state = {
            hub_name(name.removeprefix("backbone."), self.config): x.T
            if name.endswith("kernel")
            else x
            for name, x in self.weights.items()
            if name.startswith("backbone.") and not name.startswith("backbone.hints.")
        }
        if (taps := state.get("deberta.encoder.conv.conv.weight")) is not None:
            state["deberta.encoder.conv.conv.weight"] = taps.unflatten(1, (-1, len(taps))).mT
        missing, unexpected = self.module.eval().load_state_dict(state, strict=False)
        if unexpected or any("embed_tokens" not in name for name in missing):
            raise RuntimeError(f"missing {missing}, unexpected {unexpected}")


class TorchT5(Backbone):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        config = self.config
        assert isinstance(config, T5Config)
        settings = transformers.T5Config.from_dict(
            {
                "vocab_size": config.vocab_size + config.open_classes,
                "d_model": config.width,
                "d_kv": config.head_width,
                "d_ff": config.hidden_width,
                "num_layers": config.encoder_layers,
                "num_decoder_layers": config.decoder_layers,
                "num_heads": config.heads,
                "relative_attention_max_distance": config.max_distance,
            }
        )
        self.module = (
            transformers.T5Model if config.decoder_layers else transformers.T5EncoderModel
        )(settings)
        self._load()
        attention = self.module.encoder.block[0].layer[0].SelfAttention
        plain = attention.compute_bias
        attention.compute_bias = lambda *arguments, **keywords: (
            plain(*arguments, **keywords) + self._bias
        )

    def encode(self, ids: torch.Tensor, segments: torch.Tensor) -> torch.Tensor:
        x = self.hinted(self.embed(ids), ids, segments)
        return self.module.encoder(inputs_embeds=x, attention_mask=segments > 0).last_hidden_state


class TorchDeberta(Backbone):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        config = self.config
        assert isinstance(config, DebertaConfig)
        settings = transformers.DebertaV2Config.from_dict(
            {
                "vocab_size": config.vocab_size + config.open_classes,
                "hidden_size": config.width,
                "num_hidden_layers": config.layers,
                "num_attention_heads": config.heads,
                "intermediate_size": config.hidden_width,
                "hidden_act": config.activation,
                "relative_attention": True,
                "position_biased_input": False,
                "share_att_key": True,
                "pos_att_type": list(config.position_terms),
                "position_buckets": config.position_buckets,
                "max_relative_positions": config.max_distance,
                "conv_kernel_size": config.conv_size,
                "conv_act": config.conv_activation,
                "pooler_hidden_size": config.width,
                "num_labels": len(config.labels),
            }
        )
        self.module = transformers.DebertaV2ForSequenceClassification(settings)
        self._load()
        for layer in self.module.deberta.encoder.layer:
            self._add_bias(layer.attention.self)

    def _add_bias(self, attention: Any) -> None:
        plain = attention.disentangled_attention_bias
        attention.disentangled_attention_bias = lambda *arguments: (
            plain(*arguments) + self._bias.flatten(0, 1)
        )

    def classify(
        self, ids: torch.Tensor, segments: torch.Tensor, prompt: torch.Tensor
    ) -> torch.Tensor:
        x, mask = (
            after_first(self.embed(ids), prompt),
            after_first(segments > 0, torch.ones(len(prompt))),
        )
        ids, segments = (after_first(each, torch.zeros(len(prompt))) for each in (ids, segments))
        return self.module(
            inputs_embeds=self.hinted(x, ids, segments), attention_mask=mask.long()
        ).logits


def after_first(x: torch.Tensor, block: torch.Tensor) -> torch.Tensor:
    return torch.cat([x[:, :1], block.to(x.dtype).expand(len(x), *block.shape), x[:, 1:]], 1)
