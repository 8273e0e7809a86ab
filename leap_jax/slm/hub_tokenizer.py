"""A pretrained model's tokenizer, for which users' text is never a special token."""

import importlib
import json
import logging
from collections.abc import Sequence
from pathlib import Path

from leap_jax.errors import CheckpointError
from leap_jax.models.pretrained import resolve_folder

_VOCABULARY_FILES = (
    "tokenizer.json",
    "spiece.model",
    "spm.model",
    "sentencepiece.bpe.model",
    "vocab.txt",
    "vocab.json",
)


class HubTokenizer:
    folds_case = False

    def __init__(self, name: str) -> None:
        logging.getLogger("transformers").addFilter(_is_not_about_pytorch)
        # Importing transformers takes seconds, and the starter does not need it.
        import tokenizers
        import transformers

        folder = resolve_folder(name)
        if not any((folder / file).exists() for file in _VOCABULARY_FILES):
            raise CheckpointError(f"{folder}: no vocabulary ({' or '.join(_VOCABULARY_FILES)})")
        _check_sentencepiece(folder)
        loaded = transformers.AutoTokenizer.from_pretrained(folder)
        self._decoder = loaded.backend_tokenizer
        self._unknown = loaded.unk_token_id
        self._special = set(loaded.all_special_ids)
        self.end_id = loaded.eos_token_id if loaded.sep_token_id is None else loaded.sep_token_id
        self.cls_id = loaded.cls_token_id or 0
        self.stop_ids: tuple[int, ...] = (loaded.convert_tokens_to_ids("."),)
        # Special tokens are ordinary pieces of the unigram model too, so rename them there.
        spec = json.loads(self._decoder.to_str())
        self._is_unigram = spec["model"]["type"] == "Unigram"
        for token in self._special if self._is_unigram else ():
            if token < len(spec["model"]["vocab"]):
                spec["model"]["vocab"][token] = [f" {token} ", spec["model"]["vocab"][token][1]]
        spec |= {"added_tokens": [], "post_processor": None, "truncation": None, "padding": None}
        self._encoder = tokenizers.Tokenizer.from_str(json.dumps(spec))

        # RoBERTa separates a pair by two end tokens, and the others by one.
        self._separators = max(1, loaded.num_special_tokens_to_add(pair=True) - 2)

    def pair(self, premises: Sequence[str], claim: str) -> list[list[int]]:
        """The two segments of an NLI model's input, for statements without their final stops."""

        def passage(texts: Sequence[str]) -> list[int]:
            if self._is_unigram:
                return [token for text in texts for token in (*self.encode(text), *self.stop_ids)]
            return self.encode(" ".join(f"{text}." for text in texts))  # a space is part of a word

        first = [self.cls_id, *passage(premises), *[self.end_id] * self._separators]
        return [first, [*passage([claim]), self.end_id]]

    def encode(self, text: str) -> list[int]:
        return self._encoder.encode(text).ids

    def decode(self, ids: Sequence[int], sources: Sequence[str] = ()) -> str:
        return self._decoder.decode([token for token in ids if token not in self._special])

    def unrepresentable(self, text: str) -> str:
        if self._unknown not in self.encode(text):
            return ""
        return "".join(c for c in dict.fromkeys(text) if self._unknown in self.encode(c))


def _is_not_about_pytorch(record: logging.LogRecord) -> bool:
    """Without it transformers warns that models will not be available. Ours are."""
    return not record.getMessage().startswith("PyTorch was not found")


def _check_sentencepiece(folder: Path) -> None:
    """transformers hides why it cannot read such a vocabulary, and blames tiktoken."""
    if (folder / "tokenizer.json").exists() or not any(folder.glob("*.model")):
        return
    try:
        importlib.import_module("sentencepiece.sentencepiece_model_pb2")
    except Exception as error:  # protobuf has its own error for a clash of versions
        cause = str(error).partition("\n")[0][:200]
        raise CheckpointError(
            f"{folder}: sentencepiece and protobuf do not work together ({cause}); "
            "run `pip install --upgrade sentencepiece protobuf`"
        ) from None
