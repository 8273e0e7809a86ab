"""Which examples each step sees. A batch depends on the seed and the step alone."""

import functools
import random
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from leap_jax._legacy.curriculum.world import World, generate_world
from leap_jax.errors import InputError
from leap_jax.lessons.english.lessons import Teacher
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.examples import Example


class Source(Protocol):
    def take(self, start: int, count: int) -> list[Example]:
        """`count` examples from position `start` of an endless stream."""


class Epochs:
    """A finite set, made anew and shuffled for each epoch."""

    def __init__(
        self, make: Callable[[random.Random], Iterable[Example]], seed: str, name: str
    ) -> None:
        self._make, self._seed = make, seed
        self._epoch = functools.lru_cache(2)(self._make_epoch)
        self.size = len(self._epoch(0))
        if not self.size:
            raise InputError(f"{name}: no training examples; each problem needs a proof")

    def take(self, start: int, count: int) -> list[Example]:
        taken = []
        for position in range(start, start + count):
            epoch = self._epoch(position // self.size)
            taken.append(epoch[position % self.size % len(epoch)])
        return taken

    def _make_epoch(self, number: int) -> list[Example]:
        rng = random.Random(f"{self._seed} {number}")
        examples = list(self._make(rng))
        rng.shuffle(examples)
        return examples


class Generated:
    def __init__(self, lessons: Callable[[World], Iterable[Example]], seed: str) -> None:
        self._lessons, self._seed = lessons, seed

    def take(self, start: int, count: int) -> list[Example]:
        rng = random.Random(f"{self._seed} {start}")
        examples: list[Example] = []
        while len(examples) < count:
            examples += self._lessons(generate_world(rng))
        return examples[:count]


class Taught:
    """Endless lessons in English; `lesson` is a method of `Teacher`."""

    def __init__(
        self, book: Phrasebook, lesson: Callable[[Teacher], Iterable[Example]], seed: str
    ) -> None:
        self._book, self._lesson, self._seed = book, lesson, seed

    def take(self, start: int, count: int) -> list[Example]:
        teacher = Teacher(self._book, random.Random(f"{self._seed} {start}"))
        examples: list[Example] = []
        while len(examples) < count:
            examples += self._lesson(teacher)
        return examples[:count]


def mix(sources: Sequence[tuple[Source, float]], batch_size: int) -> Callable[[int], list[Example]]:
    total = sum(weight for _, weight in sources)

    def batch_at(step: int) -> list[Example]:
        batch = []
        # Each source's share is taken from what the earlier ones leave, so batches are whole.
        before, after, left = step * batch_size, (step + 1) * batch_size, total
        for number, (source, weight) in enumerate(sources, 1):
            share = 1.0 if number == len(sources) else weight / left
            start, stop = int(before * share), int(after * share)
            batch += source.take(start, stop - start)
            before, after, left = before - start, after - stop, left - weight
        return batch

    return batch_at
