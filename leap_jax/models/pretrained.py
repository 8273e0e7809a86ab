"""Hugging Face model folders to our configs and parameters."""

import contextlib
import functools
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import jax.numpy as jnp
import numpy as np
from flax import nnx
from jax.typing import DTypeLike

from leap_jax._system.locations import require_local
from leap_jax.errors import CheckpointError
from leap_jax.models.deberta import Deberta, DebertaConfig
from leap_jax.models.layers import ACTIVATIONS
from leap_jax.models.parameters import Network
from leap_jax.models.t5 import T5, T5Config
from leap_jax.models.weight_files import Tensors, open_weights

Backbone = TypeVar("Backbone", T5, Deberta)
_T5_NAMES = (
    (r"embedding\.table", "shared.weight"),
    (r"^output\.", "lm_head."),
    (r"position_bias", "block.0.layer.0.SelfAttention.relative_attention_bias.weight"),
    (r"coder\.norm", "coder.final_layer_norm"),
    (r"\.blocks\.", ".block."),
    (r"\.attention\.norm", ".layer.0.layer_norm"),
    (r"\.attention\.", ".layer.0.SelfAttention."),
    (r"cross_attention\.norm", "layer.1.layer_norm"),
    (r"cross_attention", "layer.1.EncDecAttention"),
    (r"(encoder.*)feed_forward", r"\1layer.1.DenseReluDense"),
    (r"(decoder.*)feed_forward", r"\1layer.2.DenseReluDense"),
    (r"DenseReluDense\.norm", "layer_norm"),
    (r"\.gated\.", ".wi_1."),
    (r"\.down\.", ".wo."),
    (r"(kernel|scale)$", "weight"),
)
_DEBERTA_NAMES = (
    (r"^embedding\.table", "deberta.embeddings.word_embeddings.weight"),
    (r"^absolute_positions", "deberta.embeddings.position_embeddings.weight"),
    (r"^token_types", "deberta.embeddings.token_type_embeddings.weight"),
    (r"^embedding_norm", "deberta.embeddings.LayerNorm"),
    (r"^relative_positions", "deberta.encoder.rel_embeddings.weight"),
    (r"^position_norm", "deberta.encoder.LayerNorm"),
    (r"^convolution\.taps", "deberta.encoder.conv.conv"),
    (r"^convolution\.norm", "deberta.encoder.conv.LayerNorm"),
    (r"^layers", "deberta.encoder.layer"),
    (r"\.(query|key|value)\.", r".attention.self.\1_proj."),
    (r"position_(query|key)", r"attention.self.pos_\1_proj"),
    (r"attention_output", "attention.output.dense"),
    (r"attention_norm", "attention.output.LayerNorm"),
    (r"\.up\.", ".intermediate.dense."),
    (r"\.down\.", ".output.dense."),
    (r"output_norm", "output.LayerNorm"),
    (r"^pooler", "pooler.dense"),
    (r"(kernel|scale)$", "weight"),
)
# Applied after the above.
_BERT_NAMES = ((r"_proj\.", "."), (r"^pooler", "bert.pooler"), (r"^deberta", "bert"))
_ROBERTA_NAMES = (
    (r"_proj\.", "."),
    (r"^classifier", "classifier.out_proj"),
    (r"^pooler", "classifier"),
    (r"^deberta", "roberta"),
)
_FAMILY_NAMES = {"deberta": (), "bert": _BERT_NAMES, "roberta": _ROBERTA_NAMES}
_NLI_TYPES = ("deberta-v2", "bert", "roberta", "xlm-roberta")
_HUB_FILES = """config.json tokenizer.json tokenizer_config.json special_tokens_map.json
    added_tokens.json spiece.model spm.model sentencepiece.bpe.model vocab.txt vocab.json merges.txt
    model.safetensors.index.json model.safetensors model-*.safetensors""".split()
_T5_EMBEDDING_COPIES = ("encoder.embed_tokens.weight", "decoder.embed_tokens.weight")
# Real checkpoints carry these, and transformers does not use them either.
_UNUSED = re.compile(
    r".*embed_tokens\.weight|lm_head\.weight|.*EncDecAttention\.relative_attention_bias\.weight"
    r"|deberta\.embeddings\.(position_ids|position_embeddings\.weight)|config"
    r"|(ro)?berta?\.embeddings\.position_ids|roberta\.pooler\..*"
)


def resolve_folder(name: str, check: Callable[[Path], object] | None = None) -> Path:
    """`name` itself if it is a folder, or else the hub's copy, downloaded if need be.

    Before any weights are downloaded, `check` gets a folder with config.json, and may raise.
    """
    if Path(name).is_dir():
        return Path(name)
    require_local(name)
    if Path(name).is_absolute() or name.startswith("."):
        raise CheckpointError(f"{name}: no such model folder")
    if check:
        check(_download(name, config_only=True))
    return _download(name)


@functools.cache
def _download(name: str, *, config_only: bool = False) -> Path:
    import huggingface_hub
    from tqdm.auto import tqdm

    class NoBar(tqdm):
        """The client would draw its bars even when it has nothing to download."""

        def __init__(self, *arguments: Any, **keywords: Any) -> None:
            super().__init__(*arguments, **keywords | {"disable": True})

    def cached() -> Path | None:
        with contextlib.suppress(ValueError):
            if isinstance(
                config := huggingface_hub.try_to_load_from_cache(name, "config.json"), str
            ) and (config_only or _has_weights(Path(config).parent)):
                return Path(config).parent
        return None

    def fetch(*patterns: str) -> Path:
        bar = NoBar if config_only or cached() else None
        return Path(
            huggingface_hub.snapshot_download(name, allow_patterns=list(patterns), tqdm_class=bar)
        )

    try:
        if config_only:
            return fetch("config.json")
        folder = fetch(*_HUB_FILES)
        return (
            folder
            if any(folder.glob("*.safetensors"))
            else fetch("pytorch_model*.bin", "pytorch_model.bin.index.json")
        )
    except Exception as error:  # the hub client's errors share no base class
        # Offline, the client refuses a cache that lacks any one match, such as a second tokenizer.
        if copy := cached():
            return copy
        cause = str(error).partition("\n")[0]
        raise CheckpointError(
            f"{name} is not a folder, and the hub did not serve it: {cause}"
        ) from None


def _has_weights(folder: Path) -> bool:
    return any(path.suffix in (".safetensors", ".bin") for path in folder.iterdir())


def load_t5(name: str, dtype: DTypeLike = jnp.float32) -> Network[T5]:
    folder = resolve_folder(name, lambda path: t5_config(read_config(path, "t5"), tied_output=True))
    settings, tensors = read_config(folder, "t5"), open_weights(folder)
    for copy in _T5_EMBEDDING_COPIES:
        if copy in tensors:
            tensors.setdefault("shared.weight", tensors[copy])
    has_both = {"lm_head.weight", "shared.weight"} <= tensors.keys()
    untied = settings.get("tie_word_embeddings") is False or (
        has_both and not np.array_equal(tensors["lm_head.weight"](), tensors["shared.weight"]())
    )
    config = t5_config(settings, tied_output=not untied)
    return _fill(lambda: T5(config, nnx.Rngs(0)), tensors, folder, dtype)


def load_deberta(name: str, dtype: DTypeLike = jnp.float32) -> Network[Deberta]:
    """An NLI model of the DeBERTa-v2, DeBERTa-v3, BERT or RoBERTa family."""
    folder = resolve_folder(name, _nli_config)
    config = _nli_config(folder)
    # Early BERT files call a LayerNorm's parameters gamma and beta.
    old_names = ((r"\.gamma$", ".weight"), (r"\.beta$", ".bias"))
    tensors = {_rename(key, old_names): tensor for key, tensor in open_weights(folder).items()}
    return _fill(lambda: Deberta(config, nnx.Rngs(0)), tensors, folder, dtype)


def _nli_config(folder: Path) -> DebertaConfig:
    settings = read_config(folder, *_NLI_TYPES)
    read = deberta_config if settings["model_type"] == "deberta-v2" else bert_config
    return read(settings, str(folder))


def t5_config(settings: dict[str, Any], *, tied_output: bool) -> T5Config:
    projection = settings["feed_forward_proj"]
    activation = "gelu_new" if projection == "gated-gelu" else projection.removeprefix("gated-")
    return T5Config(
        vocab_size=settings["vocab_size"],
        width=settings["d_model"],
        heads=settings["num_heads"],
        head_width=settings["d_kv"],
        hidden_width=settings["d_ff"],
        encoder_layers=settings["num_layers"],
        decoder_layers=settings.get("num_decoder_layers") or settings["num_layers"],
        activation=_activation(settings.get("dense_act_fn", activation)),
        gated=projection.startswith("gated-"),
        tied_output=tied_output,
        scale_output=settings.get(
            "scale_decoder_outputs", settings.get("tie_word_embeddings", True)
        ),
        position_buckets=settings.get("relative_attention_num_buckets", 32),
        max_distance=settings.get("relative_attention_max_distance", 128),
        norm_epsilon=settings.get("layer_norm_epsilon", 1e-6),
        start_id=settings.get("decoder_start_token_id") or 0,
    )


def _labels(settings: dict[str, Any], name: str) -> tuple[str, ...]:
    by_index = sorted(settings.get("id2label", {}).items(), key=lambda item: int(item[0]))
    labels = tuple(label.lower() for _, label in by_index)
    if "entailment" not in labels:
        raise CheckpointError(f"{name}: not an NLI model; id2label lacks 'entailment': {labels}")
    return labels


def bert_config(settings: dict[str, Any], name: str) -> DebertaConfig:
    if settings.get("position_embedding_type", "absolute") != "absolute":
        raise CheckpointError(f"{name}: only absolute positions are supported")
    is_bert = settings["model_type"] == "bert"
    return DebertaConfig(
        family="bert" if is_bert else "roberta",
        vocab_size=settings["vocab_size"],
        width=settings["hidden_size"],
        heads=settings["num_attention_heads"],
        hidden_width=settings["intermediate_size"],
        layers=settings["num_hidden_layers"],
        labels=_labels(settings, name),
        activation=_activation(settings.get("hidden_act", "gelu")),
        pooler_activation="tanh",
        position_terms=(),
        norm_positions=False,
        absolute_positions=settings.get("max_position_embeddings", 512),
        first_position=0 if is_bert else settings.get("pad_token_id", 1) + 1,
        token_types=settings.get("type_vocab_size", 2),
        norm_epsilon=settings.get("layer_norm_eps", 1e-12),
    )


def deberta_config(settings: dict[str, Any], name: str) -> DebertaConfig:
    labels = _labels(settings, name)
    width = settings["hidden_size"]
    required = {"relative_attention": True, "embedding_size": width, "conv_groups": 1}
    for key, value in required.items():
        if settings.get(key, False if key == "relative_attention" else value) != value:
            raise CheckpointError(f"{name}: only {key}={value} is supported")
    terms = settings.get("pos_att_type") or ()
    terms = [term.strip() for term in terms.lower().split("|")] if isinstance(terms, str) else terms
    positions = settings.get("max_position_embeddings", 512)
    max_distance = settings.get("max_relative_positions", -1)
    return DebertaConfig(
        vocab_size=settings["vocab_size"],
        width=width,
        heads=settings["num_attention_heads"],
        hidden_width=settings["intermediate_size"],
        layers=settings["num_hidden_layers"],
        labels=labels,
        activation=_activation(settings.get("hidden_act", "gelu")),
        pooler_activation=_activation(settings.get("pooler_hidden_act", "gelu")),
        position_terms=tuple(term for term in ("c2p", "p2c") if term in terms),
        position_buckets=max(settings.get("position_buckets", 0), 0),
        max_distance=max_distance if max_distance > 0 else positions,
        norm_positions="layer_norm" in settings.get("norm_rel_ebd", "none").lower(),
        share_keys=settings.get("share_att_key", False),
        absolute_positions=positions if settings.get("position_biased_input", True) else 0,
        token_types=settings.get("type_vocab_size", 0),
        conv_size=settings.get("conv_kernel_size", 0),
        conv_activation=_activation(settings.get("conv_act", "tanh")),
        norm_epsilon=settings.get("layer_norm_eps", 1e-7),
    )


def hub_name(name: str, backbone: T5Config | DebertaConfig) -> str:
    """What transformers calls one of our parameters."""
    if isinstance(backbone, DebertaConfig):
        return _rename(name, (*_DEBERTA_NAMES, *_FAMILY_NAMES[backbone.family]))
    return _rename(name, (*_T5_NAMES, (r"\.up\.", ".wi_0." if backbone.gated else ".wi.")))


def _rename(name: str, rules: tuple[tuple[str, str], ...]) -> str:
    return functools.reduce(lambda text, rule: re.sub(rule[0], rule[1], text), rules, name)


def _activation(name: str) -> str:
    if name not in ACTIVATIONS:
        raise CheckpointError(f"the activation {name!r} is none of {', '.join(ACTIVATIONS)}")
    return name


class _Settings(dict[str, Any]):
    path: Path

    def __missing__(self, key: str) -> Any:
        raise CheckpointError(f"{self.path}: {key!r} is missing")


def read_config(folder: Path, *model_types: str) -> dict[str, Any]:
    path = folder / "config.json"
    try:
        settings = _Settings({"feed_forward_proj": "relu"} | json.loads(path.read_text("utf-8")))
    except (OSError, ValueError, TypeError) as error:
        raise CheckpointError(f"{path}: cannot be read: {error}") from None
    settings.path = path
    if settings.get("model_type") not in model_types:
        expected = " or ".join(map(repr, model_types))
        raise CheckpointError(f"{path}: a {settings.get('model_type')!r} model, not {expected}")
    return settings


def _fill(
    build: Callable[[], Backbone], tensors: Tensors, folder: Path, dtype: DTypeLike
) -> Network[Backbone]:
    network = Network.abstract(build)
    config = network.bind().config
    sources = {name: hub_name(name, config) for name in network.parameters}
    spare = tensors.keys() - sources.values()
    problems = {
        "missing": [source for source in sources.values() if source not in tensors],
        "unexpected": sorted(source for source in spare if not _UNUSED.fullmatch(source)),
        "of the wrong shape": [],
    }
    for name, source in sources.items():
        if source in tensors:
            array = tensors[source]()
            if name.endswith("kernel"):
                array = array.T.reshape(-1, len(array))  # a convolution's taps become one matrix
            if array.shape != network.parameters[name].shape:
                problems["of the wrong shape"].append(source)
            network.parameters[name] = jnp.asarray(np.ascontiguousarray(array, dtype))
    if report := [f"{kind}: {', '.join(names)}" for kind, names in problems.items() if names]:
        raise CheckpointError(f"{folder}: the weights do not fit config.json; " + "; ".join(report))
    return network
