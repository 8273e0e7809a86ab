"""The search. It knows three batched interfaces and no model."""

from leap_jax._legacy.paths import old_attribute as _old_attribute


def __getattr__(name: str) -> object:
    return _old_attribute(__name__, name)
