"""A network as a flat dictionary of arrays, which jit, Optax and Orbax take cheaply."""

import functools
from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

import jax
from flax import nnx

Module = TypeVar("Module", bound=nnx.Module, covariant=True)
Parameters = dict[str, jax.Array]  # "backbone.encoder.norm.scale" -> array


class _OneKey(nnx.Rngs):
    def params(self) -> jax.Array:
        return self.default.key[...]


def outline_rngs() -> nnx.Rngs:
    """For a module of which only the shapes matter. Tracing fresh keys doubles its building."""
    return _OneKey(0)


class Network(Generic[Module]):
    def __init__(self, module: Module) -> None:
        graph, state = nnx.split(module)
        leaves, tree = jax.tree.flatten(state)
        names = [".".join(map(str, path)) for path, _ in nnx.to_flat_state(state)]
        self.parameters: Parameters = dict(zip(names, leaves, strict=True))
        self._merge: Callable[[Mapping[str, jax.Array]], Module] = lambda arrays: nnx.merge(
            graph, jax.tree.unflatten(tree, [arrays[name] for name in names])
        )

    @classmethod
    def abstract(cls, build: Callable[[], Module]) -> "Network[Module]":
        """The network that `build` makes, with shapes in place of arrays: nothing is allocated."""
        return cls(nnx.eval_shape(build))

    @classmethod
    def deferred(cls, build: Callable[[], Module], parameters: Parameters) -> "Network[Module]":
        """A network of `parameters` that calls `build` only when it is bound.

        A program from the cache never needs that.
        """
        network, outline = cls.__new__(cls), functools.cache(lambda: cls.abstract(build))
        network.parameters, network._merge = parameters, lambda arrays: outline().bind(arrays)
        return network

    def bind(self, parameters: Mapping[str, jax.Array] | None = None) -> Module:
        """The module with these `parameters`, or with its own."""
        return self._merge(self.parameters if parameters is None else parameters)
