"""Whether JAX is compiling in any thread, which is what most long waits are for."""

import threading

import jax

_PREFIX = "/jax/core/compile/"  # tracing, lowering and compiling each announce a start and an end
_open_stages: dict[int, int] = {}  # by thread


def is_compiling() -> bool:
    return bool(_open_stages)


def _count(event: str, change: int) -> None:
    if event.startswith(_PREFIX):
        thread = threading.get_ident()
        if (count := _open_stages.get(thread, 0) + change) > 0:
            _open_stages[thread] = count
        else:
            _open_stages.pop(thread, None)


jax.monitoring.register_scalar_listener(lambda event, *_, **__: _count(event, 1))
jax.monitoring.register_event_duration_secs_listener(lambda event, *_, **__: _count(event, -1))
