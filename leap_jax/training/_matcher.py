"""Teaches the matcher from labelled pairs and perturbations of real clauses."""

import dataclasses
import functools
import random
from collections.abc import Iterator, Sequence
from pathlib import Path

import jax
import numpy as np

from leap_jax._system.iteration import chunks
from leap_jax.checkpoint import starter_lexicon
from leap_jax.lessons._joins import Joiner
from leap_jax.lessons._limits import Match
from leap_jax.lessons._matches import Perturber
from leap_jax.lessons._readings import NAMES, Lesson
from leap_jax.models._clause_networks import PairClassifier, Rows
from leap_jax.models.parameters import Network
from leap_jax.reading._binding import bind
from leap_jax.slm import _matcher
from leap_jax.slm._packing import Vocabulary, pack
from leap_jax.training._encoders import Plan, PretrainedEncoder, fit

_PERTURBED_SHARE = 0.7
_JOINED_SHARE = 0.13
_DRILLED_SHARE = 0.9
_SMOOTHING = 0.002


def train(
    encoder: PretrainedEncoder,
    matches: Sequence[Match],
    readings: Sequence[Lesson],
    plan: Plan,
    path: Path,
    drill_steps: int = 0,
) -> Network[PairClassifier]:
    """After the plan come `drill_steps` with many more lessons on numbers, dates and times."""
    network = Network(_matcher.build(encoder.config(_matcher.FEATURES)))
    encoder.fill(network)
    encoder.fill_classifier(network, ("entailment", "contradiction", "neutral"))
    teach(network, encoder.vocabulary, matches, readings, plan, path, drilled=0.0)
    if drill_steps:
        # The hints' embeddings learn at the head's rate.
        longer = dataclasses.replace(
            plan, steps=plan.steps + drill_steps, head_rate=3 * plan.head_rate
        )
        teach(network, encoder.vocabulary, matches, readings, longer, path, drilled=_DRILLED_SHARE)
    return network


def teach(
    network: Network[PairClassifier],
    vocabulary: Vocabulary,
    matches: Sequence[Match],
    readings: Sequence[Lesson],
    plan: Plan,
    path: Path,
    *,
    drilled: float,
) -> None:
    """One round, from the network's present weights, with `drilled` lessons for each match."""
    batches = functools.partial(_batches, vocabulary, matches, Perturber(readings), plan, drilled)
    fit(network, _loss, batches, plan, path)


def _loss(classifier: PairClassifier, batch: tuple[Rows, jax.Array], key: jax.Array) -> jax.Array:
    rows, labels = batch
    wanted = jax.nn.one_hot(labels, len(_matcher.LABELS)) + _SMOOTHING * (labels >= 0)[..., None]
    return (
        -(wanted * jax.nn.log_softmax(classifier(rows, _matcher.SLOTS, key))).sum() / wanted.sum()
    )


def _batches(
    vocabulary: Vocabulary,
    matches: Sequence[Match],
    perturber: Perturber,
    plan: Plan,
    drilled: float,
    seed: int,
) -> Iterator[tuple[Rows, np.ndarray]]:
    rng = random.Random(seed)
    joiner = Joiner(starter_lexicon(), rng)
    while True:
        for some in chunks(rng.sample(matches, len(matches)), 300):
            made = [perturber.make(rng) for _ in range(int(_PERTURBED_SHARE * len(some)))]
            made += [perturber.drill(rng) for _ in range(int(drilled * len(some)))]
            some += made + [joiner.make() for _ in range(int(_JOINED_SHARE * len(some)))]
            examples = []
            for fact, clause, label in some:
                names = dict(zip("XY", rng.sample(NAMES, 2), strict=True))
                text = _matcher.encode(vocabulary, bind(fact, names), bind(clause, names))
                if len(text.ids) <= _matcher.ROW:
                    examples.append((text, _matcher.LABELS.index(label)))
            rows = pack(
                [(len(text.ids), 1) for text, _ in examples], (_matcher.ROW, _matcher.SLOTS)
            )
            rows += rng.choices(rows, k=-len(rows) % plan.rows)
            for batch in chunks(rng.sample(rows, len(rows)), plan.rows):
                labels = np.full((plan.rows, _matcher.SLOTS), -1, np.int32)
                for row, own in zip(batch, labels, strict=True):
                    own[: len(row)] = [examples[index][1] for index in row]
                texts = [[examples[index][0] for index in row] for row in batch]
                yield vocabulary.rows(texts, _matcher.ROW), labels
