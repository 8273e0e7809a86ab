"""Loads a reasoner for a command, and reports what an LLM used."""

import contextlib
import gc
import logging
from collections.abc import Iterator
from typing import Any

import leap_jax
from leap_jax.cli._waiting import LOADING, stage
from leap_jax.cli.console import report
from leap_jax.errors import InputError


@contextlib.contextmanager
def loaded(checkpoint: str | None, options: dict[str, Any]) -> Iterator["leap_jax.Reasoner"]:
    if options.get("reader") == "llm" and not options.get("llm_model"):
        raise InputError("--reader=llm needs --llm_model")
    # Starting up makes many objects and no garbage, so collecting would only slow it.
    gc.disable()
    try:
        reasoner = _load(checkpoint, options)
    finally:
        gc.freeze()
        gc.enable()
    try:
        yield reasoner
    finally:
        if usage := reasoner.usage().get("llm"):
            report(
                "llm",
                ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in usage.items()),
            )


@stage(LOADING)
def _load(checkpoint: str | None, options: dict[str, Any]) -> "leap_jax.Reasoner":
    from leap_jax._system.devices import keep_freed_memory

    # JAX would otherwise announce every accelerator plug-in that it does not find.
    logging.getLogger("jax._src.xla_bridge").setLevel(logging.ERROR)
    keep_freed_memory()
    return leap_jax.load(checkpoint, **options)
