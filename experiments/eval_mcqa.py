"""Multiple-choice accuracy: python -m experiments.eval_mcqa --data=FILE"""

from experiments import common, evaluating
from leap_jax.evaluation import choices


def main() -> None:
    data = evaluating.data_from_flags(choices.TASK)
    evaluating.evaluate(data, choices.metrics, evaluating.output_directory(choices.TASK))


if __name__ == "__main__":
    common.run(main)
