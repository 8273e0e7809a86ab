"""Downloads the public data sets: python -m experiments.prepare_data"""

from pathlib import Path

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax.data.download import DATASETS, prepare
from leap_jax.errors import InputError
from leap_jax.locations import cache_directory

flags.DEFINE_string(
    "data_dir", str(cache_directory() / "data"), "Where the files go; those already there stay."
)
flags.DEFINE_list("datasets", list(DATASETS), "Which sets to fetch.")
flags.DEFINE_string("mirror", None, "An address that replaces the scheme and host of every source.")


def main() -> None:
    if unknown := set(FLAGS.datasets) - set(DATASETS):
        raise InputError(f"no data set {unknown.pop()!r}; choose from {', '.join(DATASETS)}")
    for name in FLAGS.datasets:
        for line in prepare(name, Path(FLAGS.data_dir).expanduser(), FLAGS.mirror):
            print(line, flush=True)


if __name__ == "__main__":
    common.run(main)
