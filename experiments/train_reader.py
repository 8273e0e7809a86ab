"""Adds a reader and a matcher to a checkpoint: python -m experiments.train_reader --output_dir=DIR

The defaults are the starter's recipe.
"""

import dataclasses
import random
from collections.abc import Iterator
from pathlib import Path

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax import checkpoint as checkpoints
from leap_jax._system.locations import cache_directory
from leap_jax.datasets import _clause_lessons, public
from leap_jax.documents.benchmarks import NOT_PROVED
from leap_jax.documents.problems import read_problems
from leap_jax.documents.theory_text import split_statements
from leap_jax.evaluation._rule_sets import Sets
from leap_jax.lessons._limits import Match
from leap_jax.lessons._pairs import Pairer
from leap_jax.models.parameters import Parameters
from leap_jax.proof import Problem, Verdict
from leap_jax.slm._reading_weights import ReadingWeights, StoredModels
from leap_jax.slm.batching import Runner
from leap_jax.training import _matcher, _reader
from leap_jax.training._amounts import fit_offsets
from leap_jax.training._encoders import Plan, PretrainedEncoder
from leap_jax.training._scales import fit_trust

_HERE = Path(__file__).parent
_WRITTEN_REPEATS = 2  # our own sentences are few beside the real ones
_SECOND_REPEATS = 4
_PAIRED_LESSONS = 2500
# The scale of proofs replaces that word check, and a scaled score means the same either way.
_OPTIONS = {"check_conditions": False, "refuted_threshold": 0.9}
# The second round teaches pairs of facts, so the matcher replaces the other word check.
_SECOND_OPTIONS = {"match_pairs": True, "check_relations": False}

flags.DEFINE_string(
    "output_dir", None, "Where the checkpoint goes; run again to resume.", required=True
)
flags.DEFINE_string("data_dir", str(cache_directory() / "data"), "Folder of the public data sets.")
flags.DEFINE_string("init_checkpoint", None, "Has the other three models; by default the starter.")
flags.DEFINE_string(
    "encoder", "cross-encoder/nli-deberta-v3-xsmall", "A DeBERTa-v3 NLI model, or an uncased BERT."
)
flags.DEFINE_list("lessons", str(_HERE / "labels"), "Folders of readings_*.txt and matches_*.txt.")
flags.DEFINE_enum(
    "only", None, ["reader", "matcher"], "Train just this; a later full run finishes."
)
flags.DEFINE_integer("reader_steps", 3800, "Steps of the reader.", lower_bound=1)
flags.DEFINE_integer("matcher_steps", 1600, "Steps of the matcher.", lower_bound=1)
flags.DEFINE_integer("drill_steps", 400, "Its further steps, rich in numbers.", lower_bound=0)
flags.DEFINE_list(
    "second_lessons", str(_HERE / "labels" / "second"), "The same, added in a second round."
)
flags.DEFINE_integer("second_reader_steps", 1600, "Steps of that round.", lower_bound=0)
flags.DEFINE_integer("second_matcher_steps", 2000, "Steps of that round.", lower_bound=0)
flags.DEFINE_integer(
    "dev_problems", 1000, "The most of each set that fit the scales.", lower_bound=1
)


def dev_sets(data_dir: Path) -> Iterator[list[Problem]]:
    """English that others wrote, and problems that a model typed without seeing ours."""
    for name in public.DEV_SETS:
        yield list(read_problems(public.locate(data_dir, f"english/{name}/dev.jsonl")))
    for name in ("typed", "pages", "near_misses", "traps"):
        yield list(read_problems(_HERE / "problems" / f"{name}_dev.jsonl"))
    for name in ("applied", "cases", "matches"):
        yield [
            Problem(
                tuple(line.text for line in split_statements(q.theory))
                if isinstance(q.theory, str)
                else tuple(q.theory),
                (q.goal,),
                Verdict.UNKNOWN if q.answer == NOT_PROVED else Verdict(q.answer),
                not_proved=q.answer == NOT_PROVED,
            )
            for q in Sets(data_dir / "rules", "dev", (), 0).questions(name)
        ]


def _trained_reader(encoder: PretrainedEncoder, data_dir: Path, runs: Path) -> Parameters:
    lessons = _clause_lessons.real_readings(data_dir)
    lessons += _WRITTEN_REPEATS * _clause_lessons.written_readings(_folders(FLAGS.lessons))
    second = _clause_lessons.written_readings(_folders(FLAGS.second_lessons))
    network = _reader.train(encoder, lessons, Plan(steps=FLAGS.reader_steps), runs / "reader.npz")
    if steps := FLAGS.second_reader_steps:
        plan = Plan(steps=steps, encoder_rate=1.2e-4, head_rate=8e-4, cooldown=0.7)
        lessons += _SECOND_REPEATS * second
        _reader.teach(network, encoder.vocabulary, lessons, plan, runs / "reader_second.npz")
    return network.parameters


def _trained_matcher(
    encoder: PretrainedEncoder, matches: list[Match], data_dir: Path, runs: Path
) -> Parameters:
    readings = _clause_lessons.real_readings(data_dir)
    readings += _clause_lessons.written_readings(_folders(FLAGS.lessons))
    second = _SECOND_REPEATS * _clause_lessons.written_matches(_folders(FLAGS.second_lessons))
    if FLAGS.second_matcher_steps:
        pairer, rng = Pairer(readings), random.Random(0)
        second += [pairer.make(rng) for _ in range(_PAIRED_LESSONS)]
        second += _clause_lessons.monotonicity_matches(data_dir)
    plan = Plan(steps=FLAGS.matcher_steps, encoder_rate=8e-5, decay=0.9, head_rate=6e-4)
    network = _matcher.train(
        encoder, matches, readings, plan, runs / "matcher.npz", FLAGS.drill_steps
    )
    if steps := FLAGS.second_matcher_steps:
        plan = Plan(steps=steps, encoder_rate=7e-5, decay=0.9, head_rate=1e-3, cooldown=0.7)
        path = runs / "matcher_second.npz"
        _matcher.teach(
            network, encoder.vocabulary, matches + second, readings, plan, path, drilled=0.3
        )
    return network.parameters


def _folders(names: list[str]) -> list[Path]:
    return [Path(name).expanduser() for name in names]


def main() -> None:
    output, data_dir = Path(FLAGS.output_dir).expanduser(), Path(FLAGS.data_dir).expanduser()
    matches = _clause_lessons.real_matches(data_dir)
    matches += _clause_lessons.written_matches(_folders(FLAGS.lessons))
    problems = (
        [] if FLAGS.only else [p for each in dev_sets(data_dir) for p in each[: FLAGS.dev_problems]]
    )
    checkpoint = checkpoints.restore(checkpoints.locate(FLAGS.init_checkpoint))
    encoder, runs = PretrainedEncoder(FLAGS.encoder), output / "training"
    if FLAGS.only != "matcher":
        reader = _trained_reader(encoder, data_dir, runs)
    if FLAGS.only != "reader":
        matcher = _trained_matcher(encoder, matches, data_dir, runs)
    if FLAGS.only:
        return
    checkpoint.reading = ReadingWeights.pack(
        encoder.vocabulary, encoder.config(0), reader=reader, matcher=matcher
    )
    offsets = fit_offsets(StoredModels(checkpoint.reading, Runner()).logits, matches)
    options = _OPTIONS | (_SECOND_OPTIONS if FLAGS.second_matcher_steps else {})
    checkpoint.reading = dataclasses.replace(
        checkpoint.reading, options=options, amount_offsets=offsets
    )
    checkpoint.reading = dataclasses.replace(
        checkpoint.reading, trust=fit_trust(checkpoint, problems)
    )
    checkpoints.save(output, checkpoint)
    print(f"Wrote the checkpoint to {output}")


if __name__ == "__main__":
    common.run(main)
