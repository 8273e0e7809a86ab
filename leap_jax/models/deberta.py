"""DeBERTa-v2 and v3 with a classification head, and BERT and RoBERTa as special cases."""

import dataclasses
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from flax import nnx

from leap_jax.errors import InputError
from leap_jax.models.layers import (
    ACTIVATIONS,
    Dense,
    TokenEmbedding,
    attention_weights,
    insert,
    key_bias,
    merge_heads,
    shift,
    split_heads,
)
from leap_jax.models.matching import make_hints


@dataclasses.dataclass(frozen=True, kw_only=True)
class DebertaConfig:
    vocab_size: int
    width: int
    heads: int
    hidden_width: int
    layers: int
    labels: tuple[str, ...]
    activation: str = "gelu"
    pooler_activation: str = "gelu"
    position_terms: tuple[str, ...] = ("c2p", "p2c")
    position_buckets: int = 256  # 0 for no bucketing
    max_distance: int = 512
    norm_positions: bool = True
    share_keys: bool = True
    absolute_positions: int = 0
    token_types: int = 0
    conv_size: int = 0
    conv_activation: str = "tanh"
    norm_epsilon: float = 1e-7
    family: str = "deberta"  # "bert" and "roberta" have absolute positions only
    first_position: int = 0
    open_classes: int = 0  # these three are for models trained from nothing
    match_hints: bool = False
    word_senses: bool = False  # ids are word codes

    @property
    def span(self) -> int:
        """How many relative positions have an embedding, in each direction."""
        return self.position_buckets or self.max_distance


class Positions(NamedTuple):
    """A layer's projections of the relative-position embeddings, [rows, width] each."""

    keys: jax.Array | None
    queries: jax.Array | None


def _norm(config: DebertaConfig, rngs: nnx.Rngs) -> nnx.LayerNorm:
    return nnx.LayerNorm(config.width, epsilon=config.norm_epsilon, rngs=rngs)


class Layer(nnx.Module):
    def __init__(self, config: DebertaConfig, rngs: nnx.Rngs) -> None:
        width = config.width

        def position_projection(term: str) -> Dense | None:
            separate = term in config.position_terms and not config.share_keys
            return Dense(width, width, rngs) if separate else nnx.data(None)

        self.config = config
        self.query = Dense(width, width, rngs, gain=0.5)
        self.key = Dense(width, width, rngs)
        self.value = Dense(width, width, rngs)
        self.position_key = position_projection("c2p")
        self.position_query = position_projection("p2c")
        self.attention_output = Dense(width, width, rngs, gain=0.4)
        self.attention_norm = _norm(config, rngs)
        self.up = Dense(width, config.hidden_width, rngs)
        self.down = Dense(config.hidden_width, width, rngs, gain=0.4)
        self.output_norm = _norm(config, rngs)

    def project_positions(self, embeddings: jax.Array) -> Positions:
        """This layer's keys and queries for the relative-position `embeddings` [rows, width]."""
        terms = self.config.position_terms
        return Positions(
            (self.position_key or self.key)(embeddings) if "c2p" in terms else None,
            (self.position_query or self.query)(embeddings) if "p2c" in terms else None,
        )

    def __call__(
        self, x: jax.Array, positions: Positions, bias: jax.Array, *, first_only: bool
    ) -> jax.Array:
        """The next states for `x` [batch, length, width]; with `first_only`, of token 0 alone.

        `positions` has a row for each query-minus-key distance, ascending. `bias` is added to the
        attention scores.
        """
        heads, length = self.config.heads, x.shape[1]
        keys, values = split_heads(self.key(x), heads), split_heads(self.value(x), heads)
        if first_only:
            x, bias = x[:, :1], bias[:, :, :1]
        queries = split_heads(self.query(x), heads)
        scores = jnp.einsum("bhqd,bhkd->bhqk", queries, keys)
        if positions.keys is not None:
            table = split_heads(positions.keys[::-1], heads)
            by_distance = jnp.einsum("bhqd,hrd->bhqr", queries, table)
            scores += by_distance[..., length - 1 :] if first_only else _skew(by_distance)
        if positions.queries is not None:
            table = split_heads(positions.queries, heads)
            if first_only:
                scores += (keys * table[:, length - 1 :: -1]).sum(-1)[:, :, None]
            else:
                scores += _skew(jnp.einsum("bhkd,hrd->bhkr", keys, table)).swapaxes(-1, -2)
        scores *= (keys.shape[-1] * (1 + len(self.config.position_terms))) ** -0.5
        attended = merge_heads(attention_weights(scores, bias) @ values)
        x = self.attention_norm(x + self.attention_output(attended))
        return self.output_norm(x + self.down(ACTIVATIONS[self.config.activation](self.up(x))))


def _skew(x: jax.Array) -> jax.Array:
    """out[i, j] = x[i, n - 1 + j - i] for x of [..., n, 2n - 1], without a gather."""
    *batch, n, _ = x.shape
    flat = x.reshape(*batch, -1)[..., n - 1 : n - 1 + n * (2 * n - 2)]
    return flat.reshape(*batch, n, 2 * n - 2)[..., :n]


class Convolution(nnx.Module):
    def __init__(self, config: DebertaConfig, rngs: nnx.Rngs) -> None:
        self.config = config
        self.taps = Dense(config.conv_size * config.width, config.width, rngs, gain=0.5)
        self.norm = _norm(config, rngs)

    def __call__(self, embeddings: jax.Array, residual: jax.Array) -> jax.Array:
        """`residual` plus a convolution over `embeddings`, normed; all [batch, length, width]."""
        reach = self.config.conv_size // 2
        window = [shift(embeddings, by, (1,)) for by in range(reach, -reach - 1, -1)]
        mixed = self.taps(jnp.concatenate(window, -1))
        return self.norm(residual + ACTIVATIONS[self.config.conv_activation](mixed))


class Deberta(nnx.Module):
    def __init__(self, config: DebertaConfig, rngs: nnx.Rngs) -> None:
        absent, width = nnx.data(None), config.width

        def table(rows: int) -> nnx.Param[jax.Array] | None:
            return nnx.Param(jax.random.normal(rngs.params(), (rows, width))) if rows else absent

        self.config = config
        self.embedding = TokenEmbedding(config.vocab_size, config.open_classes, width, rngs)
        self.absolute_positions = table(config.absolute_positions)
        self.token_types = table(config.token_types)
        self.embedding_norm = _norm(config, rngs)
        self.hints = make_hints(config, rngs)
        self.relative_positions = table(2 * config.span * (config.family == "deberta"))
        self.position_norm = _norm(config, rngs) if config.norm_positions else absent
        self.layers = nnx.List([Layer(config, rngs) for _ in range(config.layers)])
        self.convolution = Convolution(config, rngs) if config.conv_size else absent
        self.pooler = Dense(width, width, rngs)
        self.classifier = Dense(width, len(config.labels), rngs, gain=0.3)

    def project_positions(self, rows: np.ndarray | slice = slice(None)) -> list[Positions]:
        """Each layer's projections of these `rows` of the relative-position table.

        They depend on the weights alone, so a frozen model needs them once.
        """
        if self.relative_positions is None:
            return [Positions(None, None)] * len(self.layers)
        embeddings = self.relative_positions[...][rows]
        if self.position_norm is not None:
            embeddings = self.position_norm(embeddings)
        return [layer.project_positions(embeddings) for layer in self.layers]

    def __call__(
        self,
        ids: jax.Array,
        segments: jax.Array,
        *,
        prompt: jax.Array | None = None,
        positions: list[Positions] | None = None,
        embeddings: jax.Array | None = None,
    ) -> jax.Array:
        """Logits [batch, labels] for `ids` [batch, length], whose rows start with [CLS].

        `segments` counts from 1, with 0 for padding. `prompt` [n, width] goes after [CLS].
        `positions`, from `project_positions`, and `embeddings` of the ids are computed if absent.
        """
        x = self.embedding(ids) if embeddings is None else embeddings
        x = self._encode(x, ids, segments, prompt, positions, first_only=True)
        pooled = ACTIVATIONS[self.config.pooler_activation](self.pooler(x[:, 0]))
        return self.classifier(pooled).astype(jnp.float32)

    def states(self, ids: jax.Array, segments: jax.Array, *, prompt: jax.Array | None) -> jax.Array:
        """The last layer's output for each of `ids`, [batch, length, width].

        `segments` and `prompt` are as in a call.
        """
        x = self._encode(self.embedding(ids), ids, segments, prompt, None, first_only=False)
        return jnp.concatenate([x[:, :1], x[:, x.shape[1] - ids.shape[1] + 1 :]], 1)

    def _encode(
        self,
        x: jax.Array,
        ids: jax.Array,
        segments: jax.Array,
        prompt: jax.Array | None,
        positions: list[Positions] | None,
        *,
        first_only: bool,
    ) -> jax.Array:
        mask = segments > 0
        if prompt is not None:
            blank = jnp.zeros(len(prompt))
            x, mask = insert(x, prompt, 1), insert(mask, blank + 1, 1)
            ids, segments = insert(ids, blank, 1), insert(segments, blank, 1)
        bias = key_bias(mask)
        if self.absolute_positions is not None:
            table = self.absolute_positions[...][self.config.first_position :]
            if x.shape[1] > len(table):
                raise InputError(f"this verifier takes {len(table)} tokens at most")
            x += table[: x.shape[1]]
        if self.token_types is not None:
            x += self.token_types[...][(segments > 1) * int(self.config.token_types > 1)]
        if self.hints is not None:
            addend, hinted = self.hints(ids, segments)
            x, bias = x + addend, bias + hinted
        x = embeddings = self.embedding_norm(x) * mask[..., None]
        rows = _position_rows(x.shape[1], self.config)
        if positions is None:
            windows = self.project_positions(rows)
        else:
            windows = jax.tree.map(lambda table: table[rows], positions)
        for index, (layer, window) in enumerate(zip(self.layers, windows, strict=True)):
            convolution = self.convolution if index == 0 else None
            is_last = index == len(windows) - 1 and not convolution
            x = layer(x, window, bias, first_only=first_only and is_last)
            if convolution is not None:
                x = convolution(embeddings, x)
        return x


def _position_rows(length: int, config: DebertaConfig) -> np.ndarray:
    """The embedding row of each query-minus-key distance, ascending."""
    distance = np.arange(1 - length, length)
    if config.position_buckets:
        exact, size = config.position_buckets // 2, np.abs(distance)
        growth = np.log(np.maximum(size, 1) / exact) / np.log((config.max_distance - 1) / exact)
        far = (np.ceil(growth * (exact - 1)) + exact).astype(int)
        distance = np.where(size <= exact, distance, far * np.sign(distance))
    return np.clip(distance + config.span, 0, 2 * config.span - 1)
