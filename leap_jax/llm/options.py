"""The options of the LLM version. Users write each with the prefix `llm_`."""

import dataclasses
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from leap_jax.errors import InputError


def _option(default: Any, kind: type, help: str, *, minimum: float = 0) -> Any:
    return dataclasses.field(
        default=default, metadata={"help": help, "kind": kind, "minimum": minimum}
    )


@dataclasses.dataclass(frozen=True, kw_only=True)
class LlmOptions:
    model: str = _option("", str, "Chat model that selects and deduces; the key is OPENAI_API_KEY.")
    base_url: str | None = _option(None, str, "Its endpoint, such as http://127.0.0.1:8000/v1.")
    prompts: str | None = _option(None, str, "JSON file that replaces some of the instructions.")
    demonstrations: str | None = _option(
        None, str, "File of problems with proofs to show as examples."
    )
    temperature: float = _option(0.0, float, "Sampling temperature.")
    max_tokens: int = _option(
        512,
        int,
        "The longest reply; one that is cut off is asked for again with up to 8 times this.",
        minimum=1,
    )
    concurrency: int = _option(8, int, "Requests in flight at once.", minimum=1)
    timeout: float = _option(120.0, float, "Seconds to wait for a reply.", minimum=0.01)
    retries: int = _option(5, int, "Further tries after a passing failure.")
    cache_dir: str | None = _option(None, str, "Where replies are kept; empty keeps none on disk.")
    ignore_cache: bool = _option(False, bool, "Ask again, and replace the replies on disk.")
    request_budget: int | None = _option(
        None, int, "Stop rather than send more requests than this."
    )
    token_budget: int | None = _option(None, int, "Stop once this many tokens are used.")

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "LlmOptions":
        fields = {f"llm_{field.name}": field for field in dataclasses.fields(cls)}
        values = {}
        for name, value in keywords.items():
            if name not in fields:
                raise InputError(f"there is no option {name!r}; the LLM's are {', '.join(fields)}")
            kind, minimum = fields[name].metadata["kind"], fields[name].metadata["minimum"]
            if kind is bool and not isinstance(value, bool):
                raise InputError(f"{name} must be True or False")
            if kind is not str and not (isinstance(value, kind | int) and value >= minimum):
                raise InputError(f"{name} must be of type {kind.__name__} and {minimum} or more")
            values[fields[name].name] = kind(value)
        options = cls(**values)
        if not options.model:
            raise InputError(f"{next(iter(keywords))} needs llm_model to name a model")
        _check_url(options.base_url)
        return options

    def result_settings(self) -> dict[str, Any]:
        """Those that can change a result; a run may resume with a new budget."""
        names = ("model", "base_url", "prompts", "demonstrations", "temperature", "max_tokens")
        return {f"llm_{name}": getattr(self, name) for name in names}


def _check_url(url: str | None) -> None:
    if url is None:
        return
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if not valid:
        raise InputError("llm_base_url must be like http://127.0.0.1:8000/v1")
    # The address is stored with results, so it must not carry a secret.
    if parts.username or parts.password or parts.query:
        raise InputError("llm_base_url must have no credentials or query; use OPENAI_API_KEY")
