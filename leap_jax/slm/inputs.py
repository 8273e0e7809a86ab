"""Lays statements out as each network's input."""

import functools
from collections.abc import Sequence

import numpy as np

from leap_jax.reading.normal_form import fold, tidy
from leap_jax.slm.config import Tokenizer
from leap_jax.slm.hub_tokenizer import HubTokenizer
from leap_jax.slm.lexical_tokenizer import LexicalTokenizer
from leap_jax.slm.networks import Tokens, slot_id

Segments = list[list[int]]  # the token ids of each sentence of one input


class Layout:
    def __init__(self, tokenizer: Tokenizer) -> None:
        self.tokenizer = tokenizer
        self.normalise = fold if tokenizer.folds_case else tidy
        self.claim_segment = 1 if isinstance(tokenizer, LexicalTokenizer) else 2
        self.statement = functools.lru_cache(2**14)(self._statement)

    def _statement(self, text: str) -> list[int]:
        return self.tokenizer.encode(self.normalise(text))

    def sentence(self, text: str) -> list[int]:
        """A statement alone, closed by the end token."""
        return [*self.statement(text), self.tokenizer.end_id]

    def slots(self, goal: str, statements: Sequence[str]) -> Segments:
        segments = [
            [*self.statement(text), slot_id(n)] for n, text in enumerate((goal, *statements))
        ]
        segments[-1].append(self.tokenizer.end_id)
        return segments

    def premises(self, premises: Sequence[str]) -> Segments:
        segments = [[*self.statement(text), *self.tokenizer.stop_ids] for text in premises]
        segments[-1].append(self.tokenizer.end_id)
        return segments

    def claim(self, premises: Sequence[str], claim: str) -> Segments:
        """The verifier's pair."""
        tokenizer = self.tokenizer
        if isinstance(tokenizer, LexicalTokenizer):
            # Its hints tell a word shared with the claim from one shared between premises.
            first, *others = self.premises([claim, *premises])
            return [[tokenizer.cls_id, *first], *others]
        if isinstance(tokenizer, HubTokenizer):
            return tokenizer.pair(
                [self.normalise(text) for text in premises], self.normalise(claim)
            )
        given = [tokenizer.cls_id]
        for text in premises:
            given += [*self.statement(text), *tokenizer.stop_ids]
        end = tokenizer.end_id
        return [[*given, end], [*self.statement(claim), *tokenizer.stop_ids, end]]


def bucket(size: int, smallest: int = 16) -> int:
    """Rounds up to 16, 24, 32, 48, 64, 96 and so on, which bounds the number of compilations."""
    power = 1 << (size - 1).bit_length()
    return max(smallest, power * 3 // 4 if size <= power * 3 // 4 else power)


def coarse_bucket(size: int, smallest: int) -> int:
    """Rounds up to `smallest`, or twice it, or four times, and so on."""
    return smallest << ((size - 1) // smallest).bit_length()


def fine_bucket(size: int) -> int:
    """Rounds up to 8, 16, ... 64, 80, 96, 112, 128, 160 and so on."""
    step = max(8, 1 << max((size - 1).bit_length() - 3, 0))
    return -(-size // step) * step


def length_of(segments: Segments) -> int:
    return sum(map(len, segments))


def pad(rows: Sequence[Sequence[int]], length: int) -> np.ndarray:
    array = np.zeros((len(rows), length), np.int32)
    for target, row in zip(array, rows, strict=True):
        target[: len(row)] = row
    return array


def pack(inputs: Sequence[Segments], length: int) -> Tokens:
    ids = [[token for segment in row for token in segment] for row in inputs]
    numbers = [[n for n, segment in enumerate(row, 1) for _ in segment] for row in inputs]
    return Tokens(pad(ids, length), pad(numbers, length))  # type: ignore[arg-type]  # jit moves them
