"""The reader and the matcher in PyTorch: a text to a row, in batches of like length."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import torch
from torch.nn.functional import gelu

from experiments.bench.torch_backbones import key_bias
from experiments.bench.torch_layers import (
    BertLayer,
    Setup,
    Weights,
    as_tensors,
    layer_norm,
    linear,
    norm_of,
)
from leap_jax.models._clause_networks import EncoderConfig, Rows, count_layers
from leap_jax.models.layers import MASKED
from leap_jax.reading import _actions
from leap_jax.reading._words import Word, split
from leap_jax.slm import _matcher, _reader
from leap_jax.slm._packing import Encoded, Vocabulary
from leap_jax.slm._reading_weights import ReadingWeights, StoredModels
from leap_jax.slm.batching import Runner

_BATCH_PIECES = 512


def like_lengths(sizes: dict[int, int], pieces: int) -> Iterator[list[int]]:
    """Batches of the keys of `sizes`, shortest first, each within `pieces` once it is padded."""
    batch: list[int] = []
    for index in sorted(sizes, key=sizes.__getitem__):
        if batch and (len(batch) + 1) * sizes[index] > pieces:
            yield batch
            batch = []
        batch.append(index)
    yield from [batch] * bool(batch)


def padded(vocabulary: Vocabulary, texts: Sequence[Encoded]) -> Rows:
    """The last of `texts` must be the longest."""
    return vocabulary.rows([[text] for text in texts], len(texts[-1].ids))


class TorchEncoder:
    def __init__(self, weights: Weights, config: EncoderConfig, setup: Setup) -> None:
        self._weights, self._bert, self._reach = weights, config.as_bert(), config.reach
        depth = count_layers(weights)
        self._layers = [
            BertLayer(weights, f"encoder.layers.{index}", self._bert, setup).apply
            for index in range(depth)
        ]
        if self._reach:
            tables = weights["encoder.relative_positions"].unflatten(-1, (config.heads, -1))
            self._tables = tables.permute(0, 1, 3, 4, 2).contiguous()

    def __call__(self, rows: Rows) -> torch.Tensor:
        x, texts, positions, sides, features = map(torch.as_tensor, rows)
        weights = self._weights
        if not self._reach:
            x = x + weights["encoder.absolute_positions"][positions]
        x = x + weights["encoder.token_types"][sides]
        x = layer_norm(norm_of(weights, "encoder.embedding_norm"), x, self._bert.norm_epsilon)
        x, bias = x + weights["encoder.features"][features].sum(2), key_bias(texts > 0)
        bias = bias.expand(-1, self._bert.heads, x.shape[1], -1)
        unused = max(0, self._reach + 1 - x.shape[1])  # distances that no row has
        window = slice(unused, 2 * self._reach + 1 - unused)
        for index, layer in enumerate(self._layers):
            x = layer(x, bias, self._tables[index, ..., window] if self._reach else None)
        return x


class _Network:
    def __init__(self, stored: "TorchStoredModels", role: str, setup: Setup) -> None:
        self._weights = weights = as_tensors(stored._weights.parameters(role))
        self._vocabulary = stored._vocabulary
        self._encoder = TorchEncoder(weights, stored._weights.encoder, setup)
        self._layer = functools.cache(lambda name: setup.dense(weights, name))

    def _dense(self, name: str, x: torch.Tensor) -> torch.Tensor:
        return linear(self._layer(name), x)


class TorchMatcher(_Network):
    @torch.inference_mode()
    def logits(self, pairs: Sequence[tuple[str, str]]) -> np.ndarray:
        encoded = [_matcher.encode(self._vocabulary, *pair) for pair in pairs]
        sizes = {n: len(e.ids) for n, e in enumerate(encoded) if len(e.ids) <= _matcher.LONG_ROW}
        logits = np.tile(np.array([-50, -50, 0], np.float32), (len(pairs), 1))
        for batch in like_lengths(sizes, _BATCH_PIECES):
            rows = padded(self._vocabulary, [encoded[index] for index in batch])
            states, second = self._encoder(rows), torch.as_tensor(rows.sides).float()[:, None]
            mean = (second @ states / second.sum(-1, keepdim=True))[:, 0]
            pooled = self._dense("pooler", torch.cat([states[:, 0], mean], -1))
            logits[batch] = self._dense("classifier", gelu(pooled, approximate="tanh")).cpu()
        return logits


def _cued(
    weights: torch.Tensor,
    words: torch.Tensor,
    used: torch.Tensor,
    last: torch.Tensor,
    following: torch.Tensor,
) -> torch.Tensor:
    """What the trail adds to each position's logit, with `weights` [rows, 8]."""
    place = torch.arange(words.shape[1])
    ahead, left = place > last, words & ~used
    cues = (
        place == following,
        used,
        ahead,
        place == left.int().argmax(-1, keepdim=True),
        place == (left & ahead).int().argmax(-1, keepdim=True),
        (place - last).abs().log1p() / 2,
        place == last,
        used.roll(1, -1),
    )
    return 3 * (torch.stack([cue.float() for cue in cues], -1) * weights[:, None]).sum(-1)


def _advance(state: torch.Tensor, gates: torch.Tensor, own: torch.Tensor) -> torch.Tensor:
    (reset, keep, fresh), (old_reset, old_keep, old) = gates.chunk(3, -1), own.chunk(3, -1)
    keep = (keep + old_keep).sigmoid()
    return keep * state + (1 - keep) * (fresh + (reset + old_reset).sigmoid() * old).tanh()


class TorchReader(_Network):
    def __init__(self, stored: "TorchStoredModels", role: str, setup: Setup) -> None:
        super().__init__(stored, role, setup)
        self._grammar = torch.as_tensor(np.asarray(_actions.grammar())).long()
        self._cued: Callable[..., torch.Tensor] = setup.prepare(_cued)

    @torch.inference_mode()
    def read(self, sentences: Sequence[str]) -> list[tuple[str | None, float]]:
        words = [split(sentence) for sentence in sentences]
        encoded = [_reader.encode(self._vocabulary, each) for each in words]
        sizes = {n: len(e.ids) for n, e in enumerate(encoded) if 2 < len(e.ids) <= _reader.LONG_ROW}
        readings: list[tuple[str | None, float]] = [(None, 0.0)] * len(sentences)
        fixed = len(_actions.FIXED)
        for batch in like_lengths(sizes, 2 * _BATCH_PIECES):
            rows = padded(self._vocabulary, [encoded[index] for index in batch])
            spellings = np.full(rows.texts.shape, -1)
            for index, spelt in zip(batch, spellings, strict=True):
                spelt[encoded[index].starts] = _spelling(words[index])
            written = self._write(rows, torch.as_tensor(spellings))
            for index, (actions, chance) in zip(batch, written, strict=True):
                copies = {fixed + at: fixed + n for n, at in enumerate(encoded[index].starts)}
                if actions[-1] == _actions.END:
                    own = [copies.get(action, action) for action in actions]
                    readings[index] = _actions.to_reading(words[index], own), chance
        return readings

    def _write(self, rows: Rows, spellings: torch.Tensor) -> list[tuple[list[int], float]]:
        """Each row's actions, and the least of their chances. A row that ends leaves the batch."""
        dense, tokens = self._dense, self._weights["tokens"]
        values = dense("memory", self._encoder(rows))
        values = layer_norm(norm_of(self._weights, "memory_norm"), values, 1e-6)
        keys = dense("keys", values) * values.shape[-1] ** -0.5
        (count, length), fixed = spellings.shape, len(tokens) - 1
        place, words = torch.arange(length), spellings >= 0
        kinds = torch.arange(fixed + length).clamp(max=self._grammar.shape[1] - 1)
        grammar = self._grammar[:, kinds]
        spelt = torch.cat([torch.arange(fixed).expand(count, -1), spellings], 1)
        final = torch.as_tensor(rows.texts).sum(-1, keepdim=True) - 1
        action = last = syntax = torch.zeros(count, 1, dtype=torch.long)
        used, state = torch.zeros_like(words), torch.zeros_like(values[:, 0])
        alive, written, least = torch.arange(count), [list[int]() for _ in words], [1.0] * count
        for _ in range(2 * (_reader.ROW if length <= _reader.ROW else _reader.LONG_ROW)):
            here, left = torch.arange(len(alive))[:, None], (words & ~used).float()[:, None]
            following = torch.where(words & (place > last), place, final).amin(-1, keepdim=True)
            rest = (left @ values / (1 + left.sum(-1, keepdim=True)).sqrt())[:, 0]
            ahead = values[here, following][:, 0]
            seen = [tokens[action[:, 0].clamp(max=fixed)], values[here, last][:, 0], ahead, rest]
            given = dense("inputs", torch.cat(seen, -1)).tanh()
            state = _advance(state, dense("gates", given), dense("recurrence", state))
            barred = torch.where(words, 0.0, MASKED)
            looks = (dense("glance", state)[:, None] @ keys.mT)[:, 0] + barred - 2.0 * used
            glimpse = (looks.softmax(-1)[:, None] @ values)[:, 0]
            mixed = dense("mix", torch.cat([state, glimpse, given, ahead], -1))
            hidden = gelu(mixed, approximate="tanh") + state
            pointed = (dense("query", hidden)[:, None] @ keys.mT)[:, 0] + barred
            pointed += self._cued(dense("hints", hidden), words, used, last, following)
            chances = torch.cat([dense("fixed", hidden), pointed], -1).softmax(-1)
            moves = grammar[syntax[:, 0]]
            action = torch.where(moves >= 0, chances, -1).argmax(-1, keepdim=True)
            chance = (chances * (spelt == spelt.gather(1, action))).sum(-1)
            last = torch.where(action >= fixed, action - fixed, last)
            used, syntax = used | (place == action - fixed), moves.gather(1, action)
            chosen = action[:, 0].tolist()
            for row, own, share in zip(alive.tolist(), chosen, chance.tolist(), strict=True):
                written[row].append(own)
                least[row] = min(least[row], share)
            if _actions.END in chosen:
                (kept,) = (action[:, 0] != _actions.END).nonzero(as_tuple=True)
                if not len(kept):
                    break
                values, keys, words, spelt, final, alive = (
                    x[kept] for x in (values, keys, words, spelt, final, alive)
                )
                action, last, syntax, used, state = (
                    x[kept] for x in (action, last, syntax, used, state)
                )
        return list(zip(written, least, strict=True))


def _spelling(words: Sequence[Word]) -> list[int]:
    numbers = {word.lower(): index for index, word in enumerate(_actions.FIXED)}
    return [numbers.setdefault(word.text.lower(), len(numbers)) for word in words]


class TorchStoredModels(StoredModels):
    """Our vocabulary and scales, with PyTorch doing the arithmetic."""

    def __init__(self, weights: ReadingWeights, setup: Setup) -> None:
        super().__init__(weights, Runner())
        self._setup = setup

    @functools.cached_property
    def _reader(self) -> Any:
        return TorchReader(self, "reader", self._setup)

    @functools.cached_property
    def _matcher(self) -> Any:
        return TorchMatcher(self, "matcher", self._setup)
