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

from leap_jax._system import storage
from leap_jax._system.locations import cache_directory
from leap_jax.errors import BudgetExhaustedError, EndpointError, InputError, import_advice
from leap_jax.llm.options import LlmOptions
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
_WHOLE = "whole"
_MORE_ROOM = 8
_LONGEST_CUT_ANSWER = 1500  # characters; we ask for a few short lines
_MUSING = re.compile(
    r"\s*(?:okay|ok|alright|hmm|wait|let me|let's|so,|first,|we need|i need|the user)\b", re.I
)
_FAILED_FINISHES = ("error", "content_filter", "abort", "insufficient_system_resource")


class _FailedCompletionError(Exception):
    """A failure that came with the status 200."""

    def __init__(self, error: object) -> None:
        fields = error if isinstance(error, dict) else {"message": error}
        super().__init__(
            " ".join(f"{fields.get('code') or ''} {fields.get('message', fields)}".split())
        )


class Reply(NamedTuple):
    text: str
    cut_off: bool


class ChatClient:
    def __init__(self, options: LlmOptions) -> None:
        try:
            import openai
        except ImportError as error:
            raise InputError(
                f"llm_model needs openai; {import_advice(error, 'openai', 'llm')}"
            ) from None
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
        self._system_role = True
        self._thinks = False  # whether any reply has closed a passage of reasoning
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
                # Entries without the mark may hold a failure, so they are asked for again.
                text, cut_off, mark = json.loads(path.read_text("utf-8"))
                if mark == _WHOLE:
                    self.count("cached")
                    return Reply(text, cut_off)
        try:
            reply = self._answer(chat)
        except EndpointError as error:
            self._errors.append(error)
            self._failed.set()
            return None
        if path and reply and reply.text.strip():
            storage.write_json(path, [*reply, _WHOLE])
        return reply

    def _answer(self, chat: Chat) -> Reply | None:
        """A reply that was cut off may be nothing but thought, so it gets more room, once."""
        limit = self._options.max_tokens
        reply = self._request(chat, limit)
        if reply and reply.cut_off and "</think>" not in reply.text:
            reply = self._request(chat, limit := limit * _MORE_ROOM)
        if reply and reply.cut_off and not self._has_answer(reply.text):
            raise EndpointError(
                f"the model used {limit} tokens without reaching an answer; raise llm_max_tokens"
            )
        return reply

    def _has_answer(self, text: str) -> bool:
        """Some servers omit the opening tag, so a long reply with no closing one may be thought."""
        _, closed, answer = text.rpartition("</think>")
        unopened = not closed and (
            self._thinks or len(text) > _LONGEST_CUT_ANSWER or bool(_MUSING.match(text))
        )
        return bool(answer.strip()) and "<think>" not in answer and not unopened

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

    def _request(self, chat: Chat, max_tokens: int) -> Reply | None:
        failures = 0
        while not self._failed.is_set():
            parameters = {
                k: max_tokens if k.startswith("max_") else v for k, v in self._admit().items()
            }
            system_role = self._system_role
            messages: Any = _messages(chat, system_role)
            wait = None
            try:
                create = self._api.chat.completions.create
                return self._read(
                    create(model=self._options.model, messages=messages, **parameters)
                )
            except self._openai.APIStatusError as error:
                if error.status_code == 400 and self._adapt(parameters, error.message):
                    continue
                if system_role and messages[0]["role"] == "system" and _refuses_system(error):
                    self._system_role = False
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
            except _FailedCompletionError as error:
                cause = f"the endpoint reported an error: {self._redact(str(error))[:200]}"
                if any(code in str(error) for code in _QUOTA_CODES):
                    raise EndpointError(cause) from None
            except (ValueError, AttributeError, TypeError, LookupError):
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
        for name in ("prompt_tokens", "completion_tokens"):
            self.count(name, getattr(completion.usage, name, None) or 0)
        if error := getattr(completion, "error", None):
            raise _FailedCompletionError(error)
        choice = completion.choices[0]
        if choice.finish_reason in _FAILED_FINISHES or getattr(choice, "error", None):
            raise _FailedCompletionError(
                getattr(choice, "error", None) or f"finish_reason {choice.finish_reason!r}"
            )
        text = self._redact(_text(choice.message.content))
        self._thinks |= "</think>" in text
        return Reply(text, choice.finish_reason == "length")

    def _describe(self, error: Any) -> str:
        # A 401 may quote part of the key, so its text is never shown.
        if error.status_code == 401:
            return "the endpoint refused the key (401); check OPENAI_API_KEY"
        body = error.body.get("message", error.body) if isinstance(error.body, dict) else error.body
        detail = self._redact(" ".join(f"{error.code or ''} {body or ''}".split()))
        return f"the endpoint answered {error.status_code}: {detail[:200]}"

    def _redact(self, text: str) -> str:
        return text.replace(self._key, "[key]") if len(self._key) >= _SHORTEST_SECRET else text


def _messages(chat: Chat, system_role: bool) -> list[dict[str, str]]:
    if not system_role and chat[0][0] == "system":
        (_, instruction), (role, question), *rest = chat
        chat = ((role, f"{instruction}\n\n{question}"), *rest)
    return [{"role": role, "content": content} for role, content in chat]


def _refuses_system(error: Any) -> bool:
    named = re.search(
        r"\bsystem\b.{0,40}\b(role|message|support)|\broles?\b|developer instruction",
        error.message,
        re.I,
    )
    return error.status_code in (400, 422, 500) and bool(named)


def _text(content: object) -> str:
    """Content is text or a list of blocks, of which those that hold thought are left out."""
    if isinstance(content, list):
        blocks = [{"text": block} if isinstance(block, str) else dict(block) for block in content]
        return "".join(
            b["text"]
            for b in blocks
            if b.get("type", "text") in ("text", "output_text") and b.get("text")
        )
    if not isinstance(content, str | None):
        raise TypeError("content is neither text nor blocks")
    return content or ""


def _retry_after(headers: Any) -> float | None:
    value = headers.get("retry-after", "")
    with contextlib.suppress(ValueError):
        return max(0.0, float(value))
    with contextlib.suppress(ValueError):
        return max(0.0, email.utils.parsedate_to_datetime(value).timestamp() - time.time())
    return None
