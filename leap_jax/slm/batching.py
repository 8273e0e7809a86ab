"""Runs a jitted function over items of any number and size, on a few fixed shapes."""

import collections
import itertools
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import jax
import numpy as np

from leap_jax.devices import Placement, on_cpu, usable_cores
from leap_jax.journal import chunks
from leap_jax.models.parameters import Network
from leap_jax.slm.inputs import Segments, bucket, fine_bucket, length_of, pack

Item = TypeVar("Item")
Shape = TypeVar("Shape", bound=Hashable)
# A CPU pays for every padded row, and a small model gains little from a larger batch.
_CPU_ROWS, _SMALL_MODEL_CPU_ROWS, _ACCELERATOR_ROWS = 8, 2, 128


class Runner:
    """An item's padding depends on that item alone, and so its result ignores its neighbours."""

    def __init__(self, batch_size: int = 0) -> None:
        self.placement = Placement(jax.local_devices())
        self._cap = batch_size
        # Small programs cannot fill several cores each, so they run side by side.
        side_by_side = on_cpu() and self.placement.count == 1 and usable_cores() > 1
        self._threads = ThreadPoolExecutor(usable_cores()) if side_by_side else None
        self._functions: list[Any] = []

    def rows(self, cpu_rows: int) -> int:
        return self.placement.round_up(self._cap or (cpu_rows if on_cpu() else _ACCELERATOR_ROWS))

    def compile(
        self, function: Callable[..., Any], *networks: Network[Any], constants: Any = ()
    ) -> Callable[..., Any]:
        """Jits `function(*modules, *constants, batch, shape)`; the result takes the last two."""
        for network in networks:
            network.parameters = self.placement.replicate(network.parameters)
        weights = [list(network.parameters.values()) for network in networks]
        constants = self.placement.replicate(constants)

        def program(weights: Any, constants: Any, batch: Any, shape: Any) -> Any:
            modules = (
                network.bind(dict(zip(network.parameters, arrays, strict=True)))
                for network, arrays in zip(networks, weights, strict=True)
            )
            return function(*modules, *constants, batch, shape)

        jitted = jax.jit(program, static_argnums=3)
        self._functions.append(jitted)
        return lambda batch, shape: jitted(weights, constants, batch, shape)

    def compilations(self) -> int:
        return sum(function._cache_size() for function in self._functions)

    def map(
        self,
        compiled: Callable[..., Any],
        items: Sequence[Item],
        shape_of: Callable[[Item], Shape],
        collate: Callable[[list[Item], Shape], Any],
        *,
        cpu_rows: int = _CPU_ROWS,
    ) -> list[Any]:
        """For each item, its row of the result: an array, or a tuple of them."""
        rows = self.rows(cpu_rows)
        groups: dict[Shape, list[int]] = collections.defaultdict(list)
        for index, item in enumerate(items):
            groups[shape_of(item)].append(index)
        batches = [
            (shape, chunk) for shape, indices in groups.items() for chunk in chunks(indices, rows)
        ]
        return self._run(compiled, items, batches, collate, rows)

    def map_tokens(
        self,
        compiled: Callable[..., Any],
        inputs: Sequence[Segments],
        kind: Hashable,
        *,
        large: bool,
        large_cpu_rows: int = _CPU_ROWS,
    ) -> list[Any]:
        """`map` for token sequences; the shape passed on is `kind`.

        Padding costs a `large` model too much, so there an input is padded to its batch's length,
        and its neighbours can change the last bits of its result.
        """
        lengths = list(map(length_of, inputs))
        rows = self.rows(large_cpu_rows if large else _SMALL_MODEL_CPU_ROWS)
        # Inputs of like length also tend to finish decoding together.
        order = sorted(range(len(inputs)), key=lengths.__getitem__)
        if large:
            batches = [(fine_bucket(lengths[chunk[-1]]), chunk) for chunk in chunks(order, rows)]
        else:
            groups = itertools.groupby(order, lambda index: bucket(lengths[index], 24))
            batches = [(length, chunk) for length, group in groups for chunk in chunks(group, rows)]
        return self._run(lambda batch, _: compiled(batch, kind), inputs, batches, pack, rows)

    def _run(
        self,
        compiled: Callable[..., Any],
        items: Sequence[Any],
        batches: Sequence[tuple[Any, list[int]]],
        collate: Callable[..., Any],
        rows: int,
    ) -> list[Any]:
        def run(shape: Any, indices: list[int]) -> Any:
            members = [items[index] for index in indices]
            batch = collate(members + members[:1] * (rows - len(members)), shape)
            output = compiled(self.placement.split(batch), shape)
            if isinstance(output, tuple):
                return list(zip(*map(np.asarray, output), strict=True))
            return np.asarray(output)

        each: Any = self._threads.map if self._threads and len(batches) > 1 else map
        results: list[Any] = [None] * len(items)
        for (_, indices), output in zip(
            batches, each(lambda batch: run(*batch), batches), strict=True
        ):
            for index, row in zip(indices, output, strict=False):
                results[index] = row
        return results
