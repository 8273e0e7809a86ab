"""Teaches the reader from labelled sentences and recombinations of their clauses."""

import functools
import random
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from leap_jax._system.iteration import chunks
from leap_jax.lessons._readings import Lesson, Recombiner
from leap_jax.models._clause_networks import Pointer, Rows, Trail
from leap_jax.models.parameters import Network
from leap_jax.reading._actions import FIXED, to_actions
from leap_jax.reading._words import split
from leap_jax.slm import _reader
from leap_jax.slm._packing import Encoded, Vocabulary, pack
from leap_jax.training._encoders import Plan, PretrainedEncoder, fit

_STEPS_IN_ROW = 144
_MOST_LAYERS = 8  # the upper ones of an NLI model tell little about single words
_RECOMBINED_SHARE = 0.3


class _Example(NamedTuple):
    text: Encoded
    actions: list[int]


class _Batch(NamedTuple):
    rows: Rows
    trail: Trail
    starts: np.ndarray  # [rows, steps]
    targets: np.ndarray  # [rows, steps]; -1 for padding


def train(
    encoder: PretrainedEncoder, lessons: Sequence[Lesson], plan: Plan, path: Path
) -> Network[Pointer]:
    network = Network(_reader.build(encoder.config(_reader.FEATURES, _MOST_LAYERS)))
    encoder.fill(network)
    teach(network, encoder.vocabulary, lessons, plan, path)
    return network


def teach(
    network: Network[Pointer],
    vocabulary: Vocabulary,
    lessons: Sequence[Lesson],
    plan: Plan,
    path: Path,
) -> None:
    """One round, from the network's present weights."""
    fit(network, _loss, functools.partial(_batches, vocabulary, lessons, plan), plan, path)


def _loss(pointer: Pointer, batch: _Batch, key: jax.Array) -> jax.Array:
    logits = pointer(batch.rows, batch.trail, jnp.asarray(batch.starts), key)
    wanted = jax.nn.one_hot(batch.targets, logits.shape[-1])
    return -(wanted * jax.nn.log_softmax(logits)).sum() / batch.starts.sum()


def _batches(
    vocabulary: Vocabulary, lessons: Sequence[Lesson], plan: Plan, seed: int
) -> Iterator[_Batch]:
    rng, recombiner = random.Random(seed), Recombiner(lessons)
    while True:
        made = [recombiner.make(rng) for _ in range(int(_RECOMBINED_SHARE * len(lessons)))]
        for some in chunks(rng.sample([*lessons, *made], len(lessons) + len(made)), 512):
            examples = [each for lesson in some if (each := _example(vocabulary, *lesson))]
            sizes = [(len(each.text.ids), len(each.actions)) for each in examples]
            rows = pack(sizes, (_reader.ROW, _STEPS_IN_ROW))
            rows += rng.choices(rows, k=-len(rows) % plan.rows)
            for batch in chunks(rng.sample(rows, len(rows)), plan.rows):
                yield _collate(vocabulary, [[examples[n] for n in row] for row in batch])


def _example(vocabulary: Vocabulary, sentence: str, reading: str) -> _Example | None:
    words = split(sentence)
    text, actions = _reader.encode(vocabulary, words), to_actions(words, reading)
    fits = actions and len(actions) <= _STEPS_IN_ROW and len(text.ids) <= _reader.ROW
    return _Example(text, actions) if actions and fits else None


def _collate(vocabulary: Vocabulary, packed: list[list[_Example]]) -> _Batch:
    shape = len(packed), _STEPS_IN_ROW
    previous, lasts, following = np.zeros((3, *shape), np.int32)
    used, words = np.zeros((2, *shape, _reader.ROW), bool)
    starts, targets = np.zeros(shape, bool), np.full(shape, -1, np.int32)
    for row, examples in enumerate(packed):
        at = step = 0
        for text, actions in examples:
            places = [at + start for start in text.starts] + [at + len(text.ids) - 1]
            end = step + len(actions)
            starts[row, step], words[row, step:end, places[:-1]] = True, True
            before, last, ahead = 0, at, places[0]
            for action in actions:
                previous[row, step], lasts[row, step], following[row, step] = before, last, ahead
                before = action
                if (word := action - len(FIXED)) >= 0:
                    last, ahead = places[word], places[word + 1]
                    used[row, step + 1 : end, last], before = True, len(FIXED) + last
                targets[row, step] = before
                step += 1
            at += len(text.ids)
    rows = vocabulary.rows([[each.text for each in row] for row in packed], _reader.ROW)
    return _Batch(rows, Trail(previous, lasts, following, used, words), starts, targets)  # type: ignore[arg-type]
