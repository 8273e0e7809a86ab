"""A pointer-generator head, with which a decoder writes words outside its vocabulary."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from flax import nnx

from leap_jax.models.layers import MASKED, Dense, shift


class CopySource(NamedTuple):
    ids: jax.Array  # [batch, length], 0 for padding
    keys: jax.Array  # [batch, length, width]
    values: jax.Array  # [batch, length, width]
    options: jax.Array  # [batch, length], the output column that copying each token adds to


class History(NamedTuple):
    """What has been written before each position."""

    last: jax.Array  # [batch, positions]
    second_last: jax.Array  # [batch, positions]
    written: jax.Array  # [batch, positions, source length], whether that token was written


class CopyHead(nnx.Module):
    """Its output columns are the vocabulary and then the source positions."""

    def __init__(self, width: int, vocabulary: int, rngs: nnx.Rngs) -> None:
        self.vocabulary = vocabulary
        self.query = Dense(width, width, rngs, gain=0.5)
        self.key = Dense(width, width, rngs, bias=False)
        self.value = Dense(width, width, rngs, bias=False)
        self.gates = Dense(width, 3, rngs, gain=0.1)

    def prepare(self, ids: jax.Array, states: jax.Array) -> CopySource:
        """What copying needs of the input `ids` [batch, length] and their encoded `states`."""
        first_occurrence = (ids[:, :, None] == ids[:, None, :]).argmax(-1)
        options = jnp.where(ids < self.vocabulary, ids, self.vocabulary + first_occurrence)
        return CopySource(ids, self.key(states), self.value(states), options)

    def recall(self, source: CopySource, history: History) -> jax.Array:
        """What the encoder made of the last token of `history`, where `source` has it.

        Gives [batch, positions, width], to add to that token's embedding.
        """
        here = _holds(source.ids, history.last)
        weights = here * (1.0 + 8 * shift(_holds(source.ids, history.second_last), 1))
        weights /= jnp.maximum(weights.sum(-1, keepdims=True), 1)
        return weights.astype(source.values.dtype) @ source.values

    def probabilities(
        self, states: jax.Array, logits: jax.Array, source: CopySource, history: History
    ) -> tuple[jax.Array, jax.Array]:
        """The shares of the vocabulary and of the `source` positions, which sum to 1 together.

        Takes the decoder's `states` [batch, positions, width], its `logits` over the vocabulary,
        and the `history` before each position.
        """
        continues = shift(_holds(source.ids, history.last), 1)
        continues_two = continues & shift(_holds(source.ids, history.second_last), 2)
        gates = self.gates(states).astype(jnp.float32)
        pointers = jnp.einsum("btw,bsw->bts", self.query(states), source.keys)
        pointers = (
            pointers.astype(jnp.float32) * states.shape[-1] ** -0.5
            + continues * (3 + 2 * gates[..., 0:1])
            + continues_two * (1 + 2 * gates[..., 1:2])
            + history.written * (2 * gates[..., 2:3] - 1)
        )
        pointers = jnp.where(source.ids[:, None] > 0, pointers, MASKED)
        shares = jax.nn.softmax(jnp.concatenate([logits, pointers], -1))
        return shares[..., : self.vocabulary], shares[..., self.vocabulary :]

    def option_probabilities(
        self, generated: jax.Array, copied: jax.Array, source: CopySource
    ) -> jax.Array:
        """Adds up the `generated` share of each token and the shares `copied` from `source`.

        Gives [batch, positions, vocabulary + source length].
        """
        length = copied.shape[-1]
        columns = jax.nn.one_hot(source.options, self.vocabulary + length)
        return jnp.pad(generated, ((0, 0), (0, 0), (0, length))) + copied @ columns

    def token_ids(self, options: jax.Array, source: CopySource) -> jax.Array:
        """Output columns `options` [batch, n] to token ids; copied ones come from `source`."""
        copied = jnp.take_along_axis(source.ids, jnp.maximum(options - self.vocabulary, 0), -1)
        return jnp.where(options < self.vocabulary, options, copied)


def _holds(ids: jax.Array, tokens: jax.Array) -> jax.Array:
    return (ids[:, None, :] == tokens[:, :, None]) & (ids[:, None, :] > 0)


Source = CopySource  # its former name
