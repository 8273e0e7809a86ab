"""Scores pairs of sentences from how their words line up.

A link depends on two sentences alone, so it can be cached; only the small graph network that
passes messages along the links sees a whole set of sentences.
"""

import dataclasses
from typing import NamedTuple

import jax
import jax.numpy as jnp
from flax import nnx

from leap_jax.models.layers import MASKED, Dense, shift

FEEDS, COMBINES = 0, 1  # the link channels that training supervises directly
_FEED_MESSAGES = 4


@dataclasses.dataclass(frozen=True, kw_only=True)
class LinkConfig:
    token_width: int = 48
    link_width: int = 16
    node_width: int = 32
    rounds: int = 8


class Sentences(NamedTuple):
    ids: jax.Array  # [..., length], 0 for padding
    features: jax.Array  # [..., length, 2 * token width]


class Linker(nnx.Module):
    def __init__(self, width: int, config: LinkConfig, rngs: nnx.Rngs) -> None:
        self.project = Dense(width, 2 * config.token_width, rngs)
        self.twin = nnx.Param(jax.random.normal(rngs.params(), (config.token_width,)))
        self.hidden = Dense(2 * config.token_width, 96, rngs)
        self.output = Dense(96, config.link_width, rngs, gain=0.5)

    def link(self, first: Sentences, second: Sentences) -> jax.Array:
        """The links from `first` to `second` and back, [2, link width]."""
        forward, backward = self._summary(first, second), self._summary(second, first)
        return self._combine(jnp.stack([forward, backward]), jnp.stack([backward, forward]))

    def link_all(self, sentences: Sentences) -> jax.Array:
        """The links between each two of n `sentences`, [n, n, link width]."""
        with_each = jax.vmap(jax.vmap(self._summary, (0, None)), (None, 0))
        backward = with_each(sentences, sentences)
        return self._combine(backward.swapaxes(0, 1), backward)

    def _summary(self, reader: Sentences, other: Sentences) -> jax.Array:
        """Each token of `reader` meets its best-aligned twins in `other`."""
        width = self.twin.shape[0]
        real = reader.ids > 0

        def agree(by: int) -> jax.Array:
            return shift(reader.ids, by)[:, None] == shift(other.ids, by)[None, :]

        context = 1.0 + 2 * agree(1) + 2 * agree(-1) + agree(2) + agree(-2)
        weights = jnp.where(agree(0), context**2, 0)
        # The shares sum to nearly 1 only where the neighbours agree too.
        shares = weights / (weights.sum(-1, keepdims=True) + 1)
        own = jnp.where(real[:, None], reader.features[:, :width], MASKED)
        met = shares @ (other.features[:, width:] + self.twin[...])
        return 0.25 * jax.nn.relu(own + met).sum(0)

    def _combine(self, forward: jax.Array, backward: jax.Array) -> jax.Array:
        both = jnp.concatenate([forward, backward], -1)
        return self.output(jax.nn.relu(self.hidden(jax.nn.standardize(both))))


class LinkGraph(nnx.Module):
    def __init__(self, config: LinkConfig, rngs: nnx.Rngs) -> None:
        link, node = config.link_width, config.node_width
        messages = link - 2 + 2 * _FEED_MESSAGES
        self.rounds = config.rounds
        self.start = Dense(3 * link, node, rngs)
        self.send = Dense(node, messages, rngs)
        self.hidden = Dense(2 * node + messages, 2 * node, rngs)
        self.update = Dense(2 * node, node, rngs, gain=0.5)
        self.ends = Dense(node, 2 * link + 1, rngs)
        self.pair = nnx.Param(0.1 * jax.random.normal(rngs.params(), (link,)))

    def __call__(self, links: jax.Array, present: jax.Array) -> tuple[jax.Array, jax.Array]:
        """Takes `links` [n, n, link width], node 0 being the query, and the mask `present` [n].

        Returns symmetric [n, n] pair logits and [n] node logits.
        """
        count, width = len(present), links.shape[-1]
        own = links[jnp.arange(count), jnp.arange(count)]
        start = self.start(jnp.tanh(jnp.concatenate([links[:, 0], links[0], own], -1) / 3))
        senders = present & (jnp.arange(count) > 0)
        feeds = jnp.repeat(links[..., FEEDS, None], _FEED_MESSAGES, -1)
        gates = jnp.concatenate([feeds, feeds.swapaxes(0, 1), links[..., 2:]], -1)
        # Senders come first, so that the maximum runs over the major axis.
        gates = jax.nn.sigmoid(gates) * (senders[:, None] & ~jnp.eye(count, dtype=bool))[..., None]

        def exchange(nodes: jax.Array, _: None) -> tuple[jax.Array, None]:
            received = (gates * jax.nn.sigmoid(self.send(nodes))[:, None]).max(0)
            hidden = self.hidden(jnp.concatenate([nodes, start, 3 * received], -1))
            return jax.nn.standardize(nodes + self.update(jax.nn.relu(hidden))), None

        nodes, _ = jax.lax.scan(exchange, jax.nn.standardize(start), length=self.rounds)
        ends = self.ends(nodes)
        hidden = jax.nn.relu(ends[:, None, :width] + ends[None, :, width:-1] + jnp.tanh(links / 3))
        wanted = (hidden * self.pair[...]).sum(-1)
        combines = links[..., COMBINES] + links[..., COMBINES].T
        # A pair is worth selecting if something follows from it and that thing is wanted.
        log_p = jax.nn.log_sigmoid(wanted + wanted.T) + jax.nn.log_sigmoid(combines) - 1e-6
        return log_p - jnp.log(-jnp.expm1(log_p)), ends[:, -1]
