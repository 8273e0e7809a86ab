"""Hub models by name, against transformers on the same weights."""

import huggingface_hub.constants
import numpy as np
import pytest
import torch
import transformers

from leap_jax.cli.main import main
from leap_jax.models.pretrained import resolve_folder
from leap_jax.search.interfaces import Claim
from leap_jax.slm.batching import Runner
from leap_jax.slm.hub_tokenizer import HubTokenizer
from leap_jax.slm.model import Builder
from leap_jax.slm.verifier import PromptedVerifier
from tests.support import parity

pytestmark = pytest.mark.real_weights
DEBERTA = "cross-encoder/nli-deberta-v3-xsmall"


@pytest.fixture(autouse=True)
def online(monkeypatch):
    """The other tests keep the hub's client offline."""
    monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_OFFLINE", False)


def theirs(kind, name, **changes):
    torch.manual_seed(0)
    return kind.from_pretrained(resolve_folder(name), **changes).eval().requires_grad_(False)


def test_bert(tmp_path):
    labels = {0: "entailment", 1: "neutral", 2: "contradiction"}
    kind, name = (
        transformers.BertForSequenceClassification,
        "sentence-transformers/all-MiniLM-L6-v2",
    )
    model = theirs(kind, name, id2label=labels)
    model.save_pretrained(tmp_path)
    parity.assert_same_deberta(model, str(tmp_path))


@pytest.mark.parametrize("name", ["google-t5/t5-small", "google/flan-t5-small"])
def test_t5(name):
    model = theirs(transformers.T5ForConditionalGeneration, name)
    ours, text = HubTokenizer(name), "Zoë's 3 cats (all grey) aren't well-fed."
    expected = transformers.AutoTokenizer.from_pretrained(resolve_folder(name))(text).input_ids
    assert [*ours.encode(text), ours.end_id] == expected
    parity.assert_same_decoding(model, name, beams=3)
    parity.assert_same_t5(model, name)


def test_deberta():
    model = theirs(transformers.AutoModelForSequenceClassification, DEBERTA)
    parity.assert_same_deberta(model, DEBERTA)


def test_deberta_believes_the_same_of_text():
    claims = [
        Claim(("Rex is a dog",), "Rex is an animal"),
        Claim(("Zoë's 3 cats (all grey) aren't well-fed", "Tom is her cat"), "Tom is well-fed"),
        Claim(("It costs $4.50",), "It is cheap"),
    ]
    builder = Builder()
    ours = PromptedVerifier(
        builder.fresh(builder.verifier_config(DEBERTA), 0), Runner(), refined=False
    )
    model = theirs(transformers.AutoModelForSequenceClassification, DEBERTA)
    inputs = transformers.AutoTokenizer.from_pretrained(resolve_folder(DEBERTA))(
        [". ".join(claim.premises) + "." for claim in claims],
        [claim.text + "." for claim in claims],
        padding=True,
        return_tensors="pt",
    )
    columns = [model.config.label2id[name] for name in ("entailment", "contradiction")]
    expected = model(**inputs).logits.softmax(-1)[:, columns]
    np.testing.assert_allclose(ours.verify(claims), expected, atol=1e-4)


def test_a_user_names_deberta_as_the_verifier(capsys):
    resolve_folder(DEBERTA)
    capsys.readouterr()  # only a first download shows its progress
    main(["prove", f"--verifier={DEBERTA}", "--fact=Rex is a dog.", "--goal=Rex is an animal."])
    printed = capsys.readouterr()
    assert printed.out.lower().startswith("proved")
    assert printed.err == ""
