"""Single requests to an endpoint: counted, adapted to what it accepts, and retried."""

import asyncio
import collections
import contextlib
import os
import random
import re
import weakref
from typing import Any
from urllib.parse import urlsplit

from leap_jax.errors import BudgetExhaustedError, EndpointError, InputError, import_advice
from leap_jax.llm import _protocol as protocol
from leap_jax.llm._listing import Listing, read_listing
from leap_jax.llm._protocol import Chat, Completion
from leap_jax.llm._waiting import event_loop, note
from leap_jax.llm.options import LlmOptions

MORE_CONTEXT = "give the server a larger context, or use fewer statements or demonstrations"
_PASSING_STATUSES = (408, 409, 429)
_NOT_READY_STATUSES = (429, 502, 503, 504)
_FIRST_WAIT, _LONGEST_WAIT = 0.5, 300.0
_CONNECT_SECONDS = _LISTING_SECONDS = 5.0
_SHORTEST_SECRET = 8  # local servers take placeholders such as "x", which are ordinary words


class ContextError(EndpointError):
    """The request does not fit the model's context."""


class AbandonedError(Exception):
    """Another request of the batch has failed, so this one was not sent."""


class _PassingError(Exception):
    def __init__(self, cause: str, *, wait: float | None = None, retries: int | None = None):
        super().__init__(cause)
        self.wait, self.retries = wait, retries


class Batch:
    """What requests that go out together share."""

    def __init__(self) -> None:
        self.failed = asyncio.Event()
        self.answered = 0
        self._noted: set[str] = set()

    def note(self, message: str) -> None:
        if message not in self._noted:
            self._noted.add(message)
            note(message)

    async def pause(self, seconds: float) -> None:
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(self.failed.wait(), seconds)


class Endpoint:
    """Its coroutines run on the one event loop, so they need no lock."""

    def __init__(self, options: LlmOptions, counts: collections.Counter[str]) -> None:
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
        self._openai, self._options, self._counts = openai, options, counts
        # The library would retry an exhausted quota too, and its time-out is for each read.
        self._api = api = openai.AsyncOpenAI(
            api_key=self._key or "unused",
            base_url=options.base_url,
            timeout=openai.Timeout(None, connect=_CONNECT_SECONDS),
            max_retries=0,
        )
        self._completions = api.chat.completions  # imports much, which would stall the loop
        loop = event_loop()
        closing = weakref.finalize(
            self, lambda: asyncio.run_coroutine_threadsafe(api.close(), loop)
        )
        closing.atexit = False
        self.url = str(api.base_url)
        # OPENAI_BASE_URL may carry credentials.
        parts = urlsplit(self.url)
        self.address = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"
        # Local servers know max_tokens; endpoints that refuse it say so, and it is replaced.
        self._limit_name, self._takes_temperature, self._system_role = "max_tokens", True, True
        self._reached = False

    async def listing(self) -> Listing | None:
        """What the server tells of the model, which may be nothing; None if it is down."""
        try:
            async with asyncio.timeout(_LISTING_SECONDS):
                response = await self._api.models.with_raw_response.list()
            self._reached = True
            return read_listing(response.text, self._options.model, response.headers.get("date"))
        except self._openai.APIStatusError as error:
            self._reached = True
            return None if error.status_code in _NOT_READY_STATUSES else Listing()
        except (self._openai.APIConnectionError, TimeoutError):
            return None

    async def request(
        self, chat: Chat, max_tokens: int, batch: Batch, *, retry_time_outs: bool = True
    ) -> Completion:
        failures = 0
        while not batch.failed.is_set():
            try:
                if completion := await self._try(chat, max_tokens, retry_time_outs):
                    return completion
            except _PassingError as error:
                failures += 1
                retries = self._options.retries
                retries = retries if error.retries is None else min(retries, error.retries)
                if failures > retries or (error.wait or 0) > _LONGEST_WAIT:
                    raise EndpointError(f"{error} (gave up at try {failures})") from None
                backoff = min(30, _FIRST_WAIT * 2 ** (failures - 1))
                wait = backoff if error.wait is None else error.wait
                plan = f"try {failures + 1} of {retries + 1} in {round(wait, 1):g} s"
                batch.note(f"{self.address}: {error}; {plan}")
                await batch.pause(wait * random.uniform(0.75, 1) if error.wait is None else wait)
        raise AbandonedError

    async def _try(self, chat: Chat, max_tokens: int, retry_time_outs: bool) -> Completion | None:
        """None if the request was refused for something that the next one does differently."""
        options = self._options
        sent: dict[str, Any] = {
            "messages": protocol.messages(chat, self._system_role),
            self._limit_name: max_tokens,
            **({"temperature": options.temperature} if self._takes_temperature else {}),
        }
        self._admit()
        try:
            async with asyncio.timeout(options.timeout):
                answer = await self._completions.create(model=options.model, **sent)
            self._reached = True
            prompt_tokens, completion_tokens = protocol.token_counts(answer)
            self._counts.update(prompt_tokens=prompt_tokens, completion_tokens=completion_tokens)
            completion = protocol.read_completion(answer)
        except self._openai.APIStatusError as error:
            self._reached = True
            if self._adapt(sent, error.status_code, error.message):
                return None
            raise self._refusal(error) from None
        except TimeoutError:
            raise _PassingError(
                f"with llm_timeout at {options.timeout:g} s, the endpoint timed out",
                retries=None if retry_time_outs else 0,
            ) from None
        except self._openai.APIConnectionError as error:
            # The library's HTTP client differs between its versions, but not in these names.
            connected = type(error.__cause__).__name__ not in ("ConnectError", "ConnectTimeout")
            if connected or self._reached:
                raise _PassingError("the endpoint refused or dropped the connection") from None
            raise _PassingError(
                "the endpoint cannot be reached; start the server, or check llm_base_url", retries=1
            ) from None
        except protocol.FailedCompletionError as error:
            cause = f"the endpoint reported an error: {self._redact(str(error))[:200]}"
            lasting = any(code in str(error) for code in protocol.QUOTA_CODES)
            raise (EndpointError if lasting else _PassingError)(cause) from None
        except (ValueError, AttributeError, TypeError, LookupError):
            raise _PassingError(
                "the endpoint's answer is not a chat completion; check llm_base_url"
            ) from None
        reply = completion.reply._replace(text=self._redact(completion.reply.text))
        return completion._replace(reply=reply, model=self._redact(completion.model))

    def _admit(self) -> None:
        """Counts a request against the budget."""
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

    def _adapt(self, sent: dict[str, Any], status: int, message: str) -> bool:
        """Whether the refusal names something that can be changed or left out."""
        if "max_tokens" in sent and protocol.refuses_parameter("max_tokens", status, message):
            self._limit_name = "max_completion_tokens"
        elif "temperature" in sent and protocol.refuses_parameter("temperature", status, message):
            self._takes_temperature = False
        elif sent["messages"][0]["role"] == "system" and protocol.refuses_system(status, message):
            self._system_role = False
        else:
            return False
        return True

    def _refusal(self, error: Any) -> Exception:
        status = error.status_code
        if status == 401:  # it may quote part of the key, so its text is never shown
            return EndpointError("the endpoint refused the key (401); check OPENAI_API_KEY")
        body = error.body.get("message", error.body) if isinstance(error.body, dict) else error.body
        code = "" if str(error.code) == str(status) else error.code
        detail = self._redact(" ".join(f"{code or ''} {body or ''}".split()))
        cause = f"the endpoint answered {status}: {detail[:200]}"
        if protocol.refuses_length(status, error.message):
            return ContextError(f"{cause}; {MORE_CONTEXT}")
        passing = status in _PASSING_STATUSES or status >= 500
        if not passing or error.code in protocol.QUOTA_CODES or error.type == "insufficient_quota":
            return EndpointError(cause)
        return _PassingError(cause, wait=protocol.retry_after(error.response.headers))

    def _redact(self, text: str) -> str:
        return text.replace(self._key, "[key]") if len(self._key) >= _SHORTEST_SECRET else text
