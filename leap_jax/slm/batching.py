"""Runs a jitted function over items of any number and size, on a few fixed shapes."""

import collections
import functools
import itertools
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import jax
import numpy as np
from flax import nnx

from leap_jax._system.devices import Placement, Tree, full_precision, on_cpu, usable_cores
from leap_jax._system.iteration import chunks
from leap_jax.models.parameters import Network
from leap_jax.slm._ahead import Ahead
from leap_jax.slm.inputs import Segments, bucket, coarse_bucket, fine_bucket, length_of, pack
from leap_jax.slm.programs import Program

Item = TypeVar("Item")
Shape = TypeVar("Shape", bound=Hashable)
Compiled = Callable[[Tree, Hashable], Tree]  # takes a batch and its static shape
Padding = Callable[[int], int]  # from a length to the one that it is padded to
# A CPU pays for every padded row, and a small model gains little from a larger batch.
_CPU_ROWS, _SMALL_MODEL_CPU_ROWS, _ACCELERATOR_ROWS = 8, 2, 128


def token_bucket(length: int) -> int:
    """The padded length of a small model's input."""
    return bucket(length, 24)


def _stays_quick(compiled: Compiled, calls: int) -> bool:
    return isinstance(compiled, Program) and compiled.stays_quick(calls)


class Runner:
    """An item's padding depends on that item alone, and so its result ignores its neighbours."""

    def __init__(self, batch_size: int = 0, compiling: str = "full") -> None:
        """Both arguments are the search options of those names."""
        self.placement = Placement(jax.local_devices())
        self._cap, self._compiling = batch_size, compiling
        # Small programs cannot fill several cores each, so they run side by side.
        side_by_side = on_cpu() and self.placement.count == 1 and usable_cores() > 1
        self._threads = ThreadPoolExecutor(usable_cores()) if side_by_side else None
        self._programs: list[Program] = []
        self._ahead = Ahead()

    def rows(self, cpu_rows: int) -> int:
        return self.placement.round_up(self._cap or (cpu_rows if on_cpu() else _ACCELERATOR_ROWS))

    def compile(
        self,
        function: Callable[..., Tree],
        *networks: Network[nnx.Module],
        constants: Sequence[Tree] = (),
        settings: object = None,
    ) -> Compiled:
        """Jits `function(*modules, *constants, batch, shape)`; the result takes the last two.

        With `settings`, whose repr must show the configs and all else that `function` closes over,
        the program is kept on disk.
        """
        for network in networks:
            network.parameters = self.placement.replicate(network.parameters)
        weights = [list(network.parameters.values()) for network in networks]

        def program(fixed: Tree, batch: Tree, shape: Hashable) -> Tree:
            modules = (
                network.bind(dict(zip(network.parameters, arrays, strict=True)))
                for network, arrays in zip(networks, fixed[0], strict=True)
            )
            with full_precision():
                return function(*modules, *fixed[1], batch, shape)

        names = [list(network.parameters) for network in networks]
        identity = None if settings is None else repr((function.__qualname__, settings, names))
        fixed = weights, self.placement.replicate(constants)
        self._programs.append(Program(program, fixed, identity, self._compiling, self._ahead.start))
        return self._programs[-1]

    def expect(self, compiled: Compiled, batch: Tree, shape: Hashable) -> None:
        """Names a call that nearly every search makes, so that a first run compiles it early."""
        if self._threads and isinstance(compiled, Program):
            self._ahead.add(compiled, batch, shape)

    def padding(
        self, compiled: Compiled, calls: int, fine: Padding, *, quick_length: int
    ) -> Padding:
        """What pads the items of the next `calls` of `compiled`.

        That is `fine`, unless the program is still quick: a new shape would then cost more than
        any padding, so nearly all inputs share `quick_length`.
        """
        if _stays_quick(compiled, calls):
            return functools.partial(coarse_bucket, smallest=quick_length)
        return fine

    def compilations(self) -> int:
        return sum(len(program.executables) for program in self._programs)

    def round_trips(self) -> int:
        """Calls of compiled programs so far; each sends a batch and waits for its result."""
        return sum(program.calls for program in self._programs)

    def map(
        self,
        compiled: Compiled,
        items: Sequence[Item],
        shape_of: Callable[[Item], Shape],
        collate: Callable[[list[Item], Shape], Tree],
        *,
        cpu_rows: int = _CPU_ROWS,
    ) -> list[Tree]:
        """For each item, its row of the result: an array, or a tuple of them."""
        rows = self.rows(cpu_rows)
        groups: dict[Shape, list[int]] = collections.defaultdict(list)
        for index, item in enumerate(items):
            groups[shape_of(item)].append(index)
        batches = [
            (shape, chunk) for shape, indices in groups.items() for chunk in chunks(indices, rows)
        ]
        _stays_quick(compiled, len(batches))
        return self._run(compiled, items, batches, collate, rows)

    def map_tokens(
        self,
        compiled: Compiled,
        inputs: Sequence[Segments],
        kind: Hashable,
        *,
        large: bool,
        large_cpu_rows: int = _CPU_ROWS,
        small_cpu_rows: int = _SMALL_MODEL_CPU_ROWS,
        padding: Padding = token_bucket,
    ) -> list[Tree]:
        """`map` for token sequences; the shape passed on is `kind`.

        Padding costs a `large` model too much, so there an input is padded to its batch's length,
        and its neighbours can change the last bits of its result.
        """
        lengths = list(map(length_of, inputs))
        rows = self.rows(large_cpu_rows if large else small_cpu_rows)
        # Inputs of like length also tend to finish decoding together.
        order = sorted(range(len(inputs)), key=lengths.__getitem__)
        if large:
            batches = [(fine_bucket(lengths[chunk[-1]]), chunk) for chunk in chunks(order, rows)]
        else:
            groups = itertools.groupby(order, lambda index: padding(lengths[index]))
            batches = [(length, chunk) for length, group in groups for chunk in chunks(group, rows)]
        _stays_quick(compiled, len(batches))
        return self._run(lambda batch, _: compiled(batch, kind), inputs, batches, pack, rows)

    def _run(
        self,
        compiled: Compiled,
        items: Sequence[Item],
        batches: Sequence[tuple[Shape, list[int]]],
        collate: Callable[[list[Item], Shape], Tree],
        rows: int,
    ) -> list[Tree]:
        def run(shape: Shape, indices: list[int]) -> Tree:
            members = [items[index] for index in indices]
            batch = collate(members + members[:1] * (rows - len(members)), shape)
            output = compiled(self.placement.split(batch), shape)
            if isinstance(output, tuple):
                return list(zip(*map(np.asarray, output), strict=True))
            return np.asarray(output)

        each = self._threads.map if self._threads and len(batches) > 1 else map
        results: list[Tree] = [None] * len(items)
        for (_, indices), output in zip(
            batches, each(lambda batch: run(*batch), batches), strict=True
        ):
            for index, row in zip(indices, output, strict=False):
                results[index] = row
        return results
