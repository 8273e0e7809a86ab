"""Lets whoever runs a search decide when each of its model calls is served, and with what else."""

import contextvars
from collections.abc import Callable
from typing import Any

from leap_jax.search.scheduler import Call

Server = Callable[[list[Any]], list[Any]]
Relay = Callable[[Call, Server, list[Any]], list[Any]]

# Where it is set, the engine hands it every batch, with the function that would serve the batch.
# It may wait, or raise to end the search. Since it may wait, keeping the time limit is its job.
RELAY: contextvars.ContextVar[Relay | None] = contextvars.ContextVar("relay", default=None)
