"""Makes a search engine out of a chat model and a small verifier."""

from collections.abc import Mapping
from typing import Any

from leap_jax.llm.models import ChatModels
from leap_jax.llm.options import LlmOptions
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner
from leap_jax.slm.model import Model
from leap_jax.slm.verifier import PromptedVerifier

# Without pruning, all roll-outs of a step go out together.
_DEFAULTS = {"deduction_beam": 1, "selections": 5, "check_steps": False, "prune": False}
_VERIFIER_OPTIONS = ("proved_threshold", "refuted_threshold", "rollout_floor")


def build_llm_engine(
    verifier: Model, stored: Mapping[str, Any], given: Mapping[str, Any], llm: LlmOptions
) -> tuple[Engine, ChatModels]:
    """Of the `stored` options, only those about the verifier carry over to another selector."""
    kept = {name: stored[name] for name in _VERIFIER_OPTIONS if name in stored}
    options = SearchOptions.from_keywords({**_DEFAULTS, **kept, **given})
    chat = ChatModels(llm, options.selections)
    judge = PromptedVerifier(verifier, Runner(options.batch_size), refined=options.refined)
    return Engine(chat, chat, judge, options), chat
