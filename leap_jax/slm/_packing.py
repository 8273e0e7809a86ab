"""Word pieces of short texts, packed side by side into rows of one shape."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers

from leap_jax.models._clause_networks import Rows

FEATURE_KINDS = 4
MARKERS = ("[CLS]", "[SEP]", "[UNK]")
_PACKED_TOGETHER = 512
_FOLLOWS_NO_SPACE = tuple(",.;:?!)%'")


class Encoded(NamedTuple):
    """One text, or a pair of them, with a number for each word piece."""

    ids: list[int]
    sides: list[int]
    features: list[tuple[int, ...]]
    starts: list[int]  # each word's first piece


@dataclasses.dataclass
class Vocabulary:
    """A vocabulary and its frozen embeddings, which the reader and the matcher share."""

    pieces: list[str]
    table: np.ndarray  # [pieces, width], int8
    scales: np.ndarray  # [pieces, 1]
    likelihoods: np.ndarray | None = None  # [pieces], of a SentencePiece vocabulary; else BERT's

    def __post_init__(self) -> None:
        self._ids = {piece: index for index, piece in enumerate(self.pieces)}
        # No special tokens are registered, so a user's "[SEP]" stays text.
        if self.likelihoods is None:
            self._tokenizer = Tokenizer(models.WordPiece(self._ids, unk_token="[UNK]"))
            self._tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
        else:
            scored = list(zip(self.pieces, self.likelihoods.tolist(), strict=True))
            self._tokenizer = Tokenizer(models.Unigram(scored, self._ids["[UNK]"], False))
        self._tokenizer.normalizer = normalizers.BertNormalizer()
        self._spell = functools.lru_cache(1 << 15)(self._pieces_of)

    def _pieces_of(self, word: str) -> list[int]:
        if self.likelihoods is not None and not word.startswith(_FOLLOWS_NO_SPACE):
            word = f"▁{word}"
        return self._tokenizer.encode(word).ids or [self._ids["[UNK]"]]

    def encode(self, *texts: Sequence[tuple[str, tuple[int, ...]]]) -> Encoded:
        """Takes one or two texts, each as its words with their features."""
        blank = (0,) * FEATURE_KINDS
        encoded = Encoded([self._ids["[CLS]"]], [0], [blank], [])
        for side, words in enumerate(texts):
            for word, features in words:
                encoded.starts.append(len(encoded.ids))
                pieces = self._spell(word)
                encoded.ids.extend(pieces)
                encoded.features.extend([(*features, *blank)[:FEATURE_KINDS]] * len(pieces))
            encoded.ids.append(self._ids["[SEP]"])
            encoded.features.append(blank)
            encoded.sides.extend([side] * (len(encoded.ids) - len(encoded.sides)))
        return encoded

    def rows(self, packed: Sequence[Sequence[Encoded]], length: int) -> Rows:
        ids, texts, positions, sides = np.zeros((4, len(packed), length), np.int32)
        features = np.zeros((len(packed), length, FEATURE_KINDS), np.int32)
        for row, members in enumerate(packed):
            at = 0
            for slot, member in enumerate(members, 1):
                span = row, slice(at, at + len(member.ids))
                ids[span], texts[span], sides[span] = member.ids, slot, member.sides
                positions[span], features[span] = range(len(member.ids)), member.features
                at += len(member.ids)
        embeddings = self.table[ids] * self.scales[ids]
        return Rows(embeddings, texts, positions, sides, features)  # type: ignore[arg-type]


def pack(sizes: Sequence[Sequence[int]], room: Sequence[int]) -> list[list[int]]:
    """Rows of indices whose `sizes` sum to no more than `room`, in each of its measures.

    Largest first, each into the first row where it fits.
    """
    rows: list[list[int]] = []
    left: list[list[int]] = []
    for start in range(0, len(sizes), _PACKED_TOGETHER):
        first = len(rows)
        chunk = range(start, min(start + _PACKED_TOGETHER, len(sizes)))
        for index in sorted(chunk, key=lambda index: -sizes[index][0]):
            size = sizes[index]
            fitting = (
                row
                for row in range(first, len(rows))
                if size[0] <= left[row][0] and all(map(int.__le__, size, left[row]))
            )
            if (row := next(fitting, len(rows))) == len(rows):
                rows.append([])
                left.append(list(room))
            rows[row].append(index)
            left[row] = [free - taken for free, taken in zip(left[row], size, strict=True)]
    return rows


def quantise(matrix: np.ndarray, steps: float) -> tuple[np.ndarray, np.ndarray]:
    """8-bit numbers and a scale for each row, with this many `steps` to a standard deviation.

    They compress to about 2 + log2(steps) bits each.
    """
    finest = np.maximum(np.abs(matrix).max(-1, keepdims=True), 1e-12) / 127
    scales = np.maximum(matrix.std(-1, keepdims=True) / steps, finest)
    return np.round(matrix / scales).astype(np.int8), scales.astype(np.float32)
