"""Released records that nothing uses any more."""

from typing import NamedTuple

from leap_jax._system.devices import Tree


class Shape(NamedTuple):
    """Superseded by `slm.walking.Sizes`."""

    steps: int
    nodes: int
    length: int
    context: int


class Board(NamedTuple):
    """Superseded by `slm.walking.Pool` and `slm.walking.Walks`."""

    nodes: Tree
    count: Tree
    spent: Tree
    chosen: Tree
