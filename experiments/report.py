"""Sets runs side by side: python -m experiments.report --runs=DIR,DIR --output_dir=DIR"""

import glob
from pathlib import Path

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax.evaluation.report import write_report

flags.DEFINE_list("runs", None, "Output folders of evaluations; * matches several.", required=True)
flags.DEFINE_string("output_dir", "runs/report", "Where report.md and report.png go.")


def main() -> None:
    runs = [
        Path(path) for pattern in FLAGS.runs for path in sorted(glob.glob(pattern)) or [pattern]
    ]
    print(write_report(runs, Path(FLAGS.output_dir)))


if __name__ == "__main__":
    common.run(main)
