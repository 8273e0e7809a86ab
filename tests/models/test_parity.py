import json

import pytest
import torch
import transformers

from tests.support import hub_models, parity


@pytest.mark.parametrize("flan", [False, True])
def test_t5_logits_and_prompt_gradients(tmp_path, flan):
    model = hub_models.tiny_t5(flan=flan)
    parity.assert_same_t5(model, hub_models.save(model, tmp_path))


@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({}, id="v2"),
        pytest.param({"conv_kernel_size": 0, "pos_att_type": ["p2c", "c2p"]}, id="v3"),
        pytest.param(
            {
                "share_att_key": False,
                "position_biased_input": True,
                "norm_rel_ebd": "none",
                "position_buckets": -1,
            },
            id="unshared",
        ),
    ],
)
def test_deberta_logits_and_prompt_gradients(tmp_path, changes):
    model = hub_models.tiny_deberta(**changes)
    parity.assert_same_deberta(model, hub_models.save(model, tmp_path))


@pytest.mark.parametrize("family", ["bert", "roberta"])
def test_bert_logits_and_prompt_gradients(tmp_path, family):
    model = hub_models.tiny_bert(family)
    parity.assert_same_deberta(model, hub_models.save_bert(model, tmp_path))


@pytest.mark.parametrize(("beams", "length_penalty"), [(1, 0.0), (5, 0.0), (3, 1.0)])
def test_every_beam_and_its_score(tmp_path, beams, length_penalty):
    model = hub_models.tiny_t5(flan=True)
    # Ending on a token that the model likes makes sequences finish at different times.
    ids, mask = map(torch.tensor, parity.padded_batch(hub_models.VOCABULARY, (11, 4, 7, 9)))
    liked = int(model.generate(ids, attention_mask=mask, max_new_tokens=5)[0, -1])
    folder = hub_models.save(model, tmp_path)
    lengths = parity.assert_same_decoding(
        model, folder, beams=beams, length_penalty=length_penalty, end_id=liked
    )
    assert len(set(lengths)) > 1


def test_the_decoder_prepared_for_a_cpu_decodes_the_same(tmp_path):
    model = hub_models.tiny_t5()
    parity.assert_same_decoding(model, hub_models.save(model, tmp_path), beams=2, for_cpu=True)


def _real_config(kind, folder):
    return kind.from_dict(json.loads((folder / "config.json").read_text()))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["t5-small", "flan-t5-small"])
def test_t5_at_its_real_size(tmp_path, shared, name):
    config = _real_config(transformers.T5Config, shared / "hf" / name)
    model = hub_models.seeded(transformers.T5ForConditionalGeneration, config, noise=0.002)
    if name.startswith("flan"):
        model.lm_head.weight = torch.nn.Parameter(0.05 * torch.randn_like(model.lm_head.weight))
    model.save_pretrained(tmp_path)
    parity.assert_same_t5(model, str(tmp_path))
    parity.assert_same_decoding(model, str(tmp_path), beams=5)


@pytest.mark.slow
def test_deberta_at_its_real_size(tmp_path, shared):
    config = _real_config(transformers.DebertaV2Config, shared / "hf" / "deberta-v2-xlarge-mnli")
    model = hub_models.seeded(transformers.DebertaV2ForSequenceClassification, config, noise=0.002)
    model.save_pretrained(tmp_path)
    parity.assert_same_deberta(model, str(tmp_path))
