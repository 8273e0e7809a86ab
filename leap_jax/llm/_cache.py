"""Replies on disk, each under its request and the model that wrote it."""

import contextlib
import hashlib
import json
from pathlib import Path

from leap_jax._system import storage
from leap_jax._system.locations import cache_directory
from leap_jax.llm._protocol import Chat, Completion, Reply
from leap_jax.llm.options import LlmOptions

_WHOLE = "whole"  # entries without this mark may hold a failure, so they are asked for again


class ReplyCache:
    def __init__(self, options: LlmOptions, url: str) -> None:
        folder = cache_directory() / "llm" if options.cache_dir is None else options.cache_dir
        self._folder = Path(folder) if folder else None
        self._options, self._url = options, url
        self._identity = ""
        self._writer = ""  # the model that the newest reply named

    def serve(self, identity: str) -> None:
        """Uses the replies of this model from now on."""
        self._identity = identity
        if (path := self._identity_path()) and identity != self._last_identity():
            with contextlib.suppress(OSError):  # a cache that cannot be written can be replayed
                storage.write_text(path, identity)

    def serve_last(self) -> None:
        """Uses the replies of the model that was last seen at this address."""
        self._identity = self._last_identity()

    def read(self, chat: Chat) -> Reply | None:
        if self._options.ignore_cache or not (path := self._path(chat)):
            return None
        with contextlib.suppress(OSError, ValueError, TypeError):
            text, cut_off, mark, *writer = json.loads(path.read_text("utf-8"))
            replaced = self._writer and writer and writer != [self._writer]
            if mark == _WHOLE and isinstance(text, str) and not replaced:
                return Reply(text, cut_off)
        return None

    def write(self, chat: Chat, completion: Completion) -> None:
        self._writer = completion.model
        if (path := self._path(chat)) and completion.reply.text.strip():
            storage.write_json(path, [*completion.reply, _WHOLE, completion.model])

    def _path(self, chat: Chat) -> Path | None:
        options = self._options
        request = [self._url, options.model, options.temperature, options.max_tokens, chat]
        digest = _digest([*request, self._identity] if self._identity else request)
        return self._folder and self._folder / digest[:2] / f"{digest}.json"

    def _identity_path(self) -> Path | None:
        return self._folder and self._folder / "models" / _digest([self._url, self._options.model])

    def _last_identity(self) -> str:
        with contextlib.suppress(OSError, ValueError):
            if path := self._identity_path():
                return path.read_text("utf-8")
        return ""


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()
