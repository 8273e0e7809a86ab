"""What a server's list of models tells of the one in use."""

import contextlib
import email.utils
import hashlib
import json
import time
from typing import NamedTuple

# Other fields, such as vLLM's permissions and a router's prices, change while the model does not.
_LASTING = ("id", "root", "parent", "digest", "meta", "quantization", "max_model_len", "created")
_STAMPS_THE_LISTING = ("llamacpp", "vllm", "sglang")  # their `created` is the time of asking
_JUST_NOW_SECONDS = 3


class Listing(NamedTuple):
    identity: str = ""  # differs between models; empty if the server tells nothing
    context: int | None = None  # tokens for a prompt and its reply together


def read_listing(text: str, name: str, date: str | None) -> Listing:
    """`date` is the response's header, which has the server's clock."""
    now = time.time()
    with contextlib.suppress(ValueError):
        now = email.utils.parsedate_to_datetime(date or "").timestamp()
    try:
        listed = json.loads(text)
        entries = [dict(each) for each in (listed["data"] if isinstance(listed, dict) else listed)]
    except (ValueError, TypeError, LookupError):
        return Listing()
    # A server of one model answers to any name.
    entries = [each for each in entries if each.get("id") in (name, f"{name}:latest")] or entries
    if not entries:
        return Listing()
    described = sorted(json.dumps(_lasting(each, now), sort_keys=True) for each in entries)
    identity = hashlib.sha256("\n".join(described).encode()).hexdigest()
    return Listing(identity, _context(entries[0]) if len(entries) == 1 else None)


def _lasting(entry: dict[str, object], now: float) -> dict[str, object]:
    """Ollama's `created` is when the model was last replaced, and is all that it tells."""
    created = entry.get("created")
    is_clock = entry.get("owned_by") in _STAMPS_THE_LISTING or (
        isinstance(created, int | float) and abs(created - now) <= _JUST_NOW_SECONDS
    )
    return {name: entry.get(name) for name in _LASTING if not (name == "created" and is_clock)}


def _context(entry: dict[str, object]) -> int | None:
    meta = entry.get("meta")
    size = entry.get("max_model_len") or (meta.get("n_ctx") if isinstance(meta, dict) else None)
    return size if isinstance(size, int) and size > 0 else None
