"""From a tiny pretrained encoder to a stored reader and matcher."""

import dataclasses
import math
import random
from pathlib import Path

import numpy as np
import pytest
import torch
import transformers

import leap_jax
from leap_jax import checkpoint as checkpoints
from leap_jax.errors import CheckpointError, InputError
from leap_jax.models.parameters import Network
from leap_jax.search._clauses.trust import Scale, Trust, reading_signs
from leap_jax.slm import _matcher as matching
from leap_jax.slm._packing import pack, quantise
from leap_jax.slm._reading_weights import ReadingWeights, StoredModels
from leap_jax.slm.batching import Runner
from leap_jax.training import _matcher, _reader
from leap_jax.training._amounts import fit_offsets
from leap_jax.training._encoders import Plan, PretrainedEncoder
from leap_jax.training._scales import fit_scale
from tests.support import hub_models
from tests.support.clause_lessons import MATCHES, READINGS
from tests.support.scripted import Script

PLAN = Plan(steps=2, rows=1, warmup=1)


def save_deberta(folder):
    model = hub_models.tiny_deberta(conv_kernel_size=0)
    hub_models.save(model, folder)
    transformers.AutoTokenizer.from_pretrained(folder).save_pretrained(folder)
    return model


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("reading")


@pytest.fixture(scope="module")
def encoder(folder):
    bert = hub_models.tiny_bert("bert", num_hidden_layers=1)
    return PretrainedEncoder(hub_models.save_bert(bert, folder / "bert"))


def train_matcher(encoder, path, steps):
    plan = dataclasses.replace(PLAN, steps=steps)
    return _matcher.train(encoder, MATCHES, READINGS, plan, path).parameters


@pytest.fixture(scope="module")
def networks(encoder, folder):
    return {
        "reader": _reader.train(encoder, READINGS, PLAN, folder / "reader.npz").parameters,
        "matcher": train_matcher(encoder, folder / "matcher.npz", PLAN.steps),
    }


@pytest.fixture(scope="module")
def weights(encoder, networks):
    packed = ReadingWeights.pack(encoder.vocabulary, encoder.config(0), **networks)
    return dataclasses.replace(packed, trust=Trust(sentences=Scale({"odds": 0.5})))


def test_a_finished_run_is_restored_and_a_longer_one_goes_on(encoder, folder, networks):
    again = _reader.train(encoder, READINGS, PLAN, folder / "reader.npz").parameters
    assert all(np.array_equal(again[name], old) for name, old in networks["reader"].items())
    further = train_matcher(encoder, folder / "matcher.npz", PLAN.steps + 1)
    moves = [np.abs(further[name] - old).max() for name, old in networks["matcher"].items()]
    assert 0 < max(moves) < 2 * PLAN.head_rate
    with np.load(folder / "matcher.npz") as stored:
        counts = [int(stored[name]) for name in stored if stored[name].ndim == 0]
    assert counts == [PLAN.steps + 1] * 2  # the run's and the optimiser's


def test_stored_models_answer_each_text_whatever_its_neighbours(weights):
    models, long = StoredModels(weights, Runner()), "very " * 300
    pairs = [match[:2] for match in MATCHES]
    *beliefs, unseen = models.match([*pairs, (long, long)])
    assert all(min(belief) > 0 and sum(belief) < 1 for belief in beliefs) and max(unseen) < 1e-5
    assert models.match(pairs[1:2])[0] == pytest.approx(beliefs[1], abs=1e-5)
    (_, score), *unread = models.read(["Rex is a dog.", long, ""])
    assert 0 < score < 0.5
    assert [reading for reading, _ in unread] == [None, None]


def test_weights_survive_a_checkpoint_and_damage_is_found(weights, tmp_path):
    entry = weights.save(tmp_path)
    assert ReadingWeights.restore(tmp_path, entry) == weights
    assert weights.for_other_models().trust == Trust()
    checkpoint = checkpoints.restore(Path(__file__).parents[1] / "fixtures" / "checkpoint_v1")
    checkpoints.save(saved := tmp_path / "saved", dataclasses.replace(checkpoint, reading=weights))
    assert checkpoints.restore(saved).reading == weights
    assert leap_jax.load(saved, reader=Script()).read(["Ann sings."])[0].reading == "="
    with pytest.raises(InputError, match="reader must have a method read"):
        leap_jax.load(saved, reader=object())
    (saved / entry["file"]).write_bytes(weights.archive[:-1])
    with pytest.raises(CheckpointError, match=r"damaged: reading-.* does not match its checksum"):
        checkpoints.restore(saved)


def test_large_arrays_come_back_within_a_rounding_step(weights, networks):
    restored = weights.parameters("reader")
    assert restored.keys() == networks["reader"].keys()
    for name, array in networks["reader"].items():
        np.testing.assert_allclose(restored[name], array, atol=np.abs(array).max() / 16)
    assert not quantise(np.zeros((2, 3)), 8)[0].any()


def test_an_untrained_matcher_gives_its_nli_models_verdicts(tmp_path):
    model, pair = save_deberta(tmp_path), ("rex is a dog", "cats are small animals")
    encoder = PretrainedEncoder(str(tmp_path))
    network = Network(matching.build(encoder.config(matching.FEATURES)))
    encoder.fill(network)
    encoder.fill_classifier(network, ("entailment", "contradiction", "neutral"))
    vocabulary = encoder.vocabulary
    weights = ReadingWeights.pack(vocabulary, encoder.config(0), matcher=network.parameters)
    ids = matching.encode(vocabulary, *pair).ids
    embeddings = torch.tensor(vocabulary.table[ids] * vocabulary.scales[ids])
    denies, meets, _ = model(inputs_embeds=embeddings[None]).logits.softmax(-1)[0].tolist()
    _, belief = StoredModels(weights, Runner()).match([("john is a king", "evil"), pair])
    assert belief == pytest.approx((meets, denies), abs=2e-3)
    assert vocabulary.encode([("[SEP]", ())]).ids.count(vocabulary.pieces.index("[SEP]")) == 1


def test_offsets_mend_a_matcher_that_cannot_compare_amounts(weights):
    offsets = fit_offsets(lambda pairs: np.zeros((len(pairs), 3)), MATCHES, count=200)
    assert np.argmax(offsets, -1).tolist() == [0, 1, 2]  # inside meets, and outside denies
    pairs = [("Ann is 30", "Ann is over 18"), ("Ann is 30", "Ann is not over 18")]
    before = StoredModels(weights, Runner()).match(pairs)
    after = StoredModels(dataclasses.replace(weights, amount_offsets=offsets), Runner()).match(
        pairs
    )
    assert after[0].entailment > before[0].entailment and after[1] == before[1]


def test_rows_hold_every_text_once_and_never_overflow():
    rng = random.Random(0)
    sizes = [(rng.randint(1, 60), 1) for _ in range(600)]
    rows = pack(sizes, (128, 4))
    assert sorted(index for row in rows for index in row) == list(range(600))
    assert all(len(row) <= 4 and sum(sizes[n][0] for n in row) <= 128 for row in rows)


def test_a_scale_learns_the_share_of_right_answers():
    shares = {0.5: 27, 1 / (1 + math.exp(-4)): 73}  # log odds of -1 and 1
    samples = [
        (reading_signs(p), n % 100 < share) for p, share in shares.items() for n in range(900)
    ]
    scale = fit_scale(samples)
    assert [100 * scale(reading_signs(p)) for p in shares] == pytest.approx([27, 73], abs=1)


def test_a_scale_without_evidence_keeps_to_its_priors():
    assert fit_scale([])(reading_signs(0.8)) == pytest.approx(0.8)
    scale = fit_scale([({"base": 1.0, "unseen": 0.0}, True)] * 20, {"unseen": -5.0})
    assert scale.weights["unseen"] == -5.0
    assert 0.95 < scale({"base": 1.0}) < 1
