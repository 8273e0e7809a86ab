"""A pretrained model's tokenizer, for which users' text is never a special token."""

import json
from collections.abc import Sequence

from leap_jax.errors import CheckpointError
from leap_jax.models.pretrained import resolve_folder

_VOCABULARY_FILES = ("tokenizer.json", "spiece.model", "spm.model")


class HubTokenizer:
    folds_case = False

    def __init__(self, name: str) -> None:
        # Importing transformers takes seconds, and the starter does not need it.
        import tokenizers
        import transformers

        folder = resolve_folder(name)
        if not any((folder / file).exists() for file in _VOCABULARY_FILES):
            raise CheckpointError(f"{folder}: no vocabulary ({' or '.join(_VOCABULARY_FILES)})")
        loaded = transformers.AutoTokenizer.from_pretrained(folder)
        self._decoder = loaded.backend_tokenizer
        self._unknown = loaded.unk_token_id
        self._special = set(loaded.all_special_ids)
        self.end_id = loaded.eos_token_id if loaded.sep_token_id is None else loaded.sep_token_id
        self.cls_id = loaded.cls_token_id or 0
        self.stop_ids: tuple[int, ...] = (loaded.convert_tokens_to_ids("."),)
        # Special tokens are ordinary pieces of the unigram model too, so rename them there.
        spec = json.loads(self._decoder.to_str())
        for token in self._special:
            if token < len(spec["model"]["vocab"]):
                spec["model"]["vocab"][token] = [f" {token} ", spec["model"]["vocab"][token][1]]
        spec |= {"added_tokens": [], "post_processor": None, "truncation": None, "padding": None}
        self._encoder = tokenizers.Tokenizer.from_str(json.dumps(spec))

    def encode(self, text: str) -> list[int]:
        return self._encoder.encode(text).ids

    def decode(self, ids: Sequence[int], sources: Sequence[str] = ()) -> str:
        return self._decoder.decode([token for token in ids if token not in self._special])

    def unrepresentable(self, text: str) -> str:
        if self._unknown not in self.encode(text):
            return ""
        return "".join(c for c in dict.fromkeys(text) if self._unknown in self.encode(c))
