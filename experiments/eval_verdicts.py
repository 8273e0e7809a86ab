"""Three-way accuracy, by depth or other group: python -m experiments.eval_verdicts --data=FILE"""

from experiments import common, evaluating
from leap_jax.evaluation import verdicts


def main() -> None:
    data = evaluating.data_from_flags(verdicts.TASK)
    evaluating.evaluate(data, verdicts.metrics, evaluating.output_directory(verdicts.TASK))


if __name__ == "__main__":
    common.run(main)
