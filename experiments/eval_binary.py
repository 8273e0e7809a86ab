"""Provable or not: python -m experiments.eval_binary --data=FILE --dev_data=FILE"""

import json

import jax
from absl import flags

from experiments import common, evaluating
from experiments.common import FLAGS
from leap_jax._system import storage
from leap_jax.evaluation import binary
from leap_jax.evaluation.comparison import CONTROL
from leap_jax.evaluation.plots import plot_curves

flags.DEFINE_list("dev_data", None, "Files on which F1's threshold is chosen.")


def main() -> None:
    test_data, dev_data = (
        evaluating.data_from_flags(binary.TASK, flag) for flag in ("data", "dev_data")
    )
    binary.require_both_classes(test_data)
    binary.require_both_classes(dev_data)
    # A prompted LLM that saw both goals at once would know that one of them is provable.
    method = evaluating.method_from_flags().goal_by_goal()
    directory = evaluating.output_directory(binary.TASK)
    dev = evaluating.predict(method, dev_data, directory / "dev")
    test = evaluating.predict(method, test_data, directory)
    if jax.process_index() > 0:
        return
    own, control = (
        [binary.collect(rows(), key) for rows in (test, dev)] for key in ("scores", "overlap")
    )
    curves = {"method": binary.curves(own[0]), "overlap": binary.curves(control[0])}
    storage.write_text(directory / "curves.json", json.dumps(curves))
    named = {FLAGS.name or method.name: curves["method"], CONTROL: curves["overlap"]}
    plot_curves(named, directory / "curves.png")
    figures = binary.metrics(*own) | {"overlap_control": binary.metrics(*control)}
    evaluating.publish(method.name, test_data, directory, figures)


if __name__ == "__main__":
    common.run(main)
