"""The pointer network behind the Reader interface."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from flax import nnx

from leap_jax.models._clause_networks import EncoderConfig, Pointer, Rows, write
from leap_jax.models.parameters import Network
from leap_jax.reading import _actions
from leap_jax.reading._words import Word, split
from leap_jax.slm._packing import Encoded, Vocabulary, pack
from leap_jax.slm.batching import Runner

FEATURES, DECODER_WIDTH = 8, 256
ROW, LONG_ROW, SLOTS = 128, 256, 8
# Shorter rows, several to a call, are faster. That repays compiling them only for many sentences.
BULK_SENTENCES, _BULK_ROW, _BULK_ROWS = 500, 64, 8
_FIXED_IDS = {word.lower(): index for index, word in enumerate(_actions.FIXED)}


def build(config: EncoderConfig, seed: int = 0) -> Pointer:
    return Pointer(config, len(_actions.FIXED), DECODER_WIDTH, nnx.Rngs(seed))


def encode(vocabulary: Vocabulary, words: Sequence[Word]) -> Encoded:
    """The vocabulary has no capitals, so they come as a feature."""
    return vocabulary.encode([(w.text, (int(w.text[0].isupper()), 2 * w.glued)) for w in words])


class Packing(NamedTuple):
    rows: list[list[int]]  # of indices of texts
    length: int
    cpu_rows: int  # in a call


def packings(sizes: Sequence[int]) -> list[Packing]:
    """Rows for texts of these `sizes`, less those that are empty or too long for any."""

    def packed(above: int, length: int, cpu_rows: int = 1) -> Packing:
        own = [index for index, size in enumerate(sizes) if above < size <= length]
        rows = pack([(sizes[index], 1) for index in own], (length, _slots(length)))
        return Packing([[own[n] for n in row] for row in rows], length, cpu_rows)

    if sum(2 < size <= _BULK_ROW for size in sizes) < BULK_SENTENCES:
        return [packed(2, ROW), packed(ROW, LONG_ROW)]
    return [packed(2, _BULK_ROW, _BULK_ROWS), packed(_BULK_ROW, ROW), packed(ROW, LONG_ROW)]


def _slots(length: int) -> int:
    return SLOTS * min(length, ROW) // ROW


class PointerReader:
    def __init__(
        self,
        network: Network[Pointer],
        config: EncoderConfig,
        vocabulary: Vocabulary,
        runner: Runner,
    ) -> None:
        def decode(pointer: Pointer, batch: tuple[Rows, jnp.ndarray], length: int) -> tuple:
            grammar = jnp.asarray(_actions.grammar())
            return tuple(write(pointer, *batch, grammar, _slots(length), 2 * max(length, ROW)))

        self._vocabulary, self._runner = vocabulary, runner
        self._decode = runner.compile(decode, network, settings=config)

    def read(self, sentences: Sequence[str]) -> list[tuple[str | None, float]]:
        """Each sentence's reading, and the chance of its least likely action."""
        words = [split(sentence) for sentence in sentences]
        encoded = [encode(self._vocabulary, each) for each in words]
        sizes = [len(each.ids) for each in encoded]

        def collate(members: list[list[int]], length: int) -> tuple[Rows, np.ndarray]:
            spellings = np.full((len(members), length), -1, np.int32)
            for row, spelt in zip(members, spellings, strict=True):
                at, numbers = 0, dict(_FIXED_IDS)
                for index in row:
                    for word, start in zip(words[index], encoded[index].starts, strict=True):
                        spelt[at + start] = numbers.setdefault(word.text.lower(), len(numbers))
                    at += sizes[index]
            packed = [[encoded[index] for index in row] for row in members]
            return self._vocabulary.rows(packed, length), spellings

        def decoded(rows: list[list[int]], length: int, cpu_rows: int) -> Iterable[tuple]:
            outputs = self._runner.map(
                self._decode, rows, lambda _: length, collate, cpu_rows=cpu_rows
            )
            return zip(rows, outputs, strict=True)

        readings: list[tuple[str | None, float]] = [(None, 0.0)] * len(sentences)
        for row, (actions, chances) in (x for each in packings(sizes) for x in decoded(*each)):
            at = fixed = len(_actions.FIXED)
            for index, written, chance in zip(row, actions.tolist(), chances, strict=False):
                copies = {at + start: fixed + n for n, start in enumerate(encoded[index].starts)}
                at += sizes[index]
                if _actions.END in written:
                    own = [copies.get(action, action) for action in written]
                    readings[index] = _actions.to_reading(words[index], own), float(chance.min())
        return readings
