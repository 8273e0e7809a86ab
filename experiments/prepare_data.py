"""Fetches and builds the data sets: python -m experiments.prepare_data"""

import itertools
from collections.abc import Iterator
from pathlib import Path

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax._system import storage
from leap_jax._system.locations import cache_directory
from leap_jax.datasets import fingerprints
from leap_jax.datasets.download import prepare
from leap_jax.datasets.public import locate
from leap_jax.datasets.sources import LICENCES
from leap_jax.documents.problems import problem_to_row, read_problems
from leap_jax.errors import InputError
from leap_jax.evaluation.negatives import nearest_choices

_LICENCES = LICENCES | {"choices": "built from EntailmentBank, and under its licence"}
flags.DEFINE_string(
    "data_dir", str(cache_directory() / "data"), "Where the files go; those already there stay."
)
flags.DEFINE_list("datasets", list(_LICENCES), "Which sets to fetch.")
flags.DEFINE_string("mirror", None, "An address that replaces the scheme and host of every source.")
flags.DEFINE_boolean("pinned", True, "Refuse a download whose checksum is not the recorded one.")


def _choices(data_dir: Path) -> Iterator[str]:
    for task, split in itertools.product((1, 2), ("dev", "test")):
        name = f"choices/task_{task}_{split}.jsonl"
        if not (found := (data_dir / name).is_file()):
            trees = read_problems(locate(data_dir, f"entailmentbank/task_{task}/{split}.jsonl"))
            storage.write_json_lines(
                data_dir / name, map(problem_to_row, nearest_choices(list(trees)))
            )
        yield f"{name}: {'already there' if found else 'built'}"


def main() -> None:
    if unknown := set(FLAGS.datasets) - set(_LICENCES):
        raise InputError(f"no data set {unknown.pop()!r}; choose from {', '.join(_LICENCES)}")
    data_dir, failures = Path(FLAGS.data_dir).expanduser(), []
    for name in sorted(FLAGS.datasets, key=list(_LICENCES).index):
        print(f"{name} ({_LICENCES[name]})", flush=True)
        lines = (
            _choices(data_dir)
            if name == "choices"
            else prepare(name, data_dir, FLAGS.mirror, pinned=FLAGS.pinned)
        )
        try:
            for line in lines:
                print(
                    f"  {line}; {fingerprints.compare(data_dir, line.partition(':')[0])}",
                    flush=True,
                )
        except InputError as error:  # one source that is down should not cost the others
            failures.append(f"{name}: {error}")
    if failures:
        raise InputError("\n".join(failures))


if __name__ == "__main__":
    common.run(main)
