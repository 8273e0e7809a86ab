"""The deducer network behind the search's interface."""

from collections.abc import Sequence

import jax
import numpy as np

from leap_jax._system.devices import on_cpu
from leap_jax.models.decoding import PAD, Decoded
from leap_jax.models.layers import MASKED
from leap_jax.models.parameters import Network
from leap_jax.search.interfaces import Claim, Deduction, Premises
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner, token_bucket
from leap_jax.slm.inputs import Layout, Segments, bucket, length_of, pack, pad
from leap_jax.slm.model import Model
from leap_jax.slm.networks import DeducerNetwork, Tokens

_SMALL_ROWS, _QUICK_LENGTH = 2, 64


class PromptedDeducer:
    def __init__(self, model: Model, runner: Runner, options: SearchOptions) -> None:
        def generate(network: DeducerNetwork, tokens: Tokens, beams: int) -> Decoded:
            end_id, penalty = model.tokenizer.end_id, options.length_penalty
            return network.generate(tokens, end_id=end_id, beams=beams, length_penalty=penalty)

        def score(network: DeducerNetwork, batch: tuple[Tokens, jax.Array], _: object) -> jax.Array:
            tokens, targets = batch
            return network.log_likelihoods(tokens, targets).sum(-1) / (targets > 0).sum(-1)

        self._large = model.config.pretrained is not None
        self._score = runner.compile(score, model.network, settings=model.config)
        self._layout, self._runner = Layout(model.tokenizer), runner
        network = model.network
        if self._large and on_cpu():
            module = network.bind()
            assert isinstance(module, DeducerNetwork)
            module.backbone.prepare_for_cpu_decoding()
            network = Network(module)
        self.network = network  # in the layout that decodes fastest here
        self._generate = runner.compile(
            generate,
            network,
            settings=(model.config, model.tokenizer.end_id, options.length_penalty),
        )
        if not self._large:
            blank = pack([[]] * runner.rows(_SMALL_ROWS), _QUICK_LENGTH)
            runner.expect(self._generate, blank, options.deduction_beam)

    def deduce(self, selections: Sequence[Premises], count: int) -> list[list[Deduction]]:
        inputs = [self._layout.premises(premises) for premises in selections]
        padding = self._runner.padding(
            self._generate, len(inputs), token_bucket, quick_length=_QUICK_LENGTH
        )
        # Every token reads all the decoder's weights, so greedy decoding wants many rows.
        rows = self._runner.map_tokens(
            self._generate,
            inputs,
            count,
            large=self._large,
            large_cpu_rows=32 if count == 1 else 8,
            small_cpu_rows=_SMALL_ROWS,
            padding=padding,
        )
        return [
            [
                Deduction(score, self.text(tokens, premises))
                for tokens, score in zip(beams, scores.tolist(), strict=True)
                if score > MASKED / 2
            ]
            for premises, (beams, scores) in zip(selections, rows, strict=True)
        ]

    def mean_log_likelihoods(self, claims: Sequence[Claim]) -> list[float]:
        """How likely the model is to write each claim from its premises, per token."""

        def collate(
            items: list[tuple[Segments, list[int]]], shape: tuple[int, int]
        ) -> tuple[Tokens, np.ndarray]:
            inputs, targets = zip(*items, strict=True)
            return pack(inputs, shape[0]), pad(targets, shape[1])

        items = [
            (self._layout.premises(given), self._layout.sentence(text)) for given, text in claims
        ]
        rows = self._runner.map(
            self._score,
            items,
            lambda item: (bucket(length_of(item[0]), 64), bucket(len(item[1]), 48)),
            collate,
        )
        return [float(row) for row in rows]

    def text(self, tokens: np.ndarray, sources: Sequence[str]) -> str:
        layout = self._layout
        ids = [token for token in tokens.tolist() if token not in (PAD, layout.tokenizer.end_id)]
        return layout.normalise(layout.tokenizer.decode(ids, list(map(layout.normalise, sources))))
