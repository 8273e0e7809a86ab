"""LEAP in JAX: searches for a proof of a goal from statements in English."""

from typing import TYPE_CHECKING, Any

from leap_jax._legacy import paths as _old_paths
from leap_jax.errors import (
    BudgetExhaustedError,
    CheckpointError,
    EndpointError,
    InputError,
    LeapError,
    ModelError,
    TimeLimitError,
)
from leap_jax.proof import (
    VIEWS,
    Choice,
    Condition,
    Conflict,
    Gap,
    NearestRule,
    Proof,
    Reading,
    Step,
    Verdict,
)
from leap_jax.rendering.page import render_fragment
from leap_jax.rendering.terminal import render_proof
from leap_jax.search.interfaces import (
    Belief,
    Claim,
    Deducer,
    Deduction,
    Reader,
    Selection,
    Selector,
    State,
    Verifier,
)
from leap_jax.search.options import SearchOptions

if TYPE_CHECKING:
    from leap_jax.reasoner import Reasoner, load

__version__ = "0.1.0"
__all__ = [
    "Belief",
    "BudgetExhaustedError",
    "CheckpointError",
    "Choice",
    "Claim",
    "Condition",
    "Conflict",
    "Deducer",
    "Deduction",
    "EndpointError",
    "Gap",
    "InputError",
    "LeapError",
    "ModelError",
    "NearestRule",
    "Proof",
    "Reader",
    "Reading",
    "Reasoner",
    "SearchOptions",
    "Selection",
    "Selector",
    "State",
    "Step",
    "TimeLimitError",
    "Verdict",
    "Verifier",
    "load",
]

_old_paths.install()
VIEWS.update(text=render_proof, html=render_fragment)


def __getattr__(name: str) -> Any:
    # JAX takes a second or two to import, which `leap --help` should not pay.
    if name in ("Reasoner", "load"):
        from leap_jax import reasoner

        return getattr(reasoner, name)
    return _old_paths.old_attribute(__name__, name)
