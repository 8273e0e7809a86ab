"""Paired differences from the first run: python -m experiments.compare --runs=DIR,DIR[,DIR]"""

from pathlib import Path

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax.evaluation._paired import compare

flags.DEFINE_list("runs", None, "Output folders of eval_binary or of eval_verdicts.", required=True)


def main() -> None:
    print(compare([Path(name).expanduser() for name in FLAGS.runs]))


if __name__ == "__main__":
    common.run(main)
