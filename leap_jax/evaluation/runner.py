"""Runs a method over data files: streamed, resumable, and shared out among processes."""

import collections
import dataclasses
import itertools
import json
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import jax
from tqdm import tqdm

from leap_jax import _provenance as provenance
from leap_jax._system import storage
from leap_jax._system.devices import wait_for_all_processes
from leap_jax._system.iteration import chunks
from leap_jax._system.journal import Journal, read_rows
from leap_jax.documents.problems import read_problems
from leap_jax.errors import InputError
from leap_jax.evaluation.methods import Method, Result
from leap_jax.evaluation.overlap import overlap_scores
from leap_jax.proof import Problem, Verdict

PREDICTIONS = "predictions.jsonl"
Prediction = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Evaluation:
    name: str
    prepare: Callable[[Problem], Problem]  # raises ValueError if the row lacks what the task needs
    annotate: Callable[[Problem, list[Result]], Prediction] = lambda problem, results: {}


@dataclasses.dataclass(frozen=True)
class Data:
    paths: Sequence[Path]
    task: Evaluation
    limit: int | None = None  # rows taken from each file
    encoding: str | None = None

    def problems(self) -> Iterator[Problem]:
        for path in self.paths:
            if path.exists() and not path.is_file():
                raise InputError(f"{path}: not a regular file")
            for problem in itertools.islice(read_problems(path, self.encoding), self.limit):
                try:
                    yield self.task.prepare(problem)
                except ValueError as error:
                    raise InputError(f"{problem.source}: {error}") from None

    def settings(self) -> dict[str, Any]:
        digests = [storage.file_digest(path) for path in self.paths]
        return {
            "task": self.task.name,
            "data_sha256": digests,
            "limit": self.limit,
            "encoding": self.encoding,
        }


def predict(method: Method, data: Data, directory: Path, flags: Sequence[str] = ()) -> None:
    """Fills `directory` with a prediction for each row. Every row is checked before any is run."""
    total = 0
    for problem in data.problems():
        total += 1
        try:
            method.check(problem.theory, *problem.goals)
        except InputError as error:
            raise InputError(f"{problem.source}: {error}") from None
    index, count = jax.process_index(), jax.process_count()
    settings = {**data.settings(), "method": method.name, "processes": count, **method.settings}
    part = directory / f"process-{index}" if count > 1 else directory
    with Journal(part / PREDICTIONS, part / "settings.json", settings) as journal:
        record = _RunRecord(part / "run.json", flags, method, resumed=journal.done > 0)
        own = itertools.islice(
            enumerate(data.problems(), 1), index + count * journal.done, None, count
        )
        size = len(range(index, total, count))
        with tqdm(
            total=size, initial=journal.done, unit=" rows", disable=index > 0 or None
        ) as progress:
            for chunk in chunks(own, method.problems_at_once):
                try:
                    solved = zip(
                        chunk, method.solve([problem for _, problem in chunk]), strict=True
                    )
                    journal.append(_prediction(*row, results, data.task) for row, results in solved)
                finally:
                    record.save()
                progress.update(len(chunk))
    wait_for_all_processes(f"predicted {directory}")
    if count > 1 and index == 0:
        parts = [read_rows(directory / f"process-{n}" / PREDICTIONS) for n in range(count)]
        rows = itertools.chain.from_iterable(itertools.zip_longest(*parts))
        storage.write_json_lines(directory / PREDICTIONS, filter(None, rows))


def run_costs(directory: Path) -> dict[str, float]:
    """Seconds and model calls, added over processes and resumptions."""
    total: collections.Counter[str] = collections.Counter()
    for path in (*directory.glob("run.json"), *directory.glob("process-*/run.json")):
        total.update(json.loads(path.read_text("utf-8"))["cost"])
    return dict(total)


def _prediction(row: int, problem: Problem, results: list[Result], task: Evaluation) -> Prediction:
    return {
        "row": row,
        "id": problem.id,
        "group": problem.group,
        **task.annotate(problem, results),
        "scores": [result.score for result in results],
        "verdicts": [result.verdict or Verdict.UNKNOWN for result in results],
        "unparsed": any(result.verdict is None for result in results),
        "overlap": overlap_scores(problem.theory, problem.goals),
        "proofs": [result.proof.to_dict() for result in results if result.proof],
    }


class _RunRecord:
    def __init__(self, path: Path, flags: Sequence[str], method: Method, *, resumed: bool) -> None:
        self._path, self._method = path, method
        self._about = {
            "flags": list(flags),
            "versions": provenance.versions(),
            "platform": jax.default_backend(),
        }
        earlier = json.loads(path.read_text("utf-8"))["cost"] if resumed and path.exists() else {}
        self._offset = collections.Counter(earlier)
        self._offset.subtract(self._counters())

    def save(self) -> None:
        cost = {
            name: round(value + self._offset[name], 2) for name, value in self._counters().items()
        }
        storage.write_json(self._path, self._about | {"cost": cost})

    def _counters(self) -> dict[str, float]:
        usage = self._method.usage()
        counts = {
            f"{model}_{name}": value for model in usage for name, value in usage[model].items()
        }
        return {"seconds": time.monotonic(), **counts}


Task = Evaluation  # its former name
