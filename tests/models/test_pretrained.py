import fnmatch
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import torch
from safetensors.torch import load_file, save_file

from leap_jax.errors import CheckpointError
from leap_jax.models.pretrained import load_deberta, load_t5
from tests.support import hub_models


@pytest.fixture
def t5_copy(hub, tmp_path):
    return Path(shutil.copytree(hub[0], tmp_path / "t5"))


@pytest.fixture
def deberta_copy(hub, tmp_path):
    return Path(shutil.copytree(hub[1], tmp_path / "deberta"))


def assert_same_weights(first, second, tolerance=0.0):
    assert first.parameters.keys() == second.parameters.keys()
    for name, array in first.parameters.items():
        np.testing.assert_allclose(array, second.parameters[name], atol=tolerance, rtol=0)


def change_config(folder, **changes):
    path = folder / "config.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_sharded_safetensors(hub, tmp_path):
    folder = hub_models.save(hub_models.tiny_t5(flan=True), tmp_path, max_shard_size="8KB")
    assert len(list(tmp_path.glob("*.safetensors"))) > 1
    assert_same_weights(load_t5(folder), load_t5(hub[0]))


def test_a_half_precision_pytorch_file(hub, deberta_copy):
    weights = deberta_copy / "model.safetensors"
    state = {name: tensor.half() for name, tensor in load_file(weights).items()}
    state["deberta.embeddings.position_ids"] = torch.arange(512)[None]
    torch.save(state, deberta_copy / "pytorch_model.bin")
    weights.unlink()
    assert_same_weights(load_deberta(str(deberta_copy)), load_deberta(hub[1]), 2e-3)


def test_bfloat16_safetensors(hub, t5_copy):
    weights = t5_copy / "model.safetensors"
    save_file({name: x.bfloat16() for name, x in load_file(weights).items()}, weights)
    assert_same_weights(load_t5(str(t5_copy)), load_t5(hub[0]), 2e-2)


def test_the_stray_bias_of_old_t5_files_is_ignored(hub, t5_copy):
    weights = t5_copy / "model.safetensors"
    stray = "decoder.block.0.layer.1.EncDecAttention.relative_attention_bias.weight"
    save_file(load_file(weights) | {stray: torch.zeros(32, 2)}, weights)
    assert_same_weights(load_t5(str(t5_copy)), load_t5(hub[0]))


def test_all_faults_of_the_weights_are_one_error(deberta_copy):
    weights = deberta_copy / "model.safetensors"
    state = load_file(weights) | {"extra.weight": torch.zeros(1), "classifier.bias": torch.zeros(9)}
    del state["pooler.dense.bias"]
    save_file(state, weights)
    expected = "missing: pooler.dense.bias; unexpected: extra.weight; .* shape: classifier.bias"
    with pytest.raises(CheckpointError, match=expected):
        load_deberta(str(deberta_copy))


def test_labels_come_from_the_config(deberta_copy):
    labels = load_deberta(str(deberta_copy)).bind().config.labels
    assert labels == ("contradiction", "entailment", "neutral")
    change_config(deberta_copy, id2label={n: f"LABEL_{n}" for n in range(3)})
    with pytest.raises(CheckpointError, match="not an NLI model"):
        load_deberta(str(deberta_copy))


def test_unusable_folders(hub, t5_copy):
    with pytest.raises(CheckpointError, match="'deberta-v2' model, not 't5'"):
        load_t5(hub[1])
    with pytest.raises(CheckpointError, match="no such model folder"):
        load_t5(str(t5_copy / "absent"))
    (t5_copy / "model.safetensors").write_bytes(b"cut short")
    with pytest.raises(CheckpointError, match=r"model\.safetensors: cannot be read"):
        load_t5(str(t5_copy))


def test_a_hub_name_loads_from_the_hubs_cache(hub, tmp_path, monkeypatch):
    repository, commit = tmp_path / "models--someone--tiny-t5", "0" * 40
    shutil.copytree(hub[0], repository / "snapshots" / commit)
    (repository / "refs").mkdir()
    (repository / "refs" / "main").write_text(commit)
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path))
    assert_same_weights(load_t5("someone/tiny-t5"), load_t5(hub[0]))
    with pytest.raises(CheckpointError, match="the hub did not serve it"):
        load_t5("someone/absent")


def test_offline_a_cache_needs_only_the_files_that_we_read(hub, tmp_path, monkeypatch):
    repository, commit = tmp_path / "models--someone--partial-t5", "0" * 40
    shutil.copytree(hub[0], repository / "snapshots" / commit)
    (repository / "refs").mkdir()
    (repository / "refs" / "main").write_text(commit)

    def refuse(*_, **__):
        raise FileNotFoundError("the cached snapshot is incomplete: onnx/config.json is missing")

    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path))
    monkeypatch.setattr("huggingface_hub.snapshot_download", refuse)
    assert_same_weights(load_t5("someone/partial-t5"), load_t5(hub[0]))


@pytest.fixture
def mock_hub(tmp_path, monkeypatch):
    """Serves a folder under a new name, and gives that with the folder that it downloads to."""

    def publish(source, weights_fail=False):
        repository, commit = tmp_path / f"models--someone--{tmp_path.name}", "0" * 40
        (snapshot := repository / "snapshots" / commit).mkdir(parents=True)
        (repository / "refs").mkdir()
        (repository / "refs" / "main").write_text(commit)

        def download(_, allow_patterns, tqdm_class):
            for path in Path(source).iterdir():
                if any(fnmatch.fnmatch(path.name, pattern) for pattern in allow_patterns):
                    if weights_fail and path.suffix == ".safetensors":
                        raise OSError("No space left on device")
                    shutil.copy(path, snapshot)
            return snapshot

        monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path))
        monkeypatch.setattr("huggingface_hub.snapshot_download", download)
        return f"someone/{tmp_path.name}", snapshot

    return publish


@pytest.mark.parametrize(
    ("load", "changes", "message"),
    [
        (load_t5, {"model_type": "llama"}, "a 'llama' model, not 't5'"),
        (load_t5, {"dense_act_fn": "mish"}, "the activation 'mish'"),
        (load_deberta, {"model_type": "bart"}, "a 'bart' model"),
        (load_deberta, {"id2label": {0: "LABEL_0"}}, "not an NLI model"),
        (load_deberta, {"conv_groups": 2}, "only conv_groups=1"),
    ],
)
def test_an_unsupported_hub_model_costs_only_its_config(
    mock_hub, t5_copy, deberta_copy, load, changes, message
):
    change_config(source := t5_copy if load is load_t5 else deberta_copy, **changes)
    name, downloaded = mock_hub(source)
    with pytest.raises(CheckpointError, match=message):
        load(name)
    assert [path.name for path in downloaded.iterdir()] == ["config.json"]


def test_a_supported_hub_model_is_downloaded(mock_hub, hub):
    assert_same_weights(load_deberta(mock_hub(hub[1])[0]), load_deberta(hub[1]))


def test_a_download_that_fails_after_the_config_gives_its_cause(mock_hub, hub):
    with pytest.raises(CheckpointError, match="did not serve it: No space left"):
        load_t5(mock_hub(hub[0], weights_fail=True)[0])
