"""The network that judges whether a fact meets a clause, denies it, or does neither."""

import functools
import itertools
from collections.abc import Sequence

import jax
import numpy as np
from flax import nnx

from leap_jax.models._clause_networks import EncoderConfig, PairClassifier, Rows
from leap_jax.models.parameters import Network
from leap_jax.reading import _quantities
from leap_jax.reading._forms import FUNCTION_WORDS, spelt_out, stem
from leap_jax.slm._packing import Encoded, Vocabulary, pack
from leap_jax.slm.batching import Runner

LABELS = ("meets", "denies", "neither")
ROW, LONG_ROW, SLOTS = 128, 256, 12
_SAME_WORD, _SAME_STEM, _UNMATCHED, _ONE_NEIGHBOUR, _BOTH_NEIGHBOURS = range(1, 6)
_PLACES = {"inside": 6, "outside": 7, "across": 8}
_INCOMPARABLE, _EQUAL, FEATURES = 9, 11, 13  # lesser and greater lie on each side of equal


def build(config: EncoderConfig, seed: int = 0) -> PairClassifier:
    return PairClassifier(config, len(LABELS), nnx.Rngs(seed))


def encode(vocabulary: Vocabulary, fact: str, clause: str) -> Encoded:
    """Each word comes with hints: whether the other side has it, and how its numbers compare."""
    sides = spelt_out(fact), spelt_out(clause)
    hints = [_word_hints(*sides), _word_hints(*sides[::-1])]
    stated, required = map(_find_quantities, sides)
    for side, quantities in enumerate((stated, required)):
        for own in quantities:
            pairs = [(other, own) for other in stated] if side else [(own, r) for r in required]
            place, order = _compare(pairs, stated, required)
            for at in range(own.start, own.end):
                hints[side][at] = (*hints[side][at][:2], place, order)
    return vocabulary.encode(
        *(list(zip(*each, strict=True)) for each in zip(sides, hints, strict=True))
    )


_find_quantities = functools.lru_cache(1 << 12)(_quantities.find)


def _compare(
    pairs: list[tuple[_quantities.Quantity, _quantities.Quantity]],
    stated: list[_quantities.Quantity],
    required: list[_quantities.Quantity],
) -> tuple[int, int]:
    """The hints of the likeliest counterpart: of one kind, and at the same place in the order."""
    ranked = [
        (one.kind != other.kind, abs(stated.index(one) - required.index(other)), outcome)
        for one, other in pairs
        if (outcome := _quantities.compare(one, other))
    ]
    if not ranked:
        return _INCOMPARABLE, 0
    place, order = min(ranked)[2]
    return _PLACES[place], _EQUAL + order


def _word_hints(words: Sequence[str], others: Sequence[str]) -> list[tuple[int, ...]]:
    stems, theirs = (["", *map(stem, side), ""] for side in (words, others))
    neighbours = set(itertools.pairwise(theirs))
    hints: list[tuple[int, ...]] = []
    for at, word in enumerate(words, 1):
        if stems[at] in theirs:
            kept = sum(tuple(stems[n : n + 2]) in neighbours for n in (at - 1, at))
            order = (0, _ONE_NEIGHBOUR, _BOTH_NEIGHBOURS)[kept]
            hints.append((_SAME_WORD if word in others else _SAME_STEM, order))
        else:
            hints.append((_UNMATCHED * (word not in FUNCTION_WORDS and word[0].isalnum()), 0))
    return hints


class PairMatcher:
    def __init__(
        self,
        network: Network[PairClassifier],
        config: EncoderConfig,
        vocabulary: Vocabulary,
        runner: Runner,
    ) -> None:
        def classify(classifier: PairClassifier, rows: Rows, _: int) -> jax.Array:
            return classifier(rows, SLOTS)

        self._vocabulary, self._runner = vocabulary, runner
        self._classify = runner.compile(classify, network, settings=config)

    def logits(self, pairs: Sequence[tuple[str, str]]) -> np.ndarray:
        """[pairs, LABELS] for each fact and clause. A pair too long to see whole is "neither"."""
        encoded = [encode(self._vocabulary, *pair) for pair in pairs]
        sizes = [len(each.ids) for each in encoded]
        short = [index for index, size in enumerate(sizes) if size <= ROW]
        rows = [
            [short[n] for n in row] for row in pack([(sizes[n], 1) for n in short], (ROW, SLOTS))
        ]
        rows += [[index] for index, size in enumerate(sizes) if ROW < size <= LONG_ROW]
        outputs = self._runner.map(
            self._classify,
            [[encoded[index] for index in row] for row in rows],
            lambda row: ROW if len(row[0].ids) <= ROW else LONG_ROW,
            self._vocabulary.rows,
            cpu_rows=1,
        )
        logits = np.tile(np.array([-50, -50, 0], np.float32), (len(pairs), 1))
        for row, output in zip(rows, outputs, strict=True):
            logits[row] = output[: len(row)]
        return logits
