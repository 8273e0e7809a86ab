"""Verdicts and valid steps on generated problems: python -m experiments.eval_curriculum"""

import dataclasses
import random
from collections.abc import Iterable, Iterator
from typing import Any

from absl import flags

from experiments import common, evaluating
from experiments.common import FLAGS
from leap_jax._legacy.curriculum.audit import valid_steps
from leap_jax._legacy.curriculum.world import World, generate_world
from leap_jax._system import storage
from leap_jax.documents.problems import problem_to_row
from leap_jax.evaluation import verdicts
from leap_jax.evaluation.runner import Data, Prediction
from leap_jax.evaluation.statistics import mean
from leap_jax.proof import Step, Verdict

flags.DEFINE_integer("count", 500, "Problems to generate.", lower_bound=1)
flags.DEFINE_boolean(
    "held_out", False, "Use only the words and rule wordings kept out of training."
)
flags.DEFINE_integer("seed", 0, "Seed of the problems; training never draws from this stream.")


def _worlds() -> Iterator[World]:
    rng = random.Random(f"{FLAGS.seed} test")
    return (generate_world(rng, held_out=FLAGS.held_out) for _ in range(FLAGS.count))


def _row(world: World) -> dict[str, Any]:
    problem = world.problem()
    depth = (
        "0 to 2 steps"
        if len(problem.steps) < 3
        else "3 to 5 steps"
        if len(problem.steps) < 6
        else "6 or more steps"
    )
    group = "unprovable" if problem.verdict == Verdict.UNKNOWN else depth
    return problem_to_row(dataclasses.replace(problem, group=group))


def _metrics(predictions: Iterable[Prediction]) -> dict[str, Any]:
    audited: list[bool] = []

    def auditing() -> Iterator[Prediction]:
        for world, row in zip(_worlds(), predictions, strict=False):
            steps = [Step(**step) for proof in row["proofs"] for step in proof["steps"]]
            audited.extend(valid_steps(world, steps))
            yield row

    figures = verdicts.metrics(auditing())
    return figures | ({"steps": len(audited), "valid_steps": mean(audited)} if audited else {})


def main() -> None:
    directory = evaluating.output_directory(verdicts.TASK)
    path = (
        directory
        / f"curriculum-{'held_out' if FLAGS.held_out else 'seen'}-{FLAGS.seed}-{FLAGS.count}.jsonl"
    )
    storage.write_json_lines(path, map(_row, _worlds()))
    evaluating.evaluate(Data([path], verdicts.TASK, FLAGS.limit), _metrics, directory)


if __name__ == "__main__":
    common.run(main)
