"""An encoder becomes an NLI model, which then takes the place of a checkpoint's verifier."""

from pathlib import Path

import pytest
import transformers

from leap_jax import checkpoint
from leap_jax.errors import CheckpointError, InputError
from leap_jax.search.interfaces import Claim
from leap_jax.slm.batching import Runner
from leap_jax.slm.verifier import PromptedVerifier
from leap_jax.training.nli import tune_nli
from leap_jax.training.run import train
from leap_jax.training.settings import Settings
from tests.support import hub_models, write_rows

WORDS = "john king greedy evil cats animals rex dog bark small".split()
LABELS = {"rex bark": "entailment", "not evil": "contradiction", "every cats": "non-entailment"}


@pytest.fixture(scope="module")
def encoder(tmp_path_factory):
    model = hub_models.tiny_bert("bert", num_hidden_layers=1).bert
    return hub_models.save_bert(model, tmp_path_factory.mktemp("encoder"))


@pytest.fixture(scope="module")
def tuned(encoder, tmp_path_factory):
    folder = tmp_path_factory.mktemp("nli")
    rows = [
        {"premise": f"{a} is {b}.", "hypothesis": claim, "label": label}
        for a in WORDS
        for b in WORDS
        for claim, label in LABELS.items()
    ]
    files = [write_rows(folder / "pairs.jsonl", rows)]
    assert tune_nli(encoder, files, folder, epochs=12, rate=0.01) == 1
    return folder


def test_the_model_replaces_a_verifier_and_believes_the_same_in_transformers(tuned, tmp_path):
    starting = {"init_checkpoint": "starter", "deberta": str(tuned)}
    train(Settings(output_dir=tmp_path, data_dir=tmp_path, stages={}, **starting))
    restored = checkpoint.restore(tmp_path, roles=["verifier"])
    assert "restate" in restored.options
    assert "proved_threshold" not in restored.options
    verifier = PromptedVerifier(restored.models["verifier"], Runner(), refined=False)
    ours = verifier.verify([Claim(("rex is small",), claim) for claim in LABELS])
    assert [belief.entailment > 0.5 for belief in ours] == [True, False, False]
    model, report = transformers.AutoModelForSequenceClassification.from_pretrained(
        tuned, output_loading_info=True
    )
    assert not any(report.values())
    tokenizer = transformers.AutoTokenizer.from_pretrained(tuned)
    for claim, belief in zip(LABELS, ours, strict=True):
        logits = model(**tokenizer("rex is small.", f"{claim}.", return_tensors="pt")).logits
        assert belief == pytest.approx(logits.softmax(-1)[0, ::2].tolist(), abs=1e-4)


@pytest.mark.parametrize(
    ("label", "message"), [("maybe", r"pairs.jsonl\D+1: .* labels"), ("neutral", "too few")]
)
def test_bad_pairs_are_refused(encoder, tmp_path, label, message):
    row = {"premise": "rex is a dog", "hypothesis": "rex is small", "label": label}
    with pytest.raises(InputError, match=message):
        tune_nli(encoder, [write_rows(tmp_path / "pairs.jsonl", [row])], tmp_path)


def test_only_bert_is_tuned(hub, tmp_path):
    with pytest.raises(CheckpointError, match="not 'bert'"):
        tune_nli(hub[1], [], tmp_path)


def test_the_encoder_is_not_overwritten(encoder):
    with pytest.raises(InputError, match="overwrite"):
        tune_nli(encoder, [], Path(encoder))
