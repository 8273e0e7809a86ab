"""Cuts a pretrained vocabulary down to what the reader and the matcher need."""

import json
from pathlib import Path

import numpy as np

from leap_jax.errors import CheckpointError
from leap_jax.slm._packing import MARKERS, Vocabulary, quantise

_MOST_PIECES = 28_000
_STEPS_IN_DEVIATION = 6.0  # coarse will do: the networks are trained on the rounded table


def word_pieces(folder: Path, table: np.ndarray) -> Vocabulary:
    """BERT's pieces, less its unused slots and other scripts."""
    pieces = (folder / "vocab.txt").read_text("utf-8").rstrip("\n").split("\n")
    kept = [n for n, piece in enumerate(pieces) if "[unused" not in piece and _is_latin(piece)]
    return Vocabulary([pieces[n] for n in kept], *quantise(table[kept], _STEPS_IN_DEVIATION))


def sentence_pieces(folder: Path, table: np.ndarray) -> Vocabulary:
    """The commonest of DeBERTa's pieces in lower case, each with its commonest casing's row."""
    if not (path := folder / "tokenizer.json").is_file():
        raise CheckpointError(f"{path}: a DeBERTa encoder needs this file")
    scored: list[tuple[str, float]] = json.loads(path.read_text("utf-8"))["model"]["vocab"]
    rows: dict[str, int] = {}
    for row in sorted(range(len(scored)), key=lambda row: -scored[row][1]):
        piece = scored[row][0]
        is_wanted = len(rows) < _MOST_PIECES or len(piece) == 1
        if piece in MARKERS:
            rows[piece] = row
        elif is_wanted and _is_latin(piece.removeprefix("▁")) and not piece.startswith("<0x"):
            rows.setdefault(piece.lower(), row)
    likelihoods = np.array([scored[row][1] for row in rows.values()], np.float32)
    return Vocabulary([*rows], *quantise(table[[*rows.values()]], _STEPS_IN_DEVIATION), likelihoods)


def _is_latin(piece: str) -> bool:
    return all(ord(letter) < 0x250 or 0x2000 <= ord(letter) < 0x2300 for letter in piece)
