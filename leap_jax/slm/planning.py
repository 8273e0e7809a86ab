"""The planning step as one pure function: select, deduce and append, scanned and vmapped."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from leap_jax.models.layers import MASKED
from leap_jax.search.interfaces import Rollout
from leap_jax.search.options import SearchOptions
from leap_jax.search.rollout import log
from leap_jax.slm.batching import Runner
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.inputs import Layout, bucket, pad
from leap_jax.slm.model import Model
from leap_jax.slm.networks import DeducerNetwork, LinkSelector, SlotSelector, Tokens, slot_id
from leap_jax.slm.ranking import Ranking, rank_links, rank_slots

_AXIS = "rollouts"


class Shape(NamedTuple):
    steps: int
    nodes: int  # the goal, the statements and room for the deductions
    length: int  # of one statement, with room for its end token
    context: int  # of the slot selector's whole input


class Board(NamedTuple):
    """One roll-out's state."""

    nodes: Any  # [nodes, length] token ids, the goal first; 0 for padding
    count: Any  # [] statements, without the goal
    spent: Any  # [nodes, nodes] by statement index
    chosen: Any  # [2] the next premises, or -1 to let the selector choose


class _Walker:
    """Traces one roll-out. A step that finds nothing to add leaves the board as it is."""

    def __init__(
        self,
        selector: SlotSelector | LinkSelector,
        deducer: DeducerNetwork,
        layout: Layout,
        options: SearchOptions,
        shape: Shape,
    ) -> None:
        self._selector, self._deducer, self._options, self._shape = (
            selector,
            deducer,
            options,
            shape,
        )
        self._end, self._stop = layout.tokenizer.end_id, layout.tokenizer.stop_ids[0]

    def walk(self, board: Board) -> jax.Array:
        """[steps, length] token ids of the deductions."""
        links = None
        if isinstance(self._selector, LinkSelector):
            sentences = self._selector.read(self._closed(board.nodes))
            links = sentences, self._selector.linker.link_all(sentences)
        return jax.lax.scan(self._step, (board, links), length=self._shape.steps)[1]

    def _step(self, carry: tuple[Board, Any], _: None) -> tuple[tuple[Board, Any], jax.Array]:
        board, links = carry
        pair, possible = self._select(board, links)
        deduction = self._deduce(board.nodes[pair + 1] * possible)
        added = possible & deduction.any()
        spent = board.spent
        if self._options.avoid_repeats:
            added &= ~(board.nodes[1:] == deduction).all(-1).any()
            spent = spent.at[pair[0], pair[1]].max(possible)
        deduction *= added
        place = board.count + 1
        board = Board(
            board.nodes.at[place].set(deduction), board.count + added, spent, jnp.full(2, -1)
        )
        return (board, links and self._relink(links, place, deduction)), deduction

    def _select(self, board: Board, links: Any) -> tuple[jax.Array, jax.Array]:
        scores, pairs = self._rank(board, links)
        allowed = (scores > MASKED) & ~board.spent[pairs[:, 0], pairs[:, 1]]
        if self._options.min_selection:
            allowed &= scores >= log(self._options.min_selection)
        given = board.chosen[0] >= 0
        return jnp.where(given, board.chosen, pairs[allowed.argmax()]), given | allowed.any()

    def _rank(self, board: Board, links: Any) -> Ranking:
        numbers = jnp.arange(self._shape.nodes)
        present = numbers <= board.count
        if isinstance(self._selector, LinkSelector):
            return rank_links(self._selector.graph(links[1], present)[0], board.count)
        markers = jnp.where(present, slot_id(numbers), 0)
        tokens = self._concatenate(board.nodes, markers, self._shape.context)
        return rank_slots(self._selector(tokens)[0], board.count, self._options.top_statements)

    def _deduce(self, premises: jax.Array) -> jax.Array:
        length = self._shape.length
        tokens = self._concatenate(premises, jnp.full(2, self._stop), 2 * length + 1)
        ids = self._deducer.generate(tokens, end_id=self._end, axis_name=_AXIS).tokens[0, 0]
        ids = jnp.pad(jnp.where(ids == self._end, 0, ids), (0, length - len(ids)))
        # A statement is kept without its final stop.
        words_from_here = jnp.cumsum(((ids != 0) & (ids != self._stop))[::-1])[::-1]
        return jnp.where(words_from_here > 0, ids, 0)

    def _concatenate(self, rows: jax.Array, closers: jax.Array, length: int) -> Tokens:
        """Each row and then its closer, without the padding, and the end token last."""
        ids = jnp.concatenate([rows, closers[:, None]], 1)
        segments = jnp.broadcast_to(jnp.arange(1, len(rows) + 1)[:, None], ids.shape) * (ids != 0)
        ids, segments = jnp.append(ids, self._end), jnp.append(segments, segments.max())
        places = jnp.where(ids != 0, jnp.cumsum(ids != 0) - 1, length)
        blank = jnp.zeros(length, jnp.int32)
        return Tokens(*(blank.at[places].set(x, mode="drop")[None] for x in (ids, segments)))

    def _closed(self, rows: jax.Array) -> jax.Array:
        at_end = jnp.arange(rows.shape[-1]) == (rows != 0).sum(-1, keepdims=True)
        return jnp.where(at_end, self._end, rows)

    def _relink(self, known: Any, place: jax.Array, row: jax.Array) -> Any:
        assert isinstance(self._selector, LinkSelector)
        sentences, links = known
        new = jax.tree.map(lambda x: x[0], self._selector.read(self._closed(row[None])))
        sentences = jax.tree.map(lambda old, own: old.at[place].set(own), sentences, new)
        both_ways = jax.vmap(self._selector.linker.link, (0, None))(sentences, new)
        return sentences, links.at[:, place].set(both_ways[:, 0]).at[place].set(both_ways[:, 1])


class JittedPlanner:
    def __init__(
        self,
        selector: Model,
        deducer: Model,
        decoder: PromptedDeducer,
        runner: Runner,
        options: SearchOptions,
    ) -> None:
        layout = Layout(deducer.tokenizer)

        def plan(
            selecting: Any, deducing: DeducerNetwork, boards: Board, shape: Shape
        ) -> jax.Array:
            walker = _Walker(selecting, deducing, layout, options, shape)
            return jax.vmap(walker.walk, axis_name=_AXIS)(boards)

        self._layout, self._decoder, self._runner = layout, decoder, runner
        self._longest_deduction: int = deducer.config.max_length
        self._has_slots = selector.config.links is None
        self._plan = runner.compile(plan, selector.network, deducer.network)

    def roll_out(self, rollouts: Sequence[Rollout]) -> list[tuple[str, ...]]:
        rows = self._runner.map(self._plan, rollouts, self._shape, self._boards, cpu_rows=2)
        texts = (
            [self._decoder.text(tokens, rollout.state.statements) for tokens in row if tokens.any()]
            for rollout, row in zip(rollouts, rows, strict=True)
        )
        return [tuple(filter(None, each)) for each in texts]

    def _rows(self, rollout: Rollout) -> list[list[int]]:
        return [
            self._layout.statement(text) for text in (rollout.state.goal, *rollout.state.statements)
        ]

    def _shape(self, rollout: Rollout) -> Shape:
        lengths = [len(row) + 1 for row in self._rows(rollout)]
        lengths += [self._longest_deduction + 1] * rollout.steps
        context = bucket(sum(lengths) + 1) if self._has_slots else 0
        return Shape(rollout.steps, bucket(len(lengths)), bucket(max(lengths)), context)

    def _boards(self, rollouts: list[Rollout], shape: Shape) -> Board:
        boards = [self._board(rollout, shape) for rollout in rollouts]
        return Board(*map(np.stack, zip(*boards, strict=True)))

    def _board(self, rollout: Rollout, shape: Shape) -> Board:
        rows, statements = self._rows(rollout), rollout.state.statements
        index = {text: number for number, text in enumerate(statements)}
        spent = np.zeros((shape.nodes, shape.nodes), bool)
        for premises in rollout.spent:
            if premises <= index.keys():
                for pair in itertools.permutations(index[text] for text in premises):
                    spent[pair[0], pair[-1]] = True
        chosen = [index[text] for text in rollout.first] or [-1, -1]
        nodes = pad(rows + [[]] * (shape.nodes - len(rows)), shape.length)
        return Board(nodes, np.int32(len(statements)), spent, np.array(chosen, np.int32))
