"""Derives test sets: python -m experiments.make_data --kind=KIND --data=FILE --output=FILE"""

import random
from collections.abc import Iterator
from pathlib import Path

from absl import flags
from tqdm import tqdm

from experiments import common
from experiments.common import FLAGS
from leap_jax import checkpoint
from leap_jax._system import storage
from leap_jax.datasets.perturbations import PERTURBATIONS, among_distractors
from leap_jax.documents.problems import problem_to_row, read_problems
from leap_jax.documents.text_files import open_text
from leap_jax.errors import InputError
from leap_jax.evaluation.negatives import adversarial_choices, nearest_choices
from leap_jax.proof import Problem
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner
from leap_jax.slm.deducer import PromptedDeducer

flags.DEFINE_enum(
    "kind",
    None,
    [*PERTURBATIONS, "adversarial", "choices", "haystack", "sample"],
    "What to make.",
    required=True,
)
flags.DEFINE_list("data", None, "Files of problems with gold proofs.", required=True)
flags.DEFINE_string("output", None, "The JSON Lines file to write.", required=True)
flags.DEFINE_integer("seed", 0, "Seed of the random choices.")
flags.DEFINE_string("checkpoint", None, "For adversarial: a checkpoint with a goal_writer.")
flags.DEFINE_integer(
    "shortlist", 0, "For adversarial: score only this many goals a row.", lower_bound=0
)
flags.DEFINE_string(
    "sentences", None, "For haystack: a sentence a line, or a TSV with them second."
)
flags.DEFINE_integer(
    "count",
    2000,
    "For haystack: unrelated sentences in each theory. For sample: rows.",
    lower_bound=0,
)


def _derive(problems: list[Problem]) -> Iterator[Problem]:
    rng = random.Random(FLAGS.seed)
    if FLAGS.kind == "adversarial":
        writer = checkpoint.restore(checkpoint.locate(FLAGS.checkpoint), roles=["goal_writer"])
        score = PromptedDeducer(
            writer.models["goal_writer"], Runner(), SearchOptions()
        ).mean_log_likelihoods
        questions = adversarial_choices(problems, score, shortlist=FLAGS.shortlist, seed=FLAGS.seed)
        yield from tqdm(questions, total=len(problems), unit=" rows", disable=None)
    elif FLAGS.kind == "choices":
        yield from nearest_choices(problems, seed=FLAGS.seed)
    elif FLAGS.kind == "sample":
        if FLAGS.count > len(problems):
            raise InputError(f"--count is {FLAGS.count}, but the data has {len(problems)} rows")
        yield from rng.sample(problems, FLAGS.count)
    elif FLAGS.kind == "haystack":
        if not FLAGS.sentences:
            raise InputError("--kind=haystack needs --sentences")
        with open_text(FLAGS.sentences, FLAGS.encoding) as stream:
            sentences = [line.strip().split("\t")[:2][-1] for line in stream if line.strip()]
        yield from (among_distractors(problem, sentences, FLAGS.count, rng) for problem in problems)
    else:
        for problem in problems:
            if not problem.steps:
                raise InputError(f"{problem.source}: --kind={FLAGS.kind} needs a gold proof")
            yield from PERTURBATIONS[FLAGS.kind](problem, rng)


def main() -> None:
    problems = [problem for name in FLAGS.data for problem in read_problems(name, FLAGS.encoding)]
    if Path(FLAGS.output).resolve() in {Path(name).resolve() for name in FLAGS.data}:
        raise InputError(f"{FLAGS.output}: --output would overwrite the data")
    storage.write_json_lines(Path(FLAGS.output), map(problem_to_row, _derive(problems)))
    print(f"Wrote {FLAGS.output}")


if __name__ == "__main__":
    common.run(main)
