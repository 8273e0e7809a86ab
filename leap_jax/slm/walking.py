"""The planning step as one pure function: select, deduce and append, for every roll-out at once.

A problem's roll-outs share one pool of statements, and a roll-out is a list of places in it. So a
statement is read once, a pair is linked once and decoded once, and each depth packs together the
work that is really new. Shapes below leave out the leading axis of problems.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import jax
import jax.numpy as jnp

from leap_jax._system.devices import Tree
from leap_jax.models.layers import MASKED
from leap_jax.models.linking import Sentences
from leap_jax.search.options import SearchOptions
from leap_jax.slm.config import Tokenizer
from leap_jax.slm.networks import DeducerNetwork, LinkNetwork, SlotNetwork, Tokens, slot_id
from leap_jax.slm.ranking import Ranking, rank_links, rank_slots, ranking_length, score_floor

Carry = TypeVar("Carry")
UNTRIED, NOTHING = -1, 0  # in a pool's table; place 0 is the goal, which is never a result


class Sizes(NamedTuple):
    places: int  # in the pool
    length: int  # of one statement, with room for its end token
    nodes: int  # in one roll-out: the goal, the statements and room for the deductions
    steps: int
    context: int  # of the slot selector's whole input
    rows: int  # decoded at once; the cheaper models take a multiple


class Pool(NamedTuple):
    ids: jax.Array  # [places, length] tokens, the goal first; 0 for padding
    used: jax.Array  # [] places in use
    table: jax.Array  # [places, places] the place of each ordered pair's deduction
    scores: jax.Array  # [places, places] its log-probability, where this call decoded it
    overflow: jax.Array  # [] whether a deduction was too long for `length`


class Readings(NamedTuple):
    """What the linking selector has made of a pool so far."""

    sentences: Sentences  # [places, length, ...], with no ids where unread
    links: jax.Array  # [places, places, link width]
    linked: jax.Array  # [places, places]


class Walks(NamedTuple):
    order: jax.Array  # [walks, nodes] places, the goal first
    size: jax.Array  # [walks] statements, without the goal
    spent: jax.Array  # [walks, nodes, nodes] by statement index
    chosen: jax.Array  # [walks, 2] the next premises' indices, or -1 to let the selector choose
    steps: jax.Array  # [walks] left to take


_Board = tuple[Pool, Readings | None, Walks]


class Trail(NamedTuple):
    """What each step of each walk did."""

    added: jax.Array  # [walks, steps] the place of its deduction, or NOTHING
    ranked: jax.Array  # [walks, steps] whether the selector chose its premises
    ranking: Ranking  # [walks, steps, ...] from which it did


def _at_least(needed: jax.Array, sizes: Sequence[int], work: Callable[[int], Tree]) -> Tree:
    """`work` for the smallest of `sizes` that is enough, which spares most of the padding."""
    index = (needed.max() > jnp.array(sizes)).sum()
    return jax.lax.switch(index, [functools.partial(work, size) for size in sizes])


def _for_flagged(
    flags: jax.Array, size: int, work: Callable[[tuple[jax.Array, ...], Carry], Carry], carry: Carry
) -> Carry:
    """Calls `work` on the indices where `flags` is true, `size` at a time.

    The last call's spare indices lie out of range, so that writing to them does nothing.
    """

    def chunk(state: tuple[jax.Array, Carry]) -> tuple[jax.Array, Carry]:
        left, carry = state
        real, found = jax.lax.top_k(left, size)
        first, *others = jnp.unravel_index(jnp.where(real, found, found[0]), flags.shape)
        return left.at[found].set(0), work((jnp.where(real, first, len(flags)), *others), carry)

    left = jnp.pad(flags.reshape(-1).astype(jnp.float32), (0, max(0, size - flags.size)))
    return jax.lax.while_loop(lambda state: state[0].any(), chunk, (left, carry))[1]


def _take(array: jax.Array, problems: jax.Array, *indices: jax.Array) -> jax.Array:
    """A spare row repeats the chunk's first, so that it takes no longer to decode."""
    return array[jnp.where(problems < len(array), problems, problems.reshape(-1)[0]), *indices]


class Walker:
    def __init__(
        self,
        selector: SlotNetwork | LinkNetwork,
        deducer: DeducerNetwork,
        tokenizer: Tokenizer,
        options: SearchOptions,
        sizes: Sizes,
    ) -> None:
        self._selector, self._deducer = selector, deducer
        self._options, self._sizes = options, sizes
        self._end, self._stop = tokenizer.end_id, tokenizer.stop_ids[0]

    def walk(
        self, pool: Pool, readings: Readings | None, walks: Walks
    ) -> tuple[Pool, Readings | None, jax.Array]:
        """Also returns the place of what each step added, or NOTHING: [walks, steps]."""
        pool, readings, trail = self.walk_and_rank(pool, readings, walks)
        return pool, readings, trail.added

    def walk_and_rank(
        self, pool: Pool, readings: Readings | None, walks: Walks
    ) -> tuple[Pool, Readings | None, Trail]:
        def step(carry: _Board, _: None) -> tuple[_Board, Trail]:
            pool, readings, walks = carry
            choosing = (walks.steps > 0) & (walks.chosen[..., 0] < 0)
            if readings is not None:
                readings = self._read(pool, readings, walks, choosing)
            ranking = self._rank(pool, readings, walks, choosing)
            best = jax.vmap(jax.vmap(self._choose))(ranking, walks.spent)
            chosen = jnp.where(choosing[..., None], best, walks.chosen)
            going = (walks.steps > 0) & (chosen[..., 0] >= 0)
            pairs = jnp.take_along_axis(walks.order, chosen + 1, -1)
            pool = self._deduce(pool, pairs, going)
            append = jax.vmap(jax.vmap(self._append, (0, None, 0, 0)))
            walks, added = append(walks._replace(chosen=chosen), pool.table, pairs, going)
            return (pool, readings, walks), Trail(added, choosing, ranking)

        (pool, readings, _), trail = jax.lax.scan(
            step, (pool, readings, walks), length=self._sizes.steps
        )
        return pool, readings, jax.tree.map(lambda x: jnp.moveaxis(x, 0, 2), trail)

    def _read(self, pool: Pool, readings: Readings, walks: Walks, choosing: jax.Array) -> Readings:
        network, sizes = self._selector, self._sizes
        assert isinstance(network, LinkNetwork)
        present = (jnp.arange(sizes.nodes) <= walks.size[..., None]) & choosing[..., None]
        holds = (jax.nn.one_hot(walks.order, sizes.places) * present[..., None]).sum(2)
        together = jnp.einsum("gwp,gwq->gpq", holds, holds) > 0

        def read(at: tuple[jax.Array, ...], sentences: Sentences) -> Sentences:
            ids = _take(pool.ids, *at)
            closed = jnp.where(
                jnp.arange(sizes.length) == (ids != 0).sum(-1, keepdims=True), self._end, ids
            )
            return jax.tree.map(
                lambda old, new: old.at[at].set(new, mode="drop"), sentences, network.read(closed)
            )

        unread = together.any(-1) & (readings.sentences.ids[..., 0] == 0)
        sentences = _for_flagged(unread, 2 * sizes.rows, read, readings.sentences)

        def link(at: tuple[jax.Array, ...], links: jax.Array) -> jax.Array:
            problem, first, second = at
            sides = (
                jax.tree.map(lambda x, n=n: _take(x, problem, n), sentences)
                for n in (first, second)
            )
            both = jax.vmap(network.linker.link)(*sides).astype(links.dtype)
            ends = jnp.stack([first, second], -1)
            return links.at[problem[:, None], ends, ends[:, ::-1]].set(both, mode="drop")

        links = _for_flagged(
            jnp.triu(together & ~readings.linked), 16 * sizes.rows, link, readings.links
        )
        return Readings(sentences, links, readings.linked | together)

    def _rank(
        self, pool: Pool, readings: Readings | None, walks: Walks, choosing: jax.Array
    ) -> Ranking:
        """[walks, pairs, ...], blank where the walk is not choosing."""

        def rank(at: tuple[jax.Array, ...], rankings: Ranking) -> Ranking:
            order, count = _take(walks.order, *at), _take(walks.size, *at)
            if readings is None:
                new = self._rank_slots(_take(pool.ids, at[0][:, None], order), count)
            else:
                new = self._rank_links(readings.links, at[0], order, count)
            return jax.tree.map(lambda old, own: old.at[at].set(own, mode="drop"), rankings, new)

        top, rows = self._options.top_statements, self._sizes.rows
        if readings is None:
            shape = *choosing.shape, top * (top - 1) // 2
        else:
            shape = *choosing.shape, ranking_length(self._selector.config.slots)
        blank = Ranking(jnp.full(shape, MASKED, jnp.float32), jnp.zeros((*shape, 2), jnp.int32))
        return _for_flagged(choosing, rows, rank, blank)

    def _choose(self, ranking: Ranking, spent: jax.Array) -> jax.Array:
        """Two statement indices; -1 if no selection is left."""
        scores, pairs = ranking
        probable = (scores > MASKED) & (scores >= score_floor(self._options.min_selection))
        allowed = probable & ~spent[pairs[:, 0], pairs[:, 1]]
        return jnp.where(allowed.any(), pairs[allowed.argmax()], -1)

    def _rank_links(
        self, links: jax.Array, problems: jax.Array, order: jax.Array, counts: jax.Array
    ) -> Ranking:
        network = self._selector
        assert isinstance(network, LinkNetwork)

        def one(own: jax.Array, count: jax.Array) -> Ranking:
            logits = network.graph(own, jnp.arange(len(own)) <= count)[0]
            return rank_links(logits, count, network.config.slots)

        def rank(nodes: int) -> Ranking:
            first = order[:, :nodes]
            own = _take(links, problems[:, None, None], first[..., None], first[:, None])
            return jax.vmap(one)(own, counts)

        return _at_least(counts + 1, (32, 56, self._sizes.nodes), rank)

    def _rank_slots(self, rows: jax.Array, counts: jax.Array) -> Ranking:
        network, context = self._selector, self._sizes.context
        assert isinstance(network, SlotNetwork)
        numbers = jnp.arange(self._sizes.nodes)
        present = numbers <= counts[:, None]
        join = jax.vmap(self._concatenate, (0, 0, None))
        tokens = join(rows * present[..., None], slot_id(numbers) * present, context)
        logits = self._unpadded(tokens, (context // 2, context * 3 // 4, context), network)
        return jax.vmap(rank_slots, (0, 0, None))(logits, counts, self._options.top_statements)

    def _unpadded(
        self, tokens: Tokens, lengths: Sequence[int], run: Callable[[Tokens], Tree]
    ) -> Tree:
        def cut(length: int) -> Tree:
            return run(Tokens(*(x[:, :length] for x in tokens)))

        return _at_least((tokens.segments > 0).sum(-1), lengths, cut)

    def _deduce(self, pool: Pool, pairs: jax.Array, going: jax.Array) -> Pool:
        """Decodes each pair that the table lacks, once however many walks want it."""
        length = self._sizes.length
        known = jax.vmap(lambda table, own: table[own[:, 0], own[:, 1]])(pool.table, pairs)
        wanted = going & (known == UNTRIED)
        same = (pairs[:, :, None] == pairs[:, None]).all(-1) & wanted[:, None]
        wanted &= ~jnp.tril(same, -1).any(-1)

        def decode(
            at: tuple[jax.Array, ...], drawn: tuple[jax.Array, jax.Array]
        ) -> tuple[jax.Array, jax.Array]:
            premises = _take(pool.ids, at[0][:, None], _take(pairs, *at))
            tokens = jax.vmap(self._concatenate, (0, None, None))(
                premises, jnp.full(2, self._stop), 2 * length + 1
            )
            generate = functools.partial(
                self._deducer.generate,
                end_id=self._end,
                length_penalty=self._options.length_penalty,
            )
            decoded = self._unpadded(tokens, (length, 2 * length + 1), generate)
            ids, scores = decoded.tokens[:, 0], decoded.scores[:, 0]
            ids = jnp.where(ids == self._end, 0, ids)
            # A statement is kept without its final stop.
            words_from_here = jnp.cumsum(((ids != 0) & (ids != self._stop))[:, ::-1], -1)[:, ::-1]
            ids = jnp.pad(jnp.where(words_from_here > 0, ids, 0), ((0, 0), (0, length)))[:, :length]
            return drawn[0].at[at].set(ids, mode="drop"), drawn[1].at[at].set(scores, mode="drop")

        blank = jnp.zeros((*wanted.shape, length), jnp.int32), jnp.zeros(wanted.shape)
        drawn = _for_flagged(wanted, self._sizes.rows, decode, blank)
        return jax.vmap(self._store)(pool, pairs, wanted, *drawn)

    def _store(
        self, pool: Pool, pairs: jax.Array, wanted: jax.Array, ids: jax.Array, scores: jax.Array
    ) -> Pool:
        """Gives each different new statement the next free place."""
        outside, follows = self._sizes.places, wanted & ids.any(-1)
        in_pool = (ids[:, None] == pool.ids[1:]).all(-1)
        earliest = ((ids[:, None] == ids).all(-1) & follows).argmax(-1)
        new = follows & ~in_pool.any(-1) & (earliest == jnp.arange(len(ids)))
        free = pool.used + jnp.cumsum(new) - 1
        place = jnp.where(in_pool.any(-1), in_pool.argmax(-1) + 1, free[earliest])
        at = jnp.where(wanted, pairs[:, 0], outside), pairs[:, 1]
        return Pool(
            pool.ids.at[jnp.where(new, free, outside)].set(ids, mode="drop"),
            pool.used + new.sum(),
            pool.table.at[at].set(jnp.where(follows, place, NOTHING), mode="drop"),
            pool.scores.at[at].set(scores, mode="drop"),
            pool.overflow | ids[:, -1].any(),
        )

    def _append(
        self, walk: Walks, table: jax.Array, pair: jax.Array, going: jax.Array
    ) -> tuple[Walks, jax.Array]:
        place, spent = jnp.where(going, table[pair[0], pair[1]], NOTHING), walk.spent
        if self._options.avoid_repeats:
            place = jnp.where((walk.order == place).any(), NOTHING, place)
            spent = spent.at[walk.chosen[0], walk.chosen[1]].max(going)
        order = walk.order.at[walk.size + 1].set(place)
        steps = jnp.where(going, walk.steps - 1, 0)
        return Walks(order, walk.size + (place != NOTHING), spent, jnp.full(2, -1), steps), place

    def _concatenate(self, rows: jax.Array, closers: jax.Array, length: int) -> Tokens:
        """Each row and then its closer, without the padding, and the end token last."""
        ids = jnp.concatenate([rows, closers[:, None]], 1)
        segments = jnp.broadcast_to(jnp.arange(1, len(rows) + 1)[:, None], ids.shape) * (ids != 0)
        ids, segments = jnp.append(ids, self._end), jnp.append(segments, segments.max())
        places = jnp.where(ids != 0, jnp.cumsum(ids != 0) - 1, length)
        blank = jnp.zeros(length, jnp.int32)
        return Tokens(*(blank.at[places].set(x, mode="drop") for x in (ids, segments)))
