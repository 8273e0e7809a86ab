"""Chat requests: concurrent, cached, retried and counted."""

import collections
import contextlib
import email.utils
import hashlib
import json
import os
import random
import re
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from leap_jax import storage
from leap_jax.errors import BudgetExhaustedError, EndpointError, InputError
from leap_jax.llm.options import LlmOptions
from leap_jax.locations import cache_directory
from leap_jax.search.memo import Memo

Chat = tuple[tuple[str, str], ...]  # (role, content) pairs

_QUOTA_CODES = (
    "insufficient_quota",
    "credit_balance_exhausted",
    "organization_spend_limit_exceeded",
    "project_spend_limit_exceeded",
    "organization_usage_limit_exceeded",
)
_PASSING_STATUSES = (408, 409, 429)
_FIRST_WAIT, _LONGEST_WAIT = 0.5, 300.0
_SHORTEST_SECRET = 8  # local servers take placeholders such as "x", which are ordinary words


class Reply(NamedTuple):
    text: str
    cut_off: bool


class ChatClient:
    def __init__(self, options: LlmOptions) -> None:
        try:
            import openai
        except ImportError:
            raise InputError("llm_model needs the `llm` extra: pip install '.[llm]'") from None
        self._key = os.environ.get("OPENAI_API_KEY", "").strip()
        if not self._key and not (options.base_url or os.environ.get("OPENAI_BASE_URL")):
            raise InputError("set OPENAI_API_KEY, or give llm_base_url for a local server")
        if not re.fullmatch(r"[!-~]*", self._key):
            raise InputError("OPENAI_API_KEY holds a space or a character that is not ASCII")
        self._openai, self._options = openai, options
        # The library would retry an exhausted quota too, so retrying is done here.
        self._api = openai.OpenAI(
            api_key=self._key or "unused",
            base_url=options.base_url,
            timeout=options.timeout,
            max_retries=0,
        )
        default = options.cache_dir is None
        self._cache = (
            cache_directory() / "llm"
            if default
            else options.cache_dir and Path(str(options.cache_dir))
        )
        # Local servers know max_tokens; endpoints that refuse it say so, and it is replaced.
        self._parameters: dict[str, Any] = {
            "max_tokens": options.max_tokens,
            "temperature": options.temperature,
        }
        self._lock, self._failed = threading.Lock(), threading.Event()
        self._errors: list[EndpointError] = []
        self._counts = collections.Counter(
            requests=0, cached=0, prompt_tokens=0, completion_tokens=0, parse_failures=0
        )
        self.complete = Memo(self._complete_all, 10_000)

    def usage(self) -> dict[str, int]:
        return dict(self._counts)

    def count(self, name: str, amount: int = 1) -> None:
        with self._lock:
            self._counts[name] += amount

    def _complete_all(self, chats: Sequence[Chat]) -> list[Reply]:
        """After a failure nothing more is sent, but replies on their way are still cached."""
        self._failed.clear()
        self._errors.clear()
        with ThreadPoolExecutor(self._options.concurrency) as pool:
            try:
                replies = list(pool.map(self._complete, chats))
            finally:
                self._failed.set()
        if self._errors:
            raise self._errors[0]
        return [reply for reply in replies if reply is not None]

    def _complete(self, chat: Chat) -> Reply | None:
        path = self._cache_path(chat)
        if path:
            with contextlib.suppress(OSError, ValueError, TypeError):
                cached = Reply(*json.loads(path.read_text("utf-8")))
                self.count("cached")
                return cached
        try:
            reply = self._request(chat)
        except EndpointError as error:
            self._errors.append(error)
            self._failed.set()
            return None
        if path and reply:
            storage.write_json(path, reply)
        return reply

    def _cache_path(self, chat: Chat) -> Path | None:
        options = self._options
        request = [
            str(self._api.base_url),
            options.model,
            options.temperature,
            options.max_tokens,
            chat,
        ]
        digest = hashlib.sha256(json.dumps(request).encode()).hexdigest()
        return self._cache / digest[:2] / f"{digest}.json" if self._cache else None

    def _request(self, chat: Chat) -> Reply | None:
        messages: Any = [{"role": role, "content": content} for role, content in chat]
        failures = 0
        while not self._failed.is_set():
            parameters = self._admit()
            wait = None
            try:
                create = self._api.chat.completions.create
                return self._read(
                    create(model=self._options.model, messages=messages, **parameters)
                )
            except self._openai.APIStatusError as error:
                if error.status_code == 400 and self._adapt(parameters, error.message):
                    continue
                cause = self._describe(error)
                passing = error.status_code in _PASSING_STATUSES or error.status_code >= 500
                if not passing or error.code in _QUOTA_CODES or error.type == "insufficient_quota":
                    raise EndpointError(cause) from None
                wait = _retry_after(error.response.headers)
            except self._openai.APIConnectionError as error:
                timed_out = isinstance(error, self._openai.APITimeoutError)
                cause = "the endpoint " + (
                    "timed out" if timed_out else "refused or dropped the connection"
                )
            except (ValueError, AttributeError, TypeError, IndexError):
                cause = "the endpoint's answer is not a chat completion; check llm_base_url"
            failures += 1
            if failures > self._options.retries or (wait or 0) > _LONGEST_WAIT:
                raise EndpointError(f"{cause} (gave up at try {failures})")
            backoff = min(30, _FIRST_WAIT * 2 ** (failures - 1)) * random.uniform(0.75, 1)
            self._failed.wait(backoff if wait is None else wait)
        return None

    def _admit(self) -> dict[str, Any]:
        """Counts a request against the budget, and returns the parameters to send."""
        with self._lock:
            counts, options = self._counts, self._options
            tokens = counts["prompt_tokens"] + counts["completion_tokens"]
            for used, budget, unit in (
                (counts["requests"], options.request_budget, "requests"),
                (tokens, options.token_budget, "tokens"),
            ):
                if budget is not None and used >= budget:
                    raise BudgetExhaustedError(
                        f"the budget of {budget} {unit} is spent; run again to go on"
                    )
            counts["requests"] += 1
            return dict(self._parameters)

    def _adapt(self, sent: dict[str, Any], message: str) -> bool:
        """Whether the refusal names a parameter that can be changed or left out."""
        with self._lock:
            if "max_tokens" in sent and "max_tokens" in message:
                self._parameters.pop("max_tokens", None)
                self._parameters["max_completion_tokens"] = sent["max_tokens"]
                return True
            if "temperature" in sent and "temperature" in message:
                self._parameters.pop("temperature", None)
                return True
        return False

    def _read(self, completion: Any) -> Reply:
        choice = completion.choices[0]
        reply = Reply(self._redact(choice.message.content or ""), choice.finish_reason == "length")
        for name in ("prompt_tokens", "completion_tokens"):
            self.count(name, getattr(completion.usage, name, None) or 0)
        return reply

    def _describe(self, error: Any) -> str:
        # A 401 may quote part of the key, so its text is never shown.
        if error.status_code == 401:
            return "the endpoint refused the key (401); check OPENAI_API_KEY"
        body = error.body.get("message", error.body) if isinstance(error.body, dict) else error.body
        detail = self._redact(" ".join(f"{error.code or ''} {body or ''}".split()))
        return f"the endpoint answered {error.status_code}: {detail[:200]}"

    def _redact(self, text: str) -> str:
        return text.replace(self._key, "[key]") if len(self._key) >= _SHORTEST_SECRET else text


def _retry_after(headers: Any) -> float | None:
    value = headers.get("retry-after", "")
    with contextlib.suppress(ValueError):
        return max(0.0, float(value))
    with contextlib.suppress(ValueError):
        return max(0.0, email.utils.parsedate_to_datetime(value).timestamp() - time.time())
    return None
