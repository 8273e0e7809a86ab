import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import leap_jax
from leap_jax import checkpoint
from leap_jax._system import storage
from leap_jax.slm.model import Builder
from tests.support import (
    FIRST_STARTER,
    KINGS,
    PINNED_CHECKPOINT,
    ROOT,
    SECOND_STARTER,
    THIRD_STARTER,
    read_json,
)


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copytree(PINNED_CHECKPOINT, tmp_path / "copy"))


def change_manifest(folder, **changes):
    (folder / "leap.json").write_text(json.dumps(read_json(folder / "leap.json") | changes))


def test_format_version_1_opens_from_a_relative_path_and_gives_its_recorded_result(monkeypatch):
    expected = read_json(PINNED_CHECKPOINT.with_suffix(".json"))
    monkeypatch.chdir(PINNED_CHECKPOINT.parent)
    proof = leap_jax.load(PINNED_CHECKPOINT.name, **expected["options"]).prove(
        KINGS, "John is evil."
    )
    found = [proof.score, *(c.score for decision in proof.trace for c in decision.candidates)]
    assert found == pytest.approx(expected["scores"], rel=1e-3)


def test_the_starter_of_format_1_keeps_its_tokenisation_and_its_proofs():
    tokenizer = checkpoint.restore(FIRST_STARTER).models["deducer"].tokenizer
    assert len(tokenizer.encode("people")) == 1
    proof = leap_jax.load(FIRST_STARTER).prove(KINGS, "John is evil.")
    assert [step.conclusion for step in proof.steps] == [
        "If John is a king then John is evil.",
        "John is evil.",
    ]


def test_the_starter_of_format_3_keeps_its_reader_its_matcher_and_its_word_checks():
    reasoner = leap_jax.load(THIRD_STARTER)
    rule = "You get a refund if you cancel within 14 days, unless you have used the ticket."
    facts = ["I cancelled after 3 days.", "I haven't used the ticket."]
    proof = reasoner.prove([rule, *facts], "Do I get a refund?")
    scores = {step.kind: step.score for step in proof.steps}
    assert (scores["reading"], scores["match"]) == pytest.approx((0.94, 0.97), abs=0.006)
    assert reasoner.options.check_relations and reasoner.options.check_conditions


def test_a_prompt_only_checkpoint_is_kilobytes_and_needs_its_backbone(hub, tmp_path):
    t5 = shutil.copytree(hub[0], tmp_path / "t5")
    builder = Builder()
    configs = builder.prompted_configs(str(t5), hub[1])
    models = {role: builder.fresh(c, 1) for role, c in zip(checkpoint.ROLES, configs, strict=True)}
    checkpoint.save(tmp_path / "saved", checkpoint.Checkpoint(models, {"alpha": 3.0}))
    assert sum(p.stat().st_size for p in (tmp_path / "saved").rglob("*") if p.is_file()) < 30_000
    stored = [path for path in (tmp_path / "saved").glob("weights-*/**/*") if path.is_file()]
    assert not any(bytes(tmp_path) in path.read_bytes() for path in stored)
    restored = checkpoint.restore(tmp_path / "saved")
    assert restored.options == {"alpha": 3.0}
    assert restored.models["deducer"].owned == {"encoder_prompt", "decoder_prompt"}
    for role, model in models.items():
        for name, array in model.network.parameters.items():
            np.testing.assert_array_equal(restored.models[role].network.parameters[name], array)
    shutil.rmtree(t5)
    with pytest.raises(leap_jax.CheckpointError, match=r"selector: .*no such model folder"):
        checkpoint.restore(tmp_path / "saved")


def test_a_save_that_is_cut_short_leaves_the_old_checkpoint(copy, monkeypatch):
    changed = checkpoint.restore(copy)
    before = changed.models["verifier"].network.parameters["prompt"]
    changed.models["verifier"].update({"prompt": before + 1})

    def prompt():
        return checkpoint.restore(copy).models["verifier"].network.parameters["prompt"]

    with monkeypatch.context() as patch:
        patch.setattr(storage, "write_json", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            checkpoint.save(copy, changed)
    np.testing.assert_array_equal(prompt(), before)
    checkpoint.save(copy, changed)
    np.testing.assert_array_equal(prompt(), before + 1)
    assert len(list(copy.glob("weights-*"))) == 1


def truncate_the_largest_file(folder):
    path = max(
        (p for p in folder.glob("weights-*/*/**/*") if p.is_file()), key=lambda p: p.stat().st_size
    )
    path.write_bytes(path.read_bytes()[:100])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (shutil.rmtree, "no such checkpoint"),
        (lambda folder: (folder / "leap.json").unlink(), "not a leap_jax checkpoint"),
        (lambda folder: change_manifest(folder, format="other"), "foreign"),
        (lambda folder: change_manifest(folder, format_version=5), "newer than this release"),
        (lambda folder: (folder / "leap.json").write_text("{"), "damaged"),
        (lambda folder: change_manifest(folder, sha256="0"), "damaged: .* checksum"),
        (truncate_the_largest_file, "damaged: .* has changed"),
    ],
)
def test_the_error_says_what_is_wrong(copy, spoil, message):
    spoil(copy)
    with pytest.raises(leap_jax.CheckpointError, match=message):
        leap_jax.load(copy)


def test_the_starter_of_format_2_opens_and_searches_whole_sentences():
    reasoner = leap_jax.load(SECOND_STARTER)
    assert reasoner.prove(KINGS, "John is evil.").verdict == "proved"
    assert "read" not in reasoner.usage()
    with pytest.raises(leap_jax.InputError, match="no reader"):
        reasoner.read(KINGS)


def test_the_starter_is_at_most_40_megabytes():
    assert 0 < sum(path.stat().st_size for path in (ROOT / "checkpoints").rglob("*")) <= 40e6


def test_the_cached_copy_spares_orbax_and_a_damaged_one_is_made_again(copy, tmp_path, monkeypatch):
    def prompt():
        verifier = checkpoint.restore(copy).models["verifier"]
        return verifier.network.bind().prompt[...]

    monkeypatch.setenv("LEAP_CACHE_DIR", str(tmp_path / "cache"))
    expected = prompt()
    (cached,) = (tmp_path / "cache" / "weights").iterdir()
    cached.write_bytes(cached.read_bytes()[:-4] + b"junk")
    np.testing.assert_array_equal(prompt(), expected)
    monkeypatch.setattr(storage, "load_arrays", lambda _: 1 / 0)
    np.testing.assert_array_equal(prompt(), expected)
