"""Pieces that T5 and DeBERTa share."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from flax import nnx

MASKED = -1e9

ACTIVATIONS: dict[str, Callable[[jax.Array], jax.Array]] = {
    "relu": jax.nn.relu,
    "gelu": partial(jax.nn.gelu, approximate=False),
    "gelu_new": partial(jax.nn.gelu, approximate=True),
    "tanh": jnp.tanh,
}


def absent() -> Any:
    """In place of a part that a config leaves out; `nnx` must know that it could hold arrays."""
    return nnx.data(None)


def weights_first(weights: jax.Array, rows: jax.Array) -> jax.Array:
    """rows @ weights.T, in the form that a CPU does twice as fast when the rows are few."""
    # Without the barrier, XLA would swap the operands back.
    return jax.lax.optimization_barrier(jnp.einsum("oi,ri->or", weights, rows)).T


class Dense(nnx.Module):
    """A linear layer that multiplies as one flat matrix, which XLA's CPU kernels do best."""

    def __init__(
        self, inputs: int, outputs: int, rngs: nnx.Rngs, *, bias: bool = True, gain: float = 1.0
    ) -> None:
        scale = gain * inputs**-0.5
        self.kernel = nnx.Param(scale * jax.random.normal(rngs.params(), (inputs, outputs)))
        self.bias = nnx.Param(jnp.zeros(outputs)) if bias else nnx.data(None)
        self.transposed = False

    def transpose(self) -> None:
        """Switches to `weights_first`, which gives the same result."""
        self.kernel, self.transposed = nnx.Param(self.kernel[...].T), True

    def __call__(self, x: jax.Array) -> jax.Array:
        """`x` [..., inputs] to [..., outputs], in the kernel's precision."""
        kernel = self.kernel[...]
        rows = x.reshape(-1, x.shape[-1]).astype(kernel.dtype)
        y = weights_first(kernel, rows) if self.transposed else rows @ kernel
        if self.bias is not None:
            y += self.bias[...]
        return y.reshape(*x.shape[:-1], -1)


class TokenEmbedding(nnx.Module):
    """Ids past the vocabulary name open-class words, which share `open_classes` rows."""

    def __init__(self, vocabulary: int, open_classes: int, width: int, rngs: nnx.Rngs) -> None:
        self.vocabulary = vocabulary
        self.open_classes = open_classes
        self.table = nnx.Param(jax.random.normal(rngs.params(), (vocabulary + open_classes, width)))

    def __call__(self, ids: jax.Array) -> jax.Array:
        """`ids` [...] to their embeddings [..., width]."""
        if self.open_classes:
            ids = jnp.where(ids < self.vocabulary, ids, self.vocabulary + ids % self.open_classes)
        return self.table[...][ids]

    def sample(self, count: int, rngs: nnx.Rngs) -> jax.Array:
        """`count` embeddings of random vocabulary items, from which soft prompts start."""
        return self(jax.random.randint(rngs.params(), (count,), 0, self.vocabulary))


def split_heads(x: jax.Array, heads: int) -> jax.Array:
    """`x` [..., length, width] to [..., heads, length, width / heads]."""
    return x.reshape(*x.shape[:-1], heads, -1).swapaxes(-2, -3)


def merge_heads(x: jax.Array) -> jax.Array:
    """`x` [..., heads, length, head width] to [..., length, width]."""
    x = x.swapaxes(-2, -3)
    return x.reshape(*x.shape[:-2], -1)


def attention_weights(scores: jax.Array, bias: jax.Array) -> jax.Array:
    """The softmax of `scores` plus `bias` over the last axis, computed in float32."""
    return jax.nn.softmax(scores.astype(jnp.float32) + bias).astype(scores.dtype)


def key_bias(mask: jax.Array) -> jax.Array:
    """`mask` [batch, length] to a [batch, 1, 1, length] bias that hides padding."""
    return jnp.where(mask, 0.0, MASKED)[:, None, None, :]


def shift(x: jax.Array, by: int, axes: tuple[int, ...] = (-1,)) -> jax.Array:
    """`x` with its entries moved `by` places toward higher indices of `axes`; zeros fill in."""
    moved = {axis % x.ndim for axis in axes}
    padding = [(by, -by, 0) if axis in moved else (0, 0, 0) for axis in range(x.ndim)]
    return jax.lax.pad(x, jnp.zeros((), x.dtype), padding)


def insert(x: jax.Array, block: jax.Array, at: int) -> jax.Array:
    """Puts the same `block` into every row of `x` [batch, length, ...] at position `at`."""
    rows = jnp.broadcast_to(block.astype(x.dtype), (x.shape[0], *block.shape))
    return jnp.concatenate([x[:, :at], rows, x[:, at:]], axis=1)
