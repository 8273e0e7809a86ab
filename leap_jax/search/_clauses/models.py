"""The two models that stand between English and the search: a reader and a matcher."""

import numbers
from collections.abc import Callable, Sequence
from typing import NamedTuple

from leap_jax.errors import ModelError
from leap_jax.reading._fidelity import is_faithful
from leap_jax.search._clauses.trust import Scale
from leap_jax.search.interfaces import Belief, Reader

Read = tuple[str | None, float]  # a reading, and the belief in it
Matcher = Callable[[Sequence[tuple[str, str]]], list[Belief]]  # of each fact and clause


class ClauseModels(NamedTuple):
    reader: Reader
    match: Matcher
    scale: Scale = Scale()  # of proofs over whole sentences; without weights they count as found

    def read(self, sentences: Sequence[str]) -> list[Read]:
        """The reader's readings, less those that do not keep their sentence's words."""
        readings = _checked(self.reader, sentences)
        return [
            (reading, score) if reading and is_faithful(sentence, reading) else (None, 0.0)
            for sentence, (reading, score) in zip(sentences, readings, strict=True)
        ]


def _checked(reader: Reader, sentences: Sequence[str]) -> list[Read]:
    name, answers = f"{type(reader).__name__}.read", reader.read(list(sentences))
    if not isinstance(answers, Sequence) or len(answers) != len(sentences):
        raise ModelError(f"{name} must return a list with an item for each sentence")
    for answer in answers:
        match answer:
            case (str() | None, numbers.Real()) if 0 <= answer[1] <= 1:
                continue
        raise ModelError(
            f"{name} must give a reading or None, and a score in [0, 1], not {answer!r:.80}"
        )
    return [(reading and reading.strip(), float(score)) for reading, score in answers]
