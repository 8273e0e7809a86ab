"""Exports and scores proof trees: python -m experiments.eval_proofs --data=FILE"""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from absl import flags

from experiments import common, evaluating
from experiments.common import FLAGS
from leap_jax._system import storage
from leap_jax._system.journal import read_rows
from leap_jax.documents.text_files import open_text
from leap_jax.errors import InputError
from leap_jax.evaluation import trees
from leap_jax.evaluation.runner import PREDICTIONS, Data, Prediction

flags.DEFINE_string("proofs", None, "Score this file of proofs, one a line, instead of searching.")


def _metrics(data: Data, predictions: Iterable[Prediction]) -> dict[str, Any]:
    return trees.metrics(predictions) | {"overlap_control": trees.control_metrics(data.problems())}


def _lines() -> Iterator[str]:
    with open_text(FLAGS.proofs, FLAGS.encoding) as stream:
        yield from map(str.strip, stream)


def _score_file(data: Data, directory: Path) -> None:
    count, lines = sum(1 for _ in data.problems()), sum(1 for _ in _lines())
    if lines < count or any(itertools.islice(_lines(), count, None)):
        raise InputError(f"{FLAGS.proofs}: {lines} lines for {count} problems")
    if (directory / "settings.json").exists():
        raise InputError(f"{directory} holds another run; choose another --output_dir")
    rows = (
        {"row": number, "id": problem.id, "export": line, **trees.score_line(problem, line)}
        for number, (problem, line) in enumerate(zip(data.problems(), _lines(), strict=False), 1)
    )
    storage.write_json_lines(directory / PREDICTIONS, rows)
    evaluating.publish(
        FLAGS.proofs, data, directory, _metrics(data, read_rows(directory / PREDICTIONS))
    )


def main() -> None:
    if FLAGS.min_shown is None:
        FLAGS.min_shown = 0.0  # the best tree is scored, however doubtful its steps
    data, directory = (
        evaluating.data_from_flags(trees.TASK),
        evaluating.output_directory(trees.TASK),
    )

    def export_and_score(predictions: Iterable[Prediction]) -> dict[str, Any]:
        lines = (row["export"] + "\n" for row in read_rows(directory / PREDICTIONS))
        storage.write_text(directory / "proofs.tsv", lines)
        return _metrics(data, predictions)

    if FLAGS.proofs:
        _score_file(data, directory)
    else:
        evaluating.evaluate(data, export_and_score, directory)


if __name__ == "__main__":
    common.run(main)
