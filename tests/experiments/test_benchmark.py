import numpy as np
import pytest

import leap_jax
from experiments.bench import shipped_search
from experiments.bench.torch_clauses import like_lengths
from experiments.bench.torch_layers import Setup, has_onednn
from experiments.bench.whole_search import agree, as_shipped, starter_with, torch_reasoner
from leap_jax.slm import _reader
from tests.support import KINGS


@pytest.mark.parametrize("caches", [False, True])
def test_the_pytorch_baseline_finds_the_same_proofs(caches):
    ages = ["Anyone who is over 18 is not unhappy.", "Sam is 21."]
    problems = [(KINGS, "John is evil."), (ages, "Sam is unhappy.")]
    first, second = leap_jax.load(clauses=False).prove_many(problems)
    expected = torch_reasoner(*starter_with({}), caches=caches).prove_many(problems)
    assert agree(first, expected[0])
    assert agree(second, expected[1])
    assert not agree(first, expected[1])


def test_the_pytorch_reader_and_matcher_give_the_shipped_proofs(starter):
    rule = "You get a refund if you cancel within 14 days, unless you have used the ticket."
    facts = ["I cancelled after 3 days.", "I haven't used the ticket."]
    problems = [([rule, *facts], "I get a refund."), (KINGS, "John is evil.")]
    checkpoint, options = as_shipped({})
    assert options == starter.options
    models = shipped_search.Models(checkpoint, options, Setup(has_onednn()))
    chosen = dict.fromkeys(shipped_search.CALLS, models)
    baseline = shipped_search.Baseline(checkpoint, options, chosen)
    _, expected = baseline.run(problems)
    assert {"read", "match"} <= set(baseline.seconds)
    for ours, theirs in zip(starter.prove_many(problems), expected, strict=True):
        assert ours.verdict == "proved"
        assert agree(ours, theirs, shipped_search.TOLERANCE)


def test_a_batch_stays_within_its_pieces_unless_one_text_is_longer():
    sizes = {0: 9, 1: 2, 3: 4, 4: 3, 7: 20}
    assert list(like_lengths(sizes, 10)) == [[1, 4], [3], [0], [7]]
    assert list(like_lengths({}, 10)) == []


def test_the_encoders_agree_and_reading_in_bulk_changes_no_reading(monkeypatch):
    pytest.importorskip("onnxruntime")
    from experiments.bench import reading

    encoders = reading.Encoders(as_shipped({})[0].reading)
    sentences = [*KINGS, "You can apply if you are over 18 and live in Wales.", "Dogs bark."]
    expected = encoders.stored.read(sentences)
    monkeypatch.setattr(_reader, "BULK_SENTENCES", len(sentences))
    found = encoders.stored.read(sentences)
    assert [text for text, _ in found] == [text for text, _ in expected]
    assert [score for _, score in found] == pytest.approx([s for _, s in expected], abs=0.002)
    texts = encoders.pieces(sentences)
    ours = np.concatenate(encoders.ours(texts))
    for way in (reading.Way(None), reading.Way(Setup(), pieces=20)):
        np.testing.assert_allclose(np.concatenate(encoders.rival(way, texts)), ours, atol=1e-3)


@pytest.mark.parametrize("short", [3, _reader.BULK_SENTENCES])
def test_each_sentence_that_fits_is_packed_once(short):
    sizes = [2, 64, 65, 128, 129, 256, 257] + [5] * short
    packings = _reader.packings(sizes)
    rows = [(row, packing.length) for packing in packings for row in packing.rows]
    assert sorted(n for row, _ in rows for n in row) == [*range(1, 6), *range(7, len(sizes))]
    assert all(sum(sizes[n] for n in row) <= length for row, length in rows)
    assert all(len(row) <= _reader._slots(length) for row, length in rows)
    assert any(packing.cpu_rows > 1 for packing in packings) == (short > 3)
