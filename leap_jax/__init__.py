"""LEAP in JAX: searches for a proof of a goal from statements in English."""

from typing import TYPE_CHECKING, Any

from leap_jax.errors import (
    BudgetExhaustedError,
    CheckpointError,
    EndpointError,
    InputError,
    LeapError,
)
from leap_jax.proof import Choice, Proof, Step, Verdict
from leap_jax.search.options import SearchOptions

if TYPE_CHECKING:
    from leap_jax.reasoner import Reasoner, load

__version__ = "0.1.0"
__all__ = [
    "BudgetExhaustedError",
    "CheckpointError",
    "Choice",
    "EndpointError",
    "InputError",
    "LeapError",
    "Proof",
    "Reasoner",
    "SearchOptions",
    "Step",
    "Verdict",
    "load",
]


def __getattr__(name: str) -> Any:
    # JAX takes a second or two to import, which `leap --help` should not pay.
    if name in ("Reasoner", "load"):
        from leap_jax import reasoner

        return getattr(reasoner, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
