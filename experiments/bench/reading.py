"""Reading real sentences: our encoder against the same one in ONNX Runtime and PyTorch."""

import functools
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import jax
import numpy as np
import torch

from experiments.bench.onnx_encoder import OnnxEncoder
from experiments.bench.timing import spread, timed
from experiments.bench.torch_clauses import TorchEncoder, like_lengths, padded
from experiments.bench.torch_layers import Setup, as_tensors, has_onednn
from leap_jax._system.devices import usable_cores
from leap_jax.errors import InputError
from leap_jax.models._clause_networks import Pointer, Rows
from leap_jax.reading._words import split
from leap_jax.slm import _reader
from leap_jax.slm._packing import Encoded
from leap_jax.slm._reading_weights import ReadingWeights, StoredModels
from leap_jax.slm.batching import Runner

_TRIAL_SENTENCES, _TOLERANCE = 80, 1e-3
Encode = Callable[[Sequence[Encoded]], list[np.ndarray]]  # each text's states


class Way(NamedTuple):
    """How a rival runs."""

    setup: Setup | None  # None for ONNX Runtime
    pieces: int = 512  # in a batch
    workers: int = 1  # batches side by side, which share out the cores

    def __str__(self) -> str:
        batches = f"batches of {self.pieces} pieces, {self.workers} at a time"
        return f"{self.setup}, {batches}" if self.setup else batches


def spaced_sentences(path: Path, count: int) -> list[str]:
    """From all over a file with one to a line."""
    sentences = list(dict.fromkeys(filter(None, path.read_text("utf-8").splitlines())))
    if len(sentences) < count:
        raise InputError(f"{path}: only {len(sentences)} sentences, of the {count} asked for")
    return sentences[:: len(sentences) // count][:count]


class Encoders:
    """The reader's encoder in each library. All start from word pieces, and batch them."""

    def __init__(self, weights: ReadingWeights) -> None:
        self._runner = Runner()
        self.stored = StoredModels(weights, self._runner)
        self._vocabulary, parameters = self.stored._vocabulary, weights.parameters("reader")
        config, tensors = weights.encoder, as_tensors(parameters)
        self._onnx = functools.cache(lambda threads: OnnxEncoder(parameters, config, threads))
        self._torch = functools.cache(lambda setup: TorchEncoder(tensors, config, setup))

        def encode(pointer: Pointer, rows: Rows, _: int) -> jax.Array:
            return pointer.encoder(rows, None)

        network, own = self.stored._network("reader", _reader.FEATURES, _reader.build)
        self._encode = self._runner.compile(encode, network, settings=own)

    def pieces(self, sentences: Iterable[str]) -> list[Encoded]:
        """Of those that the reader does not pass over."""
        texts = (_reader.encode(self._vocabulary, split(sentence)) for sentence in sentences)
        return [text for text in texts if 2 < len(text.ids) <= _reader.LONG_ROW]

    def ours(self, texts: Sequence[Encoded]) -> list[np.ndarray]:
        sizes = [len(text.ids) for text in texts]
        states: dict[int, np.ndarray] = {}

        def run(rows: list[list[int]], length: int, cpu_rows: int) -> None:
            members, collate = [[texts[n] for n in row] for row in rows], self._vocabulary.rows
            outputs = self._runner.map(
                self._encode, members, lambda _: length, collate, cpu_rows=cpu_rows
            )
            for row, output in zip(rows, outputs, strict=True):
                ends = np.cumsum([sizes[index] for index in row])
                states.update(zip(row, np.split(output, ends), strict=False))

        for packing in _reader.packings(sizes):
            run(*packing)
        return [states[index] for index in range(len(texts))]

    def warm_up(self, sentences: Sequence[str]) -> None:
        """Compiles our programs for `sentences`, by running one sentence in each shape."""
        texts = [_reader.encode(self._vocabulary, split(sentence)) for sentence in sentences]
        for rows, _, cpu_rows in _reader.packings([len(text.ids) for text in texts]):
            with mock.patch.object(_reader, "BULK_SENTENCES", 1 if cpu_rows > 1 else 2):
                for index, *_ in rows[:1]:
                    self.ours([texts[index]])
                    self.stored.read([sentences[index]])

    def rival(self, way: Way, texts: Sequence[Encoded]) -> list[np.ndarray]:
        threads, before = usable_cores() // way.workers, torch.get_num_threads()
        encoder = self._torch(way.setup) if way.setup else self._onnx(threads)

        @torch.inference_mode()
        def run(batch: list[int]) -> np.ndarray:
            return np.asarray(encoder(padded(self._vocabulary, [texts[n] for n in batch])))

        sizes = {index: len(text.ids) for index, text in enumerate(texts)}
        batches, states = list(like_lengths(sizes, way.pieces)), dict[int, np.ndarray]()
        with ThreadPoolExecutor(way.workers, "", torch.set_num_threads, (threads,)) as pool:
            for batch, output in zip(batches, pool.map(run, batches), strict=True):
                states |= {n: row[: sizes[n]] for n, row in zip(batch, output, strict=True)}
        torch.set_num_threads(before)
        return [states[index] for index in sizes]


def _fastest_ways(
    encoders: Encoders, texts: Sequence[Encoded], *, compiles: bool
) -> tuple[dict[str, Way], dict[str, float]]:
    """Each rival's fastest way, found one choice at a time, and the seconds of all that ran."""
    seconds: dict[Way, float] = {}

    def best(*ways: Way) -> Way:
        for way in ways:
            if way not in seconds:
                run = functools.partial(encoders.rival, way, texts)
                seconds[way] = round(min(timed(run)[0] for _ in range(2)), 3)
        return min(ways, key=seconds.__getitem__)

    def batched(way: Way) -> Way:
        way = best(way, way._replace(workers=usable_cores()))
        return best(*(way._replace(pieces=pieces) for pieces in (256, 512, 1024)))

    way = batched(best(Way(Setup()), Way(Setup(has_onednn()))))
    assert way.setup
    way = best(way, way._replace(setup=way.setup._replace(compiled=compiles)))
    ways = {"torch": way, "onnx": batched(Way(None))}
    return ways, {f"{'torch' if w.setup else 'onnx'}: {w}": each for w, each in seconds.items()}


def measure(
    weights: ReadingWeights, sentences: Sequence[str], repeats: int, *, compiles: bool
) -> dict[str, Any]:
    """`speedup` is the faster rival's time over our encoder's; `reading` is all of our work."""
    encoders = Encoders(weights)
    texts = encoders.pieces(sentences)
    sample = texts[:: max(1, len(texts) // _TRIAL_SENTENCES)]
    ways, trials = _fastest_ways(encoders, sample, compiles=compiles)
    sides: dict[str, Encode] = {"jax": encoders.ours}
    sides |= {name: functools.partial(encoders.rival, way) for name, way in ways.items()}
    encoders.warm_up(sentences)
    rounds, gap = [], 0.0
    for _ in range(repeats):
        runs = {name: timed(functools.partial(run, texts)) for name, run in sides.items()}
        for name in ways:
            pairs = zip(runs["jax"][1], runs[name][1], strict=True)
            gap = np.max([gap, *(np.abs(ours - theirs).max() for ours, theirs in pairs)])
        rounds.append({name: seconds for name, (seconds, _) in runs.items()})
        rounds[-1]["reading"] = timed(lambda: encoders.stored.read(sentences))[0]
    return {
        "sentences": len(sentences),
        "pieces": sum(len(text.ids) for text in texts),
        "threads": usable_cores(),
        **{f"{name}_seconds": spread([each[name] for each in rounds]) for name in rounds[0]},
        "speedup": spread([min(each[name] for name in ways) / each["jax"] for each in rounds]),
        "ways": {name: str(way) for name, way in ways.items()},
        "trial_seconds": trials,
        "largest_difference": float(gap),
        "agree": bool(gap < _TOLERANCE),
    }
