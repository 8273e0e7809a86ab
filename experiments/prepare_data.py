"""Fetches and builds the data sets: python -m experiments.prepare_data"""

import itertools
from collections.abc import Iterator
from pathlib import Path

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax._system import storage
from leap_jax._system.locations import cache_directory
from leap_jax.cli.console import report
from leap_jax.datasets import fingerprints
from leap_jax.datasets._rules import labels
from leap_jax.datasets._rules.building import prepare_rules
from leap_jax.datasets._rules.sources import BORROWED
from leap_jax.datasets.download import prepare
from leap_jax.datasets.public import locate
from leap_jax.datasets.sources import LICENCES
from leap_jax.documents.problems import problem_to_row, read_problems
from leap_jax.errors import InputError
from leap_jax.evaluation.negatives import nearest_choices

_LICENCES = LICENCES | {
    "choices": "built from EntailmentBank, and under its licence",
    "rules": "model-labelled by this project; each source of its text has its own licence",
}
flags.DEFINE_string(
    "data_dir", str(cache_directory() / "data"), "Where the files go; those already there stay."
)
flags.DEFINE_list("datasets", list(_LICENCES), "Which sets to fetch.")
flags.DEFINE_string("mirror", None, "An address that replaces the scheme and host of every source.")
flags.DEFINE_boolean("pinned", True, "Refuse a download whose checksum is not the recorded one.")
flags.DEFINE_string("rule_labels", str(labels.OURS), "The pointers that `rules` is built from.")


def _choices(data_dir: Path) -> Iterator[str]:
    for task, split in itertools.product((1, 2), ("dev", "test")):
        name = f"choices/task_{task}_{split}.jsonl"
        if not (found := (data_dir / name).is_file()):
            trees = read_problems(locate(data_dir, f"entailmentbank/task_{task}/{split}.jsonl"))
            storage.write_json_lines(
                data_dir / name, map(problem_to_row, nearest_choices(list(trees)))
            )
        yield f"{name}: {'already there' if found else 'built'}"


def _lines(name: str, data_dir: Path) -> Iterator[str | InputError]:
    """One source that is down should not cost the others, so errors are yielded."""
    try:
        if name == "choices":
            yield from _choices(data_dir)
        elif name == "rules":
            pointers = Path(FLAGS.rule_labels).expanduser()
            yield from prepare_rules(data_dir, FLAGS.mirror, pinned=FLAGS.pinned, pointers=pointers)
        else:
            yield from prepare(name, data_dir, FLAGS.mirror, pinned=FLAGS.pinned)
    except InputError as error:
        yield error


def _compared(line: str, data_dir: Path) -> str:
    comparison = fingerprints.compare(data_dir, line.partition(":")[0])
    stale = line.endswith("already there") and "DIFFER" in comparison
    return f"  {line}; {comparison}" + "; delete it to make it afresh" * stale


def main() -> None:
    wanted = set(FLAGS.datasets)
    if unknown := wanted - set(_LICENCES):
        raise InputError(f"no data set {unknown.pop()!r}; choose from {', '.join(_LICENCES)}")
    if "rules" in wanted:
        wanted |= {source.dataset for source in BORROWED.values()}
    data_dir, failures = Path(FLAGS.data_dir).expanduser(), []
    for name in (name for name in _LICENCES if name in wanted):
        print(f"{name} ({_LICENCES[name]})", flush=True)
        for line in _lines(name, data_dir):
            try:
                if isinstance(line, InputError):
                    raise line
                print(_compared(line, data_dir), flush=True)
            except InputError as error:
                failures.append(f"{name}: {error}")
    for failure in failures:
        report("error", failure)
    if failures:
        raise InputError("not every file was made; the same command tries only those again")


if __name__ == "__main__":
    common.run(main)
