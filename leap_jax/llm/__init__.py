"""Selection, deduction and judging by a chat model behind an OpenAI-compatible endpoint."""

from leap_jax._legacy.paths import old_attribute as _old_attribute


def __getattr__(name: str) -> object:
    return _old_attribute(__name__, name)
