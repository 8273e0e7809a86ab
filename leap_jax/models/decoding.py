"""Greedy and beam decoding on fixed shapes, for use under jit."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import jax
import jax.numpy as jnp

from leap_jax.models.layers import MASKED

PAD = 0
Cache = TypeVar("Cache")

# (tokens so far [batch, beams, max length], how many, cache) -> (log-probabilities, cache).
# Log-probabilities are [batch, beams, options]; cache leaves lead with batch * beams.
NextTokens = Callable[[jax.Array, jax.Array, Cache], tuple[jax.Array, Cache]]


class Limits(NamedTuple):
    end_id: int
    min_length: int  # tokens before the end token may appear
    max_length: int
    length_penalty: float = 0.0  # scores are divided by length to this power


class Decoded(NamedTuple):
    tokens: jax.Array  # [batch, beams, max length], PAD after the end token
    scores: jax.Array  # [batch, beams], best first


class _Greedy(NamedTuple, Generic[Cache]):
    written: jax.Array
    tokens: jax.Array
    scores: jax.Array
    lengths: jax.Array
    done: jax.Array
    cache: Cache


class _Beams(NamedTuple, Generic[Cache]):
    written: jax.Array
    running: Decoded
    finished: Decoded
    open: jax.Array  # [batch, 1], whether a running beam may still beat a finished one
    cache: Cache


def greedy(
    next_tokens: NextTokens[Cache],
    cache: Cache,
    batch: int,
    limits: Limits,
    *,
    axis_name: str | None = None,
) -> Decoded:
    """One sequence and its score for each of `batch` rows, within `limits`.

    Each token is the likeliest by `next_tokens`, which starts from `cache`. Under vmap, `axis_name`
    keeps the rows in step, so the cache is updated in place.
    """

    def unfinished(state: _Greedy[Cache]) -> jax.Array:
        running = (~state.done).sum()
        running = jax.lax.psum(running, axis_name) if axis_name else running
        return (state.written < limits.max_length) & (running > 0)

    def advance(state: _Greedy[Cache]) -> _Greedy[Cache]:
        log_probs, cache = next_tokens(state.tokens, state.written, state.cache)
        log_probs = _forbid_early_end(log_probs, state.written, limits)
        token = jnp.where(state.done, PAD, log_probs.argmax(-1))
        return _Greedy(
            state.written + 1,
            state.tokens.at[:, :, state.written].set(token),
            state.scores + jnp.where(state.done, 0, log_probs.max(-1)),
            state.lengths + ~state.done,
            state.done | (token == limits.end_id),
            cache,
        )

    zeros = jnp.zeros((batch, 1))
    tokens = jnp.full((batch, 1, limits.max_length), PAD)
    start = _Greedy(jnp.int32(0), tokens, zeros, zeros, zeros > 0, cache)
    final = jax.lax.while_loop(unfinished, advance, start)
    return Decoded(final.tokens, final.scores / final.lengths**limits.length_penalty)


def beam_search(
    next_tokens: NextTokens[Cache], cache: Cache, batch: int, limits: Limits, *, beams: int
) -> Decoded:
    """The best `beams` sequences and their scores for each of `batch` rows, within `limits`.

    `next_tokens` starts from `cache`, which has one row for each of the batch. The result is that
    of transformers' `generate` with its default stopping rule.
    """

    def advance(state: _Beams[Cache]) -> _Beams[Cache]:
        log_probs, cache = next_tokens(state.running.tokens, state.written, state.cache)
        log_probs = _forbid_early_end(log_probs, state.written, limits)
        totals = (log_probs + state.running.scores[..., None]).reshape(batch, -1)
        # Twice the beams, so that enough go on even if every beam's best token ends it.
        scores, flat = jax.lax.top_k(totals, 2 * beams)
        parents, token = jnp.divmod(flat, log_probs.shape[-1])
        tokens = _take(state.running.tokens, parents).at[:, :, state.written].set(token)
        count = state.written + 1
        ends = (token == limits.end_id) | (count == limits.max_length)
        divisor = count.astype(jnp.float32) ** limits.length_penalty
        admitted = ends & (jnp.arange(2 * beams) < beams) & state.open
        finished, _ = _best(
            jnp.concatenate([state.finished.tokens, tokens], 1),
            jnp.concatenate(
                [state.finished.scores, jnp.where(admitted, scores / divisor, MASKED)], 1
            ),
            beams,
        )
        running, kept = _best(tokens, jnp.where(ends, MASKED, scores), beams)
        rows = (_take(parents, kept) + beams * jnp.arange(batch)[:, None]).reshape(-1)
        hopeful = running.scores[:, :1] / divisor > finished.scores[:, -1:]
        cache = jax.tree.map(lambda leaf: leaf[rows], cache)
        return _Beams(count, running, finished, state.open & hopeful, cache)

    empty = Decoded(
        jnp.full((batch, beams, limits.max_length), PAD), jnp.full((batch, beams), MASKED)
    )
    first = empty._replace(scores=empty.scores.at[:, 0].set(0))
    cache = jax.tree.map(lambda leaf: jnp.repeat(leaf, beams, 0), cache)
    return jax.lax.while_loop(
        lambda state: (state.written < limits.max_length) & state.open.any(),
        advance,
        _Beams(jnp.int32(0), first, empty, jnp.ones((batch, 1), bool), cache),
    ).finished


def _forbid_early_end(log_probs: jax.Array, count: jax.Array, limits: Limits) -> jax.Array:
    if not limits.min_length:
        return log_probs
    is_end = jnp.arange(log_probs.shape[-1]) == limits.end_id
    return jnp.where(is_end & (count < limits.min_length), MASKED, log_probs)


def _take(x: jax.Array, index: jax.Array) -> jax.Array:
    return x[jnp.arange(len(x))[:, None], index]


def _best(tokens: jax.Array, scores: jax.Array, count: int) -> tuple[Decoded, jax.Array]:
    scores, index = jax.lax.top_k(scores, count)
    return Decoded(_take(tokens, index), scores), index
