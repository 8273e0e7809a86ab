"""The two selector networks behind the search's interface."""

import collections
import itertools
from collections.abc import Sequence

import jax
import jax.numpy as jnp
import numpy as np

from leap_jax.models.linking import Sentences
from leap_jax.search.interfaces import Selection, State
from leap_jax.search.memo import Memo, trim
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner
from leap_jax.slm.config import SelectorConfig
from leap_jax.slm.inputs import Layout, bucket, pad
from leap_jax.slm.model import Model
from leap_jax.slm.networks import LinkNetwork, SlotNetwork, Tokens
from leap_jax.slm.ranking import Ranking, rank_links, rank_slots, score_floor, to_selections

_Read = tuple[np.ndarray, np.ndarray]  # a sentence's ids and features, padded to its bucket
_SENTENCE_ROWS, _PAIR_ROWS = 4, 32
_QUICK_LENGTH, _QUICK_NODES = 32, 48


class PromptedSelector:
    def __init__(self, model: Model, runner: Runner, options: SearchOptions) -> None:
        def select(network: SlotNetwork, tokens: Tokens, _: None) -> Ranking:
            counts = tokens.segments.max(-1) - 1
            return jax.vmap(rank_slots, (0, 0, None))(
                network(tokens), counts, options.top_statements
            )

        self.capacity: int = model.config_of(SelectorConfig).slots
        self._layout, self._runner = Layout(model.tokenizer), runner
        self._select = runner.compile(
            select, model.network, settings=(model.config, options.top_statements)
        )

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        inputs = [self._layout.slots(*state) for state in states]
        rows = self._runner.map_tokens(self._select, inputs, None, large=True)
        return [to_selections(*row) for row in rows]


class LinkingSelector:
    """Reads each statement once and links each pair once; a state costs only its graph."""

    def __init__(self, model: Model, runner: Runner, options: SearchOptions) -> None:
        def read(network: LinkNetwork, ids: jax.Array, _: int) -> Sentences:
            return network.read(ids)

        def link(network: LinkNetwork, batch: Sequence[Sentences], _: int) -> jax.Array:
            return jax.vmap(network.linker.link)(*batch).astype(jnp.float32)

        def select(network: LinkNetwork, batch: tuple[jax.Array, jax.Array], nodes: int) -> Ranking:
            def one(links: jax.Array, count: jax.Array) -> Ranking:
                logits = network.graph(links, jnp.arange(nodes) <= count)[0]
                return rank_links(logits, count, network.config.slots)

            return jax.vmap(one)(*batch)

        self.capacity: int = model.config_of(SelectorConfig).slots
        self._layout, self._runner = Layout(model.tokenizer), runner
        self._read, self._link, self._select = (
            runner.compile(function, model.network, settings=model.config)
            for function in (read, link, select)
        )
        self._floor = score_floor(options.min_selection)
        size = options.cache_size
        self._sentences = Memo(self._read_sentences, max(size // 16, 1))
        self._links = Memo(self._link_pairs, max(size * 2, 1))
        self._matrices: collections.OrderedDict[tuple[str, ...], np.ndarray] = (
            collections.OrderedDict()
        )
        self._matrix_limit = size // 64
        # The last named are compiled first, and a page or a long theory needs the doubled sizes.
        for scale in (2, 1):
            self._expect_calls(model, scale * _QUICK_NODES, scale * _QUICK_LENGTH)

    def _expect_calls(self, model: Model, nodes: int, length: int) -> None:
        runner, links = self._runner, model.config_of(SelectorConfig).links
        assert links
        graphs = np.zeros((runner.rows(1), nodes, nodes, links.link_width), np.float32)
        runner.expect(self._select, (graphs, np.zeros(len(graphs), np.int32)), nodes)
        ids = pad([[]] * runner.rows(_PAIR_ROWS), length)
        dtype = model.network.parameters["linker.project.kernel"].dtype
        side = Sentences(ids, np.zeros((*ids.shape, 2 * links.token_width), dtype))  # type: ignore[arg-type]
        runner.expect(self._link, [side, side], length)
        ids = pad([[]] * runner.rows(_SENTENCE_ROWS), length)
        runner.expect(self._read, ids, length)

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        def collate(matrices: list[np.ndarray], nodes: int) -> tuple[np.ndarray, np.ndarray]:
            links = np.zeros((len(matrices), nodes, nodes, matrices[0].shape[-1]), np.float32)
            for target, matrix in zip(links, matrices, strict=True):
                target[: len(matrix), : len(matrix)] = matrix
            return links, np.array([len(matrix) - 1 for matrix in matrices], np.int32)

        matrices = self.link_matrices([(state.goal, *state.statements) for state in states])
        padded = self._runner.padding(self._select, len(states), bucket, quick_length=_QUICK_NODES)
        rows = self._runner.map(
            self._select, matrices, lambda matrix: padded(len(matrix)), collate, cpu_rows=1
        )
        return [to_selections(scores, pairs, self._floor) for scores, pairs in rows]

    def forget(self) -> None:
        self._sentences.forget()
        self._links.forget()
        self._matrices.clear()

    def link_matrices(self, node_lists: list[tuple[str, ...]]) -> list[np.ndarray]:
        """A state mostly extends one seen before, so only its last rows and columns are new."""
        starts = [self.known_links(nodes) for nodes in node_lists]
        pairs = [
            (earlier, nodes[new])
            for nodes, start in zip(node_lists, starts, strict=True)
            for new in range(len(start), len(nodes))
            for earlier in nodes[: new + 1]
        ]
        links = iter(self._links(pairs))
        matrices = []
        for nodes, start in zip(node_lists, starts, strict=True):
            matrix = start
            for new in range(len(start), len(nodes)):
                both_ways = np.array(list(itertools.islice(links, new + 1)))
                if new == len(start):
                    matrix = np.empty((len(nodes), len(nodes), both_ways.shape[-1]), np.float32)
                    matrix[:new, :new] = start
                matrix[: new + 1, new], matrix[new, : new + 1] = both_ways.swapaxes(0, 1)
            matrices.append(matrix)
            self.keep_links(nodes, matrix)
        return matrices

    def keep_links(self, nodes: tuple[str, ...], matrix: np.ndarray) -> None:
        self._matrices[nodes] = matrix
        trim(self._matrices, self._matrix_limit)

    def known_links(self, nodes: tuple[str, ...]) -> np.ndarray:
        """The matrix of as many of the first nodes as has been kept."""
        for size in range(len(nodes), max(len(nodes) - 4, 0), -1):
            if nodes[:size] in self._matrices:
                self._matrices.move_to_end(nodes[:size])
                return self._matrices[nodes[:size]]
        return np.empty((0, 0, 1))

    def _read_sentences(self, texts: list[str]) -> list[_Read]:
        inputs = [self._layout.sentence(text) for text in texts]
        padded = self._runner.padding(
            self._read, len(texts) // _SENTENCE_ROWS, _sentence_length, quick_length=_QUICK_LENGTH
        )
        rows = self._runner.map(
            self._read, inputs, lambda ids: padded(len(ids)), pad, cpu_rows=_SENTENCE_ROWS
        )
        lengths = (_sentence_length(len(ids)) for ids in inputs)
        return [
            (ids[:n].copy(), features[:n].copy())
            for (ids, features), n in zip(rows, lengths, strict=True)
        ]

    def _link_pairs(self, pairs: list[tuple[str, str]]) -> list[np.ndarray]:
        texts = list(dict.fromkeys(itertools.chain(*pairs)))
        read = dict(zip(texts, self._sentences(texts), strict=True))

        def stack(sentences: Sequence[_Read], length: int) -> Sentences:
            ids = np.zeros((len(sentences), length), np.int32)
            features = np.zeros((*ids.shape, sentences[0][1].shape[-1]), sentences[0][1].dtype)
            for row, (own_ids, own_features) in enumerate(sentences):
                ids[row, : len(own_ids)], features[row, : len(own_ids)] = own_ids, own_features
            return Sentences(ids, features)  # type: ignore[arg-type]

        padded = self._runner.padding(
            self._link, len(pairs) // _PAIR_ROWS, _sentence_length, quick_length=_QUICK_LENGTH
        )
        return self._runner.map(
            self._link,
            [(read[first], read[second]) for first, second in pairs],
            lambda pair: padded(max(len(pair[0][0]), len(pair[1][0]))),
            lambda members, length: [stack(side, length) for side in zip(*members, strict=True)],
            cpu_rows=_PAIR_ROWS,
        )


def _sentence_length(tokens: int) -> int:
    return max(16, 1 << (tokens - 1).bit_length())
