"""What a checkpoint records about each of its three models."""

import dataclasses
from collections.abc import Sequence
from typing import Protocol

from leap_jax.models.deberta import DebertaConfig
from leap_jax.models.linking import LinkConfig
from leap_jax.models.t5 import T5Config


class Tokenizer(Protocol):
    end_id: int  # </s> or [SEP]
    cls_id: int
    stop_ids: tuple[int, ...]  # the full stop after a statement
    folds_case: bool  # whether the model was trained on folded text

    def encode(self, text: str) -> list[int]: ...

    def decode(self, ids: Sequence[int], sources: Sequence[str] = ()) -> str: ...

    def unrepresentable(self, text: str) -> str:
        """The characters of `text` that encoding would lose."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class SelectorConfig:
    backbone: T5Config
    pretrained: str | None = None  # a hub name or folder; None if we train every weight
    prompt_length: int = 4
    slots: int = 50  # the most statements that it sees at once
    links: LinkConfig | None = None  # replaces the paper's slot head


@dataclasses.dataclass(frozen=True, kw_only=True)
class DeducerConfig:
    backbone: T5Config
    pretrained: str | None = None
    prompt_length: int = 4
    copy_head: bool = False
    min_length: int = 2  # 0 lets it answer that nothing follows
    max_length: int = 45


@dataclasses.dataclass(frozen=True, kw_only=True)
class VerifierConfig:
    backbone: DebertaConfig
    pretrained: str | None = None
    prompt_length: int = 0  # Base and System A
    refined_prompt_length: int = 0  # System B
