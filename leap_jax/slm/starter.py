"""The shapes of the models that are trained from nothing."""

from dataclasses import replace
from typing import Any

from leap_jax.models.deberta import DebertaConfig
from leap_jax.models.linking import LinkConfig
from leap_jax.models.t5 import T5Config
from leap_jax.reading.word_codes import CLASSES
from leap_jax.slm.config import DeducerConfig, SelectorConfig, VerifierConfig
from leap_jax.slm.lexical_tokenizer import LexicalTokenizer
from leap_jax.slm.word_tokenizer import OPEN_CLASSES, WordTokenizer

HEAD_WIDTH = 16


def starter_configs(
    tokenizer: WordTokenizer, *, width: int = 96, layers: int = 4
) -> tuple[SelectorConfig, DeducerConfig, VerifierConfig]:
    configs = _word_configs(tokenizer, width, layers)
    return _for_word_codes(*configs) if isinstance(tokenizer, LexicalTokenizer) else configs


def _for_word_codes(
    selector: SelectorConfig, deducer: DeducerConfig, verifier: VerifierConfig
) -> tuple[SelectorConfig, DeducerConfig, VerifierConfig]:
    """On a CPU, fewer heads and no position terms buy half as many verifier layers again."""
    heads = min(4, deducer.backbone.heads)
    shared: dict[str, Any] = {"word_senses": True, "open_classes": CLASSES, "heads": heads}
    wide = deducer.backbone.width // heads
    deberta = replace(
        verifier.backbone,
        **shared,
        layers=verifier.backbone.layers * 3 // 2,
        position_terms=(),
        position_buckets=4,
        conv_size=3,
        conv_activation="relu",
    )
    return (
        replace(selector, backbone=replace(selector.backbone, **shared), slots=95),
        replace(
            deducer, backbone=replace(deducer.backbone, **shared, head_width=wide), max_length=96
        ),
        replace(verifier, backbone=deberta),
    )


def _word_configs(
    tokenizer: WordTokenizer, width: int, layers: int
) -> tuple[SelectorConfig, DeducerConfig, VerifierConfig]:
    def shared(width: int) -> dict[str, Any]:
        return {
            "vocab_size": len(tokenizer.vocabulary),
            "open_classes": OPEN_CLASSES,
            "match_hints": True,
            "width": width,
            "heads": max(1, width // HEAD_WIDTH),
            "hidden_width": 2 * width,
        }

    def t5(width: int, encoder_layers: int, decoder_layers: int) -> T5Config:
        return T5Config(
            **shared(width),
            head_width=HEAD_WIDTH,
            encoder_layers=encoder_layers,
            decoder_layers=decoder_layers,
            max_distance=64,
        )

    half = max(1, layers // 2)
    deberta = DebertaConfig(
        **shared(width),
        layers=layers,
        labels=("entailment", "neutral", "contradiction"),
        activation="relu",
        position_terms=("c2p",),
        position_buckets=24,
        max_distance=96,
        norm_positions=False,
    )
    return (
        SelectorConfig(
            backbone=t5(width * 2 // 3, half, 0), prompt_length=0, slots=63, links=LinkConfig()
        ),
        DeducerConfig(
            backbone=t5(width, layers, half), prompt_length=0, copy_head=True, min_length=0
        ),
        VerifierConfig(backbone=deberta, prompt_length=2),
    )
