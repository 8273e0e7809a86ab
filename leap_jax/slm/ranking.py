"""From a selector's logits to its best pairs. The host and the jitted planner share this."""

import itertools
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from leap_jax.models.layers import MASKED
from leap_jax.search.interfaces import Selection
from leap_jax.search.rollout import log

_LINKED_PAIRS = 32


class Ranking(NamedTuple):
    scores: jax.Array  # [pairs] log-probabilities, best first; MASKED where there is no pair
    pairs: jax.Array  # [pairs, 2] statement indices, ascending


def rank_slots(logits: jax.Array, count: jax.Array, top_statements: int) -> Ranking:
    """Pairs of the best statements, each statement chosen or left out independently."""
    present = jnp.arange(len(logits)) < count
    none_chosen = jnp.where(present, jax.nn.log_sigmoid(-logits), 0).sum()
    best, indices = jax.lax.top_k(jnp.where(present, logits, 2 * MASKED), top_statements)
    among = np.array(list(itertools.combinations(range(top_statements), 2)))
    scores, order = jax.lax.top_k(none_chosen + best[among].sum(-1), len(among))
    return Ranking(jnp.maximum(scores, MASKED), jnp.sort(indices[among][order], -1))


def ranking_length(slots: int) -> int:
    """Pairs that are already spent keep their places, so longer searches need longer rankings."""
    return _LINKED_PAIRS if slots < 64 else 3 * _LINKED_PAIRS


def rank_links(logits: jax.Array, count: jax.Array, slots: int = 0) -> Ranking:
    """`logits` is [nodes, nodes], node 0 being the goal."""
    first, second = np.triu_indices(len(logits) - 1, 1)
    scores = jnp.where(second < count, jax.nn.log_sigmoid(logits[first + 1, second + 1]), MASKED)
    scores, order = jax.lax.top_k(scores, min(ranking_length(slots), len(first)))
    return Ranking(scores, jnp.asarray(np.stack([first, second], -1))[order])


def score_floor(min_selection: float) -> float:
    return log(min_selection) if min_selection else MASKED


def to_selections(scores: np.ndarray, pairs: np.ndarray, floor: float = MASKED) -> list[Selection]:
    count = np.count_nonzero(scores >= floor)
    ranked = zip(scores[:count].tolist(), pairs[:count].tolist(), strict=True)
    return [Selection(score, tuple(pair)) for score, pair in ranked if score > MASKED]
