"""The reader's and the matcher's networks: encoders over rows packed with several texts."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from flax import nnx

from leap_jax.models.deberta import DebertaConfig, Layer, Positions
from leap_jax.models.layers import MASKED, Dense, absent


@dataclasses.dataclass(frozen=True, kw_only=True)
class EncoderConfig:
    width: int
    heads: int
    hidden_width: int
    layers: int
    positions: int
    features: int  # rows of the table of word-level features
    reach: int = 0  # DeBERTa's farthest relative position; 0 for BERT's absolute positions
    stacked: bool = False  # all layers' parameters lie in the first, as `stack_layers` puts them

    def as_bert(self) -> DebertaConfig:
        return DebertaConfig(
            family="bert",
            vocab_size=0,
            width=self.width,
            heads=self.heads,
            hidden_width=self.hidden_width,
            layers=self.layers,
            labels=(),
            position_terms=("c2p", "p2c") if self.reach else (),
            norm_epsilon=1e-7 if self.reach else 1e-12,
        )


class Rows(NamedTuple):
    embeddings: jax.Array  # [rows, length, width]; looked up on the host, and never trained
    texts: jax.Array  # [rows, length]: which of a row's texts, from 1; 0 for padding
    positions: jax.Array  # [rows, length], within the text
    sides: jax.Array  # [rows, length]: 1 in the second text of a pair
    features: jax.Array  # [rows, length, kinds]; 0 for none


def dropout(x: jax.Array, key: jax.Array | None, rate: float = 0.1) -> jax.Array:
    if key is None:
        return x
    return x * (jax.random.bits(key, x.shape, jnp.uint8) >= round(256 * rate)) / (1 - rate)


def _fold(key: jax.Array | None, number: int) -> jax.Array | None:
    return None if key is None else jax.random.fold_in(key, number)


class Encoder(nnx.Module):
    def __init__(self, config: EncoderConfig, rngs: nnx.Rngs) -> None:
        def table(*rows: int) -> nnx.Param[jax.Array]:
            return nnx.Param(jnp.zeros((*rows, config.width)))

        self.config, bert, span = config, config.as_bert(), 2 * config.reach + 1
        self.absolute_positions = absent() if config.reach else table(config.positions)
        # Each layer's key and query for each distance, learnt as such and not projected anew.
        self.relative_positions = table(config.layers, 2, span) if config.reach else absent()
        self.token_types, self.features = table(2), table(config.features)
        self.embedding_norm = nnx.LayerNorm(config.width, epsilon=bert.norm_epsilon, rngs=rngs)
        count = 1 if config.stacked else config.layers
        self.layers = nnx.List([Layer(bert, rngs) for _ in range(count)])

    def __call__(self, rows: Rows, key: jax.Array | None) -> jax.Array:
        """States [rows, length, width]; a text attends to itself alone. A `key` adds dropout."""
        x = rows.embeddings
        if self.absolute_positions is not None:
            x += self.absolute_positions[...][rows.positions]
        x = self.embedding_norm(x + self.token_types[...][rows.sides])
        table = self.features[...]
        x += jax.nn.one_hot(rows.features, len(table)).sum(2) @ table
        bias = jnp.where(rows.texts[:, :, None] == rows.texts[:, None], 0.0, MASKED)[:, None]
        tables = None if self.relative_positions is None else self.relative_positions[...]
        if self.config.stacked:
            graph, stacked = nnx.split(self.layers[0])

            def step(
                x: jax.Array, own: tuple[nnx.State, jax.Array | None]
            ) -> tuple[jax.Array, None]:
                layer = nnx.merge(graph, own[0])
                return layer(x, self._positions(own[1], x), bias, first_only=False), None

            return jax.lax.scan(step, x, (stacked, tables))[0]
        for index, layer in enumerate(self.layers):
            x = dropout(x, _fold(key, index) if index % 2 == 0 else None)
            positions = self._positions(None if tables is None else tables[index], x)
            x = layer(x, positions, bias, first_only=False)
        return x

    def _positions(self, table: jax.Array | None, x: jax.Array) -> Positions:
        if table is None:
            return Positions(None, None)
        beyond = x.shape[1] - 1 - self.config.reach
        return Positions(*jnp.pad(table, ((0, 0), (beyond, beyond), (0, 0)), mode="edge"))


def stack_layers(parameters: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The parameters of a `stacked` network, which compiles one layer in place of each."""
    stacked: dict[str, np.ndarray] = {}
    depth = count_layers(parameters)
    for name, array in parameters.items():
        if name.startswith("encoder.layers.0."):
            names = (name.replace(".0.", f".{index}.") for index in range(depth))
            stacked[name] = np.stack([parameters[each] for each in names])
        elif not name.startswith("encoder.layers."):
            stacked[name] = array
    return stacked


def count_layers(names: Iterable[str]) -> int:
    return len({name.split(".")[2] for name in names if name.startswith("encoder.layers.")})


class PairClassifier(nnx.Module):
    def __init__(self, config: EncoderConfig, labels: int, rngs: nnx.Rngs) -> None:
        self.encoder = Encoder(config, rngs)
        self.pooler = Dense(2 * config.width, config.width, rngs)
        self.classifier = Dense(config.width, labels, rngs, gain=0.3)

    def __call__(self, rows: Rows, slots: int, key: jax.Array | None = None) -> jax.Array:
        """Logits [rows, slots, labels] for each row's texts."""
        states = self.encoder(rows, key)
        own = rows.texts[:, None] == jnp.arange(1, slots + 1)[:, None]
        first = (own & (rows.positions == 0)[:, None]).astype(states.dtype) @ states
        second = (own & (rows.sides == 1)[:, None]).astype(states.dtype)
        mean = second @ states / jnp.maximum(second.sum(-1, keepdims=True), 1)
        pooled = jax.nn.gelu(self.pooler(jnp.concatenate([first, mean], -1)))
        return self.classifier(dropout(pooled, _fold(key, 99)))


class Trail(NamedTuple):
    """What a pointer has done before each of its steps; all are [rows, steps, ...]."""

    previous: jax.Array  # the last action: a fixed token, or their number plus a position
    last: jax.Array  # the position last copied, or the text's first
    following: jax.Array  # the position of the word after that
    used: jax.Array  # [rows, steps, length]: the positions copied so far
    words: jax.Array  # [rows, steps, length]: the first position of each of the text's words


class Pointer(nnx.Module):
    """A GRU that writes a fixed token or points at a word, step by step."""

    def __init__(self, config: EncoderConfig, fixed: int, width: int, rngs: nnx.Rngs) -> None:
        self.encoder = Encoder(config, rngs)
        self.memory = Dense(config.width, width, rngs)
        self.memory_norm = nnx.LayerNorm(width, rngs=rngs)
        self.keys = Dense(width, width, rngs, gain=0.5)
        self.tokens = nnx.Param(jax.random.normal(rngs.params(), (fixed + 1, width)))
        self.inputs = Dense(4 * width, width, rngs)
        self.gates = Dense(width, 3 * width, rngs)
        self.recurrence = Dense(width, 3 * width, rngs, gain=0.7)
        self.glance = Dense(width, width, rngs, gain=0.5)
        self.mix = Dense(4 * width, width, rngs)
        self.query = Dense(width, width, rngs, gain=0.5)
        self.hints = Dense(width, 8, rngs, gain=0.5)
        self.fixed = Dense(width, fixed, rngs)

    def remember(self, rows: Rows, key: jax.Array | None = None) -> tuple[jax.Array, jax.Array]:
        """What the steps read of the text: a value and a key for each position."""
        values = self.memory_norm(self.memory(dropout(self.encoder(rows, key), _fold(key, 98))))
        return values, self.keys(values)

    def perceive(self, values: jax.Array, trail: Trail) -> tuple[jax.Array, jax.Array]:
        """Each step's input, and the state of the word that follows the last one copied."""
        length, fixed = values.shape[1], len(self.tokens[...]) - 1
        left = (trail.words & ~trail.used).astype(values.dtype)
        token = jax.nn.one_hot(jnp.minimum(trail.previous, fixed), fixed + 1) @ self.tokens[...]
        last = jax.nn.one_hot(trail.last, length) @ values
        following = jax.nn.one_hot(trail.following, length) @ values
        rest = left @ values / jnp.sqrt(1 + left.sum(-1, keepdims=True))
        return jnp.tanh(self.inputs(jnp.concatenate([token, last, following, rest], -1))), following

    def advance(self, state: jax.Array, gates: jax.Array) -> jax.Array:
        reset, keep, fresh = jnp.split(gates, 3, -1)
        old_reset, old_keep, old = jnp.split(self.recurrence(state), 3, -1)
        keep = jax.nn.sigmoid(keep + old_keep)
        return keep * state + (1 - keep) * jnp.tanh(fresh + jax.nn.sigmoid(reset + old_reset) * old)

    def logits(
        self,
        memory: tuple[jax.Array, jax.Array],
        trail: Trail,
        state: jax.Array,
        perceived: tuple[jax.Array, jax.Array],
        key: jax.Array | None = None,
    ) -> jax.Array:
        """[rows, steps, fixed + length]: the fixed tokens, then the positions."""
        values, keys = memory
        place, scale = jnp.arange(values.shape[1]), values.shape[-1] ** -0.5
        barred = jnp.where(trail.words, 0.0, MASKED)
        looks = scale * self.glance(state) @ keys.swapaxes(1, 2) + barred - 2.0 * trail.used
        seen = jnp.concatenate([state, jax.nn.softmax(looks) @ values, *perceived], -1)
        hidden = dropout(jax.nn.gelu(self.mix(seen)) + state, _fold(key, 97))
        ahead, left = place > trail.last[..., None], trail.words & ~trail.used
        cues = (
            place == trail.following[..., None],
            trail.used,
            ahead,
            place == jnp.argmax(left, -1)[..., None],
            place == jnp.argmax(left & ahead, -1)[..., None],
            jnp.log1p(jnp.abs(place - trail.last[..., None])) / 2,
            place == trail.last[..., None],
            jnp.roll(trail.used, 1, -1),
        )
        weights = 3 * self.hints(hidden)
        pointed = scale * self.query(hidden) @ keys.swapaxes(1, 2) + barred
        for index, cue in enumerate(cues):
            pointed += weights[..., index, None] * cue
        return jnp.concatenate([self.fixed(hidden), pointed], -1)

    def __call__(
        self, rows: Rows, trail: Trail, starts: jax.Array, key: jax.Array | None = None
    ) -> jax.Array:
        """Logits of every step of known trails, laid end to end; `starts` marks their first."""
        memory = self.remember(rows, key)
        perceived = self.perceive(memory[0], trail)

        def step(state: jax.Array, given: tuple[jax.Array, ...]) -> tuple[jax.Array, jax.Array]:
            state = self.advance(state * ~given[1][:, None], given[0])
            return state, state

        gates = self.gates(dropout(perceived[0], _fold(key, 96))).swapaxes(0, 1)
        _, states = jax.lax.scan(step, jnp.zeros_like(perceived[0][:, 0]), (gates, starts.T))
        return self.logits(memory, trail, states.swapaxes(0, 1), perceived, key)


class Written(NamedTuple):
    actions: jax.Array  # [rows, slots, steps]; 0, which ends a text, after its end
    chances: jax.Array  # of each action, or of any other that writes the same word


def write(
    pointer: Pointer, rows: Rows, spellings: jax.Array, grammar: jax.Array, slots: int, steps: int
) -> Written:
    """Greedy decoding of each row's texts, held to `grammar`.

    Args:
        pointer: The network.
        rows: The packed texts.
        spellings: [rows, length]. At a word's first position, a number that equal words share,
            which is the fixed token's if there is one; -1 elsewhere.
        grammar: [states, marks + 1], the state after each mark or any word; -1 where barred.
        slots: The most texts in a row.
        steps: The most actions for a text.
    """
    memory = pointer.remember(rows)
    count, length = rows.texts.shape
    fixed, place = len(pointer.tokens[...]) - 1, jnp.arange(length)
    own = rows.texts[:, None] == jnp.arange(1, slots + 1)[:, None]
    words = own & (spellings >= 0)[:, None]
    kinds = jnp.minimum(jnp.arange(fixed + length), grammar.shape[1] - 1)
    spelt = jnp.concatenate([jnp.tile(jnp.arange(fixed), (count, 1)), spellings], 1)[:, None]
    final = length - 1 - jnp.argmax(own[..., ::-1], -1)

    class Loop(NamedTuple):
        time: jax.Array
        done: jax.Array
        previous: jax.Array
        last: jax.Array
        used: jax.Array
        state: jax.Array
        syntax: jax.Array
        written: Written

    def step(loop: Loop) -> Loop:
        later = words & (place > loop.last[..., None])
        following = jnp.where(later.any(-1), jnp.argmax(later, -1), final)
        trail = Trail(loop.previous, loop.last, following, loop.used, words)
        perceived = pointer.perceive(memory[0], trail)
        state = pointer.advance(loop.state, pointer.gates(perceived[0]))
        chances = jax.nn.softmax(pointer.logits(memory, trail, state, perceived))
        moves = grammar[loop.syntax][..., kinds]
        action = jnp.where(loop.done, 0, jnp.argmax(jnp.where(moves >= 0, chances, -1), -1))
        chosen = action[..., None] == jnp.arange(fixed + length)
        alike = spelt == (spelt * chosen).sum(-1, keepdims=True)
        chance = jnp.where(loop.done, 1.0, (chances * alike).sum(-1))
        written = Written(
            loop.written.actions.at[..., loop.time].set(action),
            loop.written.chances.at[..., loop.time].set(chance),
        )
        last = jnp.where(action >= fixed, action - fixed, loop.last)
        used, syntax = loop.used | chosen[..., fixed:], (moves * chosen).sum(-1)
        return Loop(loop.time + 1, action == 0, action, last, used, state, syntax, written)

    zeros = jnp.zeros((count, slots), jnp.int32)
    start = Loop(
        time=jnp.int32(0),
        done=~own.any(-1),
        previous=zeros,
        last=jnp.argmax(own, -1),
        used=jnp.zeros_like(words),
        state=jnp.zeros((count, slots, memory[0].shape[-1])),
        syntax=zeros,
        written=Written(
            jnp.zeros((count, slots, steps), jnp.int32), jnp.ones((count, slots, steps))
        ),
    )
    return jax.lax.while_loop(
        lambda loop: (loop.time < steps) & ~loop.done.all(), step, start
    ).written
