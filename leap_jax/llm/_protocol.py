"""What is sent to an endpoint, and what its completions and refusals mean."""

import contextlib
import email.utils
import re
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

Chat = tuple[tuple[str, str], ...]  # (role, content) pairs

QUOTA_CODES = (
    "insufficient_quota",
    "credit_balance_exhausted",
    "organization_spend_limit_exceeded",
    "project_spend_limit_exceeded",
    "organization_usage_limit_exceeded",
)
_FAILED_FINISHES = ("error", "content_filter", "abort", "insufficient_system_resource")
# Such as <|im_end|>, </s> and [INST], which local servers turn into control tokens.
_CONTROL_TOKEN = re.compile(r"(<(?=[^\s<>]{1,40}>)|\[(?=/?[A-Z_]{3,}\]))")
INVISIBLE_BREAK = "\u200b"  # `tidy` drops it from whatever the model copies
_TOO_LONG = re.compile(
    r"context[ _](length|size|window)|maximum model length|(prompt|input) is too long", re.I
)
_UNSUPPORTED = re.compile(
    r"unsupported|not support|unknown|unrecogni[sz]ed|deprecated|not permitted|not allowed|instead",
    re.I,
)
_OUT_OF_RANGE = re.compile(r"too (large|high)|at most|less than|exceed|between", re.I)


class Reply(NamedTuple):
    text: str
    cut_off: bool


class Completion(NamedTuple):
    reply: Reply
    prompt_tokens: int  # 0 if the server does not say
    completion_tokens: int
    model: str  # as the server names it, which may be more exact than the name asked for
    from_ollama: bool


class FailedCompletionError(Exception):
    """A failure that came with the status 200."""

    def __init__(self, error: object) -> None:
        fields = error if isinstance(error, dict) else {"message": error}
        super().__init__(
            " ".join(f"{fields.get('code') or ''} {fields.get('message', fields)}".split())
        )


def messages(chat: Chat, system_role: bool) -> list[dict[str, str]]:
    chat = tuple(
        (role, text if role == "system" else _CONTROL_TOKEN.sub(rf"\1{INVISIBLE_BREAK}", text))
        for role, text in chat
    )
    if not system_role and chat[0][0] == "system":
        (_, instruction), (role, question), *rest = chat
        chat = ((role, f"{instruction}\n\n{question}"), *rest)
    return [{"role": role, "content": content} for role, content in chat]


def token_counts(answer: Any) -> tuple[int, int]:
    """Of the prompt and of the reply. A failure may be charged for too."""
    prompt, written = (getattr(answer.usage, f"{n}_tokens", 0) for n in ("prompt", "completion"))
    return int(prompt or 0), int(written or 0)


def read_completion(answer: Any) -> Completion:
    if error := getattr(answer, "error", None):
        raise FailedCompletionError(error)
    choice = answer.choices[0]
    if choice.finish_reason in _FAILED_FINISHES or getattr(choice, "error", None):
        raise FailedCompletionError(
            getattr(choice, "error", None) or f"finish_reason {choice.finish_reason!r}"
        )
    return Completion(
        Reply(_text(choice.message.content), choice.finish_reason == "length"),
        *token_counts(answer),
        model=str(answer.model or ""),
        from_ollama=answer.system_fingerprint == "fp_ollama",
    )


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


def refuses_length(status: int, message: str) -> bool:
    return status in (400, 413, 422, 500) and bool(_TOO_LONG.search(message))


def refuses_parameter(name: str, status: int, message: str) -> bool:
    """Whether the parameter itself is unknown. A complaint about its size names it too."""
    return (
        status in (400, 422)
        and name in message
        and bool(_UNSUPPORTED.search(message))
        and not (_OUT_OF_RANGE.search(message) or _TOO_LONG.search(message))
    )


def refuses_system(status: int, message: str) -> bool:
    named = re.search(
        r"\bsystem\b.{0,40}\b(role|message|support)|\broles?\b|developer instruction", message, re.I
    )
    return status in (400, 422, 500) and bool(named) and not _TOO_LONG.search(message)


def retry_after(headers: Mapping[str, str]) -> float | None:
    value = headers.get("retry-after", "")
    with contextlib.suppress(ValueError):
        return max(0.0, float(value))
    with contextlib.suppress(ValueError):
        return max(0.0, email.utils.parsedate_to_datetime(value).timestamp() - time.time())
    return None
