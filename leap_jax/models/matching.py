"""Tells an encoder which tokens repeat; a small model does not discover that by itself."""

import jax
import jax.numpy as jnp
import numpy as np
from flax import nnx

from leap_jax.models.layers import shift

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
        """Takes [batch, length] arrays, with segment 0 for what is not text.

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
