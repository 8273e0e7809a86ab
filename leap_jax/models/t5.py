"""T5, in the original and the v1.1/Flan layout."""

import dataclasses
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from flax import nnx

from leap_jax.models.layers import (
    ACTIVATIONS,
    MASKED,
    Dense,
    TokenEmbedding,
    absent,
    attention_weights,
    insert,
    key_bias,
    merge_heads,
    split_heads,
    weights_first,
)
from leap_jax.models.matching import make_hints


@dataclasses.dataclass(frozen=True, kw_only=True)
class T5Config:
    vocab_size: int
    width: int
    heads: int
    head_width: int
    hidden_width: int
    encoder_layers: int
    decoder_layers: int
    activation: str = "relu"
    gated: bool = False
    tied_output: bool = True
    scale_output: bool = True
    position_buckets: int = 32
    max_distance: int = 128
    norm_epsilon: float = 1e-6
    start_id: int = 0
    open_classes: int = 0  # these three are for models trained from nothing
    match_hints: bool = False
    word_senses: bool = False  # ids are word codes


class KeyValues(NamedTuple):
    keys: jax.Array  # [batch, heads, length, head width]
    values: jax.Array


class Encoded(NamedTuple):
    states: jax.Array  # [batch, length, width], prompt first
    mask: jax.Array  # [batch, length]


class RMSNorm(nnx.Module):
    def __init__(self, config: T5Config) -> None:
        self.scale = nnx.Param(jnp.ones(config.width))
        self.epsilon = config.norm_epsilon

    def __call__(self, x: jax.Array) -> jax.Array:
        """`x` [..., width] over its root mean square, times the learnt scale."""
        wide = x.astype(jnp.float32)
        normed = wide * jax.lax.rsqrt(jnp.mean(wide * wide, -1, keepdims=True) + self.epsilon)
        return normed.astype(x.dtype) * self.scale[...]


class Attention(nnx.Module):
    def __init__(self, config: T5Config, rngs: nnx.Rngs) -> None:
        inner = config.heads * config.head_width
        self.heads = config.heads
        self.norm = RMSNorm(config)
        self.q = Dense(config.width, inner, rngs, bias=False, gain=0.5 * config.head_width**-0.5)
        self.k = Dense(config.width, inner, rngs, bias=False)
        self.v = Dense(config.width, inner, rngs, bias=False)
        self.o = Dense(inner, config.width, rngs, bias=False, gain=0.5)

    def key_values(self, x: jax.Array) -> KeyValues:
        """The keys and values of `x` [batch, length, width], split into heads."""
        return KeyValues(split_heads(self.k(x), self.heads), split_heads(self.v(x), self.heads))

    def __call__(self, x: jax.Array, memory: KeyValues, bias: jax.Array) -> jax.Array:
        """What `x` [batch, queries, width] reads from `memory`, with `bias` on the scores."""
        scores = jnp.einsum("bhqd,bhkd->bhqk", split_heads(self.q(x), self.heads), memory.keys)
        return self.o(merge_heads(attention_weights(scores, bias) @ memory.values))

    def attend_unprojected(self, x: jax.Array, states: jax.Array, bias: jax.Array) -> jax.Array:
        """What `x` reads from `states` [batch, length, width], with `bias` on the scores.

        It equals a call, and is cheaper for a few queries: it projects them instead of `states`.
        """
        keys, values = (
            p.kernel[...].reshape(x.shape[-1], self.heads, -1) for p in (self.k, self.v)
        )
        queries = jnp.einsum("bhqd,whd->bhqw", split_heads(self.q(x), self.heads), keys)
        weights = attention_weights(jnp.einsum("bhqw,bkw->bhqk", queries, states), bias)
        mixed = jnp.einsum("bhqk,bkw->bhqw", weights, states)
        return self.o(merge_heads(jnp.einsum("bhqw,whd->bhqd", mixed, values)))


class FeedForward(nnx.Module):
    def __init__(self, config: T5Config, rngs: nnx.Rngs) -> None:
        shape = (config.width, config.hidden_width)
        self.activation = config.activation
        self.norm = RMSNorm(config)
        self.up = Dense(*shape, rngs, bias=False)
        self.gated = Dense(*shape, rngs, bias=False) if config.gated else nnx.data(None)
        self.down = Dense(*shape[::-1], rngs, bias=False, gain=0.5)

    def __call__(self, x: jax.Array) -> jax.Array:
        """What the block adds to `x` [..., width]."""
        x = self.norm(x)
        hidden = ACTIVATIONS[self.activation](self.up(x))
        return self.down(hidden if self.gated is None else hidden * self.gated(x))


class Block(nnx.Module):
    def __init__(self, config: T5Config, rngs: nnx.Rngs, *, decoder: bool) -> None:
        self.attention = Attention(config, rngs)
        self.cross_attention: Attention = Attention(config, rngs) if decoder else absent()
        self.feed_forward = FeedForward(config, rngs)


class Stack(nnx.Module):
    def __init__(self, config: T5Config, rngs: nnx.Rngs, *, decoder: bool) -> None:
        count = config.decoder_layers if decoder else config.encoder_layers
        self.config = config
        self.causal = decoder
        self.blocks = nnx.List([Block(config, rngs, decoder=decoder) for _ in range(count)])
        self.position_bias = nnx.Param(jnp.zeros((config.position_buckets, config.heads)))
        self.norm = RMSNorm(config)

    def bias(self, length: int) -> jax.Array:
        """The position bias among `length` tokens, [heads, query, key]; causal in a decoder."""
        offset = np.arange(length)[None, :] - np.arange(length)[:, None]
        buckets = _position_buckets(np.arange(1 - length, length), self.config, self.causal)
        by_offset = self.position_bias[...].astype(jnp.float32)[buckets].T
        index = jnp.arange(length)
        bias = by_offset[:, index[None, :] - index[:, None] + length - 1]
        return jnp.where(offset > 0, MASKED, bias) if self.causal else bias


def _position_buckets(offset: np.ndarray, config: T5Config, causal: bool) -> np.ndarray:
    count = config.position_buckets if causal else config.position_buckets // 2
    distance = np.maximum(-offset, 0) if causal else np.abs(offset)
    exact = count // 2
    growth = np.log(np.maximum(distance, 1) / exact) / np.log(config.max_distance / exact)
    far = np.minimum(exact + (growth * (count - exact) + 1e-6).astype(int), count - 1)
    return np.where(distance < exact, distance, far) + (0 if causal else (offset > 0) * count)


class T5(nnx.Module):
    """With `decoder_layers=0` it is an encoder alone."""

    def __init__(self, config: T5Config, rngs: nnx.Rngs) -> None:
        self.config = config
        self.few_rows = False
        self.embedding = TokenEmbedding(config.vocab_size, config.open_classes, config.width, rngs)
        self.hints = make_hints(config, rngs)
        self.encoder = Stack(config, rngs, decoder=False)
        self.decoder: Stack = (
            Stack(config, rngs, decoder=True) if config.decoder_layers else absent()
        )
        self.output: Dense | None = (
            absent()
            if config.tied_output
            else Dense(config.width, config.vocab_size, rngs, bias=False)
        )

    def prepare_for_cpu_decoding(self) -> None:
        """Transposes the decoder's kernels. Afterwards `decode` needs its `cross` argument."""
        self.few_rows = True
        for part in filter(None, (self.decoder, self.output)):
            for _, module in nnx.iter_modules(part):
                if isinstance(module, Dense):
                    module.transpose()

    def encode(
        self,
        ids: jax.Array,
        segments: jax.Array,
        *,
        prompt: jax.Array | None = None,
        embeddings: jax.Array | None = None,
    ) -> Encoded:
        """The states and mask for `ids` [batch, length], after those of `prompt` [n, width].

        `segments` numbers each token's sentence from 1, with 0 for padding. `embeddings` stand in
        for those of the ids.
        """
        x = self.embedding(ids) if embeddings is None else embeddings
        mask = segments > 0
        if prompt is not None:
            blank = jnp.zeros(len(prompt))
            x, mask = insert(x, prompt, 0), insert(mask, blank + 1, 0)
            ids, segments = insert(ids, blank, 0), insert(segments, blank, 0)
        bias = self.encoder.bias(x.shape[1]) + key_bias(mask)
        if self.hints is not None:
            addend, hinted = self.hints(ids, segments)
            x, bias = x + addend, bias + hinted
        for block in self.encoder.blocks:
            normed = block.attention.norm(x)
            x += block.attention(normed, block.attention.key_values(normed), bias)
            x += block.feed_forward(x)
        return Encoded(self.encoder.norm(x), mask)

    def decoder_prefix(self, batch: int, prompt: jax.Array | None) -> jax.Array:
        """The start token and then the prompt, [batch, length, width]."""
        start = self.embedding(jnp.full((batch, 1), self.config.start_id))
        return start if prompt is None else insert(start, prompt, 1)

    def cross_key_values(self, encoded: Encoded) -> list[KeyValues]:
        """Each decoder block's keys and values of the `encoded` input, for `decode`."""
        return [block.cross_attention.key_values(encoded.states) for block in self.decoder.blocks]

    def empty_cache(self, batch: int, length: int) -> list[KeyValues]:
        """Zeroed keys and values of each decoder block, for `batch` rows of `length` tokens."""
        shape = (batch, self.config.heads, length, self.config.head_width)
        zeros = jnp.zeros(shape, self.embedding.table.dtype)
        return [KeyValues(zeros, zeros) for _ in self.decoder.blocks]

    def decode(
        self,
        x: jax.Array,
        encoded: Encoded,
        *,
        cross: list[KeyValues] | None = None,
        cache: list[KeyValues] | None = None,
        position: jax.Array | int = 0,
    ) -> tuple[jax.Array, list[KeyValues]]:
        """Runs the embeddings `x`, which start at `position`; returns states and the new cache.

        `x` may hold several consecutive rows (beams) for each encoded row. Leave `cross` out only
        for a handful of positions.
        """
        length = x.shape[1]
        bias = self.decoder.bias(length if cache is None else cache[0].keys.shape[2])
        bias = jax.lax.dynamic_slice_in_dim(bias, position, length, axis=1)
        cross_bias = key_bias(encoded.mask)
        updated = []
        for index, block in enumerate(self.decoder.blocks):
            normed = block.attention.norm(x)
            memory = block.attention.key_values(normed)
            if cache is not None:
                memory = jax.tree.map(
                    lambda old, new: jax.lax.dynamic_update_slice_in_dim(old, new, position, 2),
                    cache[index],
                    memory,
                )
            updated.append(memory)
            x += block.attention(normed, memory, bias)
            attention = block.cross_attention
            queries = attention.norm(x).reshape(len(encoded.states), -1, x.shape[-1])
            if cross is None:
                x += attention.attend_unprojected(queries, encoded.states, cross_bias).reshape(
                    x.shape
                )
            else:
                x += attention(queries, cross[index], cross_bias).reshape(x.shape)
            x += block.feed_forward(x)
        return self.decoder.norm(x), updated

    def logits(self, states: jax.Array) -> jax.Array:
        """The decoder's `states` [..., width] to float32 logits [..., vocabulary]."""
        if self.config.scale_output:
            states = states * self.config.width**-0.5
        if self.output is not None:
            return self.output(states).astype(jnp.float32)
        table = self.embedding.table[...][: self.config.vocab_size]
        rows = states.reshape(-1, states.shape[-1])
        logits = (
            weights_first(table, rows) if self.few_rows else jnp.einsum("rw,vw->rv", rows, table)
        )
        return logits.reshape(*states.shape[:-1], -1).astype(jnp.float32)
