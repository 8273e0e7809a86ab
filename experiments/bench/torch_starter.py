"""The starter's three models in PyTorch, behind the search's interfaces.

Each call takes every candidate of every problem, sorted by length, in batches padded to their
longest row. Decoding has a KV cache. Only `CachingTorchSelector` remembers anything itself.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import torch
from torch.nn.functional import layer_norm, logsigmoid, relu
from torch.nn.utils.rnn import pad_sequence

from experiments.bench.torch_backbones import TorchDeberta, TorchT5, dense, shift
from experiments.bench.torch_decoding import Decoder, token_ids
from experiments.bench.torch_layers import PLAIN, Setup
from leap_jax._system.iteration import chunks
from leap_jax.models.layers import MASKED
from leap_jax.models.linking import LinkConfig
from leap_jax.search.interfaces import Belief, Claim, Deduction, Premises, Selection, State
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner
from leap_jax.slm.config import DeducerConfig, SelectorConfig, VerifierConfig
from leap_jax.slm.inputs import Layout, Segments, length_of, pack, pad
from leap_jax.slm.model import Model
from leap_jax.slm.ranking import ranking_length
from leap_jax.slm.selectors import LinkingSelector
from leap_jax.slm.verifier import is_goal_check

_ROWS, _VERIFIED_ROWS = 64, 12


def in_sorted_batches(
    run: Callable[[list[Any]], list[Any]],
    inputs: Sequence[Any],
    rows: int,
    size: Callable[[Any], int] = length_of,
) -> list[Any]:
    results: dict[int, Any] = {}
    with torch.inference_mode():
        for batch in chunks(sorted(range(len(inputs)), key=lambda i: size(inputs[i])), rows):
            results |= zip(batch, run([inputs[index] for index in batch]), strict=True)
    if torch.get_default_device().type == "cuda":
        torch.cuda.synchronize()
    return [results[index] for index in range(len(inputs))]


def tensors(inputs: Sequence[Segments]) -> tuple[torch.Tensor, torch.Tensor]:
    ids, segments = pack(inputs, max(map(length_of, inputs)))
    return torch.as_tensor(ids).long(), torch.as_tensor(segments).long()


def _standardise(x: torch.Tensor) -> torch.Tensor:
    return layer_norm(x, x.shape[-1:])


class TorchSelector:
    def __init__(self, model: Model, setup: Setup = PLAIN) -> None:
        self.capacity: int = model.config_of(SelectorConfig).slots
        self._t5, self._layout, self._rounds = (
            TorchT5(model, setup),
            Layout(model.tokenizer),
            (model.config_of(SelectorConfig).links or LinkConfig()).rounds,
        )
        self._weights = self._t5.weights

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        inputs = [
            [self._layout.sentence(t) for t in (state.goal, *state.statements)] for state in states
        ]
        # Larger batches of all-pairs tensors fall out of the CPU's cache and run slower.
        return in_sorted_batches(self._select, inputs, 4)

    def _select(self, states: list[Segments]) -> list[list[Selection]]:
        count, length = max(map(len, states)), max(len(row) for rows in states for row in rows)
        padded = [row for rows in states for row in rows + rows[:1] * (count - len(rows))]
        ids = torch.as_tensor(pad(padded, length)).long()
        features = dense(self._weights, "linker.project", self._t5.encode(ids, (ids > 0).long()))
        by_state = zip(self._t5.concepts(ids).split(count), features.split(count), strict=True)
        links = torch.stack([self._links(*each) for each in by_state])
        return self.rank(links, torch.tensor([len(rows) for rows in states]))

    def rank(self, links: torch.Tensor, sizes: torch.Tensor) -> list[list[Selection]]:
        count = links.shape[1]
        scores = self._graph(links, torch.arange(count) < sizes[:, None])
        first, second = torch.triu_indices(count - 1, count - 1, 1)
        scores = scores[:, first + 1, second + 1].masked_fill(second + 1 >= sizes[:, None], MASKED)
        scores, order = (
            x[:, : ranking_length(self.capacity)] for x in scores.sort(descending=True, stable=True)
        )
        pairs = torch.stack([first, second], -1)[order].tolist()
        return [
            [
                Selection(score, tuple(pair))
                for score, pair in zip(*row, strict=True)
                if score > MASKED
            ]
            for row in zip(scores.tolist(), pairs, strict=True)
        ]

    def _links(self, ids: torch.Tensor, features: torch.Tensor) -> torch.Tensor:
        def agree(by: int) -> torch.Tensor:
            moved = shift(ids, by)
            return moved.reshape(1, -1, 1) == moved[:, None]

        weights = self._weights
        own, offered = features.chunk(2, -1)
        shares = (
            (1 + 2 * (agree(1).char() + agree(-1)) + agree(2) + agree(-2))
            .mul_(agree(0))
            .square_()
            .float()
        )
        shares /= shares.sum(-1, keepdim=True) + 1
        own = own.masked_fill(ids[..., None] == 0, MASKED).flatten(0, 1)
        met = torch.baddbmm(own, shares, offered + weights["linker.twin"])
        backward = 0.25 * met.relu_().unflatten(1, ids.shape).sum(2)
        both = _standardise(torch.cat([backward.transpose(0, 1), backward], -1))
        return dense(weights, "linker.output", relu(dense(weights, "linker.hidden", both)))

    def _graph(self, links: torch.Tensor, present: torch.Tensor) -> torch.Tensor:
        def layer(name: str, x: torch.Tensor) -> torch.Tensor:
            return dense(self._weights, f"graph.{name}", x)

        count, width = links.shape[2:]
        own = links.diagonal(0, 1, 2).transpose(1, 2)
        start = layer("start", torch.tanh(torch.cat([links[:, :, 0], links[:, 0], own], -1) / 3))
        feeds = links[..., :1].expand(-1, -1, -1, 4)
        allowed = (present & (torch.arange(count) > 0))[:, :, None] & ~torch.eye(
            count, dtype=torch.bool
        )
        gates = (
            torch.cat([feeds, feeds.transpose(1, 2), links[..., 2:]], -1).sigmoid()
            * allowed[..., None]
        )
        nodes = _standardise(start)
        for _ in range(self._rounds):
            received = (gates * layer("send", nodes).sigmoid()[:, :, None]).amax(1)
            hidden = layer("hidden", torch.cat([nodes, start, 3 * received], -1))
            nodes = _standardise(nodes + layer("update", relu(hidden)))
        ends = layer("ends", nodes)
        hidden = relu(ends[:, :, None, :width] + ends[:, None, :, width:-1] + torch.tanh(links / 3))
        wanted, combines = hidden @ self._weights["graph.pair"], links[..., 1]
        return logsigmoid(wanted + wanted.mT) + logsigmoid(combines + combines.mT) - 1e-6


class CachingTorchSelector(LinkingSelector):
    """Our selector's caches of sentences and links, with PyTorch doing the arithmetic."""

    def __init__(self, model: Model, options: SearchOptions, setup: Setup = PLAIN) -> None:
        super().__init__(model, Runner(), options)
        self._torch, self._t5 = TorchSelector(model, setup), TorchT5(model, setup)

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        def run(batch: list[np.ndarray]) -> list[list[Selection]]:
            links = torch.zeros(len(batch), *batch[-1].shape)
            for target, matrix in zip(links, batch, strict=True):
                target[: len(matrix), : len(matrix)] = torch.as_tensor(matrix)
            return self._torch.rank(links, torch.tensor([len(matrix) for matrix in batch]))

        matrices = self.link_matrices([(state.goal, *state.statements) for state in states])
        return in_sorted_batches(run, matrices, 16, len)

    def _read_sentences(self, texts: list[str]) -> list[tuple[np.ndarray, np.ndarray]]:
        def run(rows: list[list[int]]) -> list[tuple[torch.Tensor, torch.Tensor]]:
            ids = torch.as_tensor(pad(rows, len(rows[-1]))).long()
            features = dense(
                self._t5.weights, "linker.project", self._t5.encode(ids, (ids > 0).long())
            )
            each = zip(rows, self._t5.concepts(ids), features, strict=True)
            return [(own[: len(row)], read[: len(row)]) for row, own, read in each]

        return in_sorted_batches(run, [self._layout.sentence(text) for text in texts], _ROWS, len)

    def _link_pairs(self, pairs: list[tuple[str, str]]) -> list[np.ndarray]:
        texts = list(dict.fromkeys(text for pair in pairs for text in pair))
        read: list[Any] = self._sentences(texts)
        ids, features = (
            pad_sequence(list(each), batch_first=True) for each in zip(*read, strict=True)
        )
        place, weights = {text: n for n, text in enumerate(texts)}, self._t5.weights
        own, offered = features.chunk(2, -1)

        def run(batch: list[tuple[int, int]]) -> list[np.ndarray]:
            readers, length = torch.tensor(batch), size(batch[-1])
            words, others = ids[readers, :length], readers.flip(1)

            def agree(by: int) -> torch.Tensor:
                moved = shift(words, by)
                return moved[..., None] == moved.flip(1)[..., None, :]

            shares = (
                (1.0 + 2 * agree(1) + 2 * agree(-1) + agree(2) + agree(-2)) * agree(0)
            ).square()
            met = (
                shares
                / (shares.sum(-1, keepdim=True) + 1)
                @ (offered[others, :length] + weights["linker.twin"])
            )
            summary = 0.25 * (relu(own[readers, :length] + met) * (words > 0)[..., None]).sum(2)
            both = _standardise(torch.cat([summary, summary.flip(1)], -1))
            return list(
                dense(weights, "linker.output", relu(dense(weights, "linker.hidden", both)))
                .cpu()
                .numpy()
            )

        def size(pair: tuple[int, int]) -> int:
            return max(len(read[index][0]) for index in pair)

        return in_sorted_batches(run, [(place[a], place[b]) for a, b in pairs], 256, size)


class TorchDeducer:
    def __init__(self, model: Model, setup: Setup = PLAIN) -> None:
        self._t5, self._layout, self._config = (
            TorchT5(model, setup),
            Layout(model.tokenizer),
            model.config_of(DeducerConfig),
        )
        self._weights, self._end = self._t5.weights, model.tokenizer.end_id

    def deduce(self, selections: Sequence[Premises], count: int) -> list[list[Deduction]]:
        def run(inputs: list[Segments]) -> list[Any]:
            ids, segments = tensors(inputs)
            decoder = Decoder(self._t5, ids, segments, count)
            tokens, scores = self._greedy(decoder) if count == 1 else self._beams(decoder, count)
            return list(
                zip(token_ids(self._t5, ids, tokens).tolist(), scores.tolist(), strict=True)
            )

        layout = self._layout
        rows = in_sorted_batches(run, [layout.premises(premises) for premises in selections], _ROWS)
        return [
            [
                Deduction(score, layout.normalise(layout.tokenizer.decode(ids, premises)))
                for ids, score in zip(*row, strict=True)
            ]
            for premises, row in zip(selections, rows, strict=True)
        ]

    def _greedy(self, decoder: Decoder) -> tuple[torch.Tensor, torch.Tensor]:
        """A row that ends leaves the batch."""
        tokens = torch.zeros(decoder.batch, 1, self._config.max_length, dtype=torch.long)
        scores, alive = torch.zeros(decoder.batch, 1), torch.arange(decoder.batch)
        for count in range(self._config.max_length):
            best, token = decoder.step(tokens[alive], count).max(-1)
            tokens[alive, :, count] = token
            scores[alive] += best
            (going,) = (token[:, 0] != self._end).nonzero(as_tuple=True)
            if not len(going):
                break
            if len(going) < len(alive):
                alive = alive[going]
                decoder.keep(going)
        return tokens, scores

    def _beams(self, decoder: Decoder, beams: int) -> tuple[torch.Tensor, torch.Tensor]:
        length, rows = self._config.max_length, torch.arange(decoder.batch)[:, None]
        running = finished = torch.zeros(decoder.batch, beams, length, dtype=torch.long)
        best = torch.full((decoder.batch, beams), MASKED)
        totals = best.index_fill(1, torch.tensor([0]), 0)
        for count in range(length):
            log_probs = decoder.step(running, count)
            scores, flat = (log_probs + totals[..., None]).flatten(1).topk(2 * beams)
            parents, token = flat // log_probs.shape[-1], flat % log_probs.shape[-1]
            tokens = running[rows, parents]
            tokens[:, :, count] = token
            ends = (token == self._end) | (count + 1 == length)
            admitted = scores.masked_fill(~ends | (torch.arange(2 * beams) >= beams), MASKED)
            best, order = torch.cat([best, admitted], 1).topk(beams)
            finished = torch.cat([finished, tokens], 1)[rows, order]
            totals, kept = scores.masked_fill(ends, MASKED).topk(beams)
            running = tokens[rows, kept]
            if (totals[:, 0] <= best[:, -1]).all():
                break
            decoder.reorder((parents[rows, kept] + beams * rows).flatten())
        return finished, best


class TorchVerifier:
    def __init__(self, model: Model, setup: Setup = PLAIN, *, refined: bool = True) -> None:
        self._deberta, self._layout = TorchDeberta(model, setup), Layout(model.tokenizer)
        weights = self._deberta.weights
        self._prompts = (
            weights["prompt"],
            weights.get("refined_prompt" * refined, weights["prompt"]),
        )
        self._columns = [
            model.config_of(VerifierConfig).backbone.labels.index(name) for name in Belief._fields
        ]

    def verify(self, claims: Sequence[Claim]) -> list[Belief]:
        def run(prompt: torch.Tensor, inputs: list[Segments]) -> list[Belief]:
            shares = self._deberta.classify(*tensors(inputs), prompt).softmax(-1)
            return [Belief(*row) for row in shares[:, self._columns].tolist()]

        kinds = list(map(is_goal_check, claims))
        beliefs = []
        for kind, prompt in enumerate(self._prompts):
            inputs = [
                self._layout.claim(*c) for c, own in zip(claims, kinds, strict=True) if own == kind
            ]
            beliefs.append(
                iter(in_sorted_batches(functools.partial(run, prompt), inputs, _VERIFIED_ROWS))
            )
        return [next(beliefs[kind]) for kind in kinds]
