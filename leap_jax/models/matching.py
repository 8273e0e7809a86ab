"""Tells an encoder which tokens repeat; a small model does not discover that by itself."""

from typing import Protocol

import jax
import jax.numpy as jnp
import numpy as np
from flax import nnx

from leap_jax.models.layers import shift
from leap_jax.reading.word_codes import CLASSES, CONCEPT, SENSE, WordClass

# Columns: twin, twin after the same token, twin before the same token, same segment,
# previous token, next token, distance within the segment. Heads start as these kinds.
_HEAD_PATTERNS = np.array(
    [
        [5, 1, 1, -1, 0, 0, 0],
        [0, 0, 0, 1, 4, 0, -2],
        [0, 0, 0, 1, 0, 4, -2],
        [0, 0, 0, 4, 0, 0, -2],
        [3, 2, 2, -2, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0],
    ],
    np.float32,
)
_SEGMENTS = 3


class MatchHints(nnx.Module):
    def __init__(self, width: int, heads: int, rngs: nnx.Rngs) -> None:
        self.features = nnx.Param(0.5 * jax.random.normal(rngs.params(), (5 + _SEGMENTS, width)))
        self.relations = nnx.Param(jnp.asarray(np.resize(_HEAD_PATTERNS, (heads, 7))))

    def __call__(self, ids: jax.Array, segments: jax.Array) -> tuple[jax.Array, jax.Array]:
        """Takes `ids` and `segments` [batch, length], with segment 0 for what is not text.

        Returns an addend for the embeddings and a [batch, heads, length, length] attention bias.
        """
        positions = np.arange(ids.shape[1])
        offset = positions[None, :] - positions[:, None]
        text = (segments > 0)[:, :, None] & (segments > 0)[:, None, :]
        together = text & (segments[:, :, None] == segments[:, None, :])
        twin = text & (ids[:, :, None] == ids[:, None, :]) & (offset != 0)
        left = twin & shift(twin, 1, (1, 2))
        right = twin & shift(twin, -1, (1, 2))
        found = [(kind & ~together).any(-1) for kind in (twin, left, right, left & right)]
        found.append((twin & together).any(-1))
        found += [jnp.minimum(segments, _SEGMENTS) == n + 1 for n in range(_SEGMENTS)]
        addend = jnp.stack(found, -1).astype(self.features.dtype) @ self.features[...]
        distance = together * (np.abs(offset) / 8).astype(np.float32)
        kinds = (twin, left, right, together, offset[None] == -1, offset[None] == 1, distance)
        weights = self.relations[...].astype(jnp.float32)
        bias = sum(kind[:, None] * weights[:, n, None, None] for n, kind in enumerate(kinds))
        return addend, jnp.asarray(bias)


# As above, and then: opposite word, greater number, smaller number.
_SENSE_HEAD_PATTERNS = np.array(
    [
        [5, 1, 1, -2, 0, 0, 0, 0, 5, 5],
        [0, 0, 0, 2, 3, 0, -4, 0, 0, 0],
        [0, 0, 0, 2, 0, 3, -4, 0, 0, 0],
        [0, 0, 0, 2, 0, 0, -1, 0, 0, 0],
        [3, 2, 2, -2, 0, 0, 0, 0, 3, 3],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
    ],
    np.float32,
)
OFFSET_EDGES = (-12, -7, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 8, 13)
OFFSET_GAIN = 4  # so that word order is learnt as quickly as the rest


def concepts(ids: jax.Array) -> jax.Array:
    """The word codes `ids` to values that synonyms and opposites share; 0 stays 0."""
    return jnp.where(_has_sense(ids), ids - ids % CONCEPT, ids)


def _has_sense(ids: jax.Array) -> jax.Array:
    return (ids >= CONCEPT) & (ids % CLASSES != WordClass.NUMBER)


class SenseHints(nnx.Module):
    """`MatchHints` for word codes: it also sees synonyms, opposites and the order of numbers."""

    def __init__(self, width: int, heads: int, rngs: nnx.Rngs) -> None:
        self.features = nnx.Param(0.5 * jax.random.normal(rngs.params(), (19 + _SEGMENTS, width)))
        self.relations = nnx.Param(jnp.asarray(np.resize(_SENSE_HEAD_PATTERNS, (heads, 10))))
        self.offsets = nnx.Param(jnp.zeros((heads, len(OFFSET_EDGES) + 1)))

    def __call__(self, ids: jax.Array, segments: jax.Array) -> tuple[jax.Array, jax.Array]:
        """An addend and an attention bias for `ids` and `segments`, as `MatchHints` gives."""

        def pairs(x: jax.Array) -> tuple[jax.Array, jax.Array]:
            return x[:, :, None], x[:, None, :]

        positions = np.arange(ids.shape[1])
        offset = positions[None, :] - positions[:, None]
        text = jnp.logical_and(*pairs(segments > 0))
        together = text & jnp.equal(*pairs(segments))
        twin = text & jnp.equal(*pairs(concepts(ids))) & (offset != 0)
        left, right = twin & shift(twin, 1, (1, 2)), twin & shift(twin, -1, (1, 2))
        opposite = twin & jnp.not_equal(*pairs(ids // SENSE))
        numbers = jnp.logical_and(*pairs((ids >= CONCEPT) & ~_has_sense(ids))) & ~together
        greater, smaller = numbers & jnp.less(*pairs(ids)), numbers & jnp.greater(*pairs(ids))

        # Each kind of match is a bit, so that one reduction finds them all.
        matches = (twin, left, right, left & right, opposite, greater, smaller)
        bits = sum(kind.astype(jnp.int32) << n for n, kind in enumerate(matches))
        place = jnp.where(together, 14, jnp.where(segments[:, None, :] == 1, 0, 7))
        found = jnp.bitwise_or.reduce(bits << place, axis=-1)
        flags = (found[..., None] >> np.arange(19)) & 1
        flags = jnp.concatenate([flags, jax.nn.one_hot(segments - 1, _SEGMENTS)], -1)
        addend = flags.astype(self.features.dtype) @ self.features[...]

        distance = together * (np.abs(offset) / 8).astype(np.float32)
        kinds = (twin, left, right, together, offset == -1, offset == 1, distance)
        stacked = jnp.stack(jnp.broadcast_arrays(*kinds, opposite, greater, smaller), 1)
        weights = self.relations[...].astype(jnp.float32)
        bias = jnp.einsum("hn,bnqk->bhqk", weights, stacked.astype(jnp.float32))
        bands = np.eye(len(OFFSET_EDGES) + 1, dtype=np.float32)[np.digitize(offset, OFFSET_EDGES)]
        by_offset = jnp.einsum("hn,qkn->hqk", self.offsets[...].astype(jnp.float32), bands)
        return addend, bias + together[:, None] * OFFSET_GAIN * by_offset


class _HintedConfig(Protocol):
    @property
    def width(self) -> int: ...
    @property
    def heads(self) -> int: ...
    @property
    def match_hints(self) -> bool: ...
    @property
    def word_senses(self) -> bool: ...


def make_hints(config: _HintedConfig, rngs: nnx.Rngs) -> MatchHints | SenseHints | None:
    """The hints that `config` asks for, or None."""
    if not config.match_hints:
        return nnx.data(None)
    return (SenseHints if config.word_senses else MatchHints)(config.width, config.heads, rngs)
