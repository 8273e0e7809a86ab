"""Adds a reader and a matcher to a checkpoint: python -m experiments.train_reader --output_dir=DIR

The defaults are the starter's recipe.
"""

import dataclasses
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
from leap_jax.proof import Problem, Verdict
from leap_jax.slm._reading_weights import ReadingWeights, StoredModels
from leap_jax.slm.batching import Runner
from leap_jax.training import _matcher, _reader
from leap_jax.training._amounts import fit_offsets
from leap_jax.training._encoders import Plan, PretrainedEncoder
from leap_jax.training._scales import fit_trust

_HERE = Path(__file__).parent
_WRITTEN_REPEATS = 2  # our own sentences are few beside the real ones
# The scale of proofs replaces that word check, and a scaled score means the same either way.
_OPTIONS = {"check_conditions": False, "refuted_threshold": 0.9}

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
flags.DEFINE_integer(
    "dev_problems", 1000, "The most of each set that fit the scales.", lower_bound=1
)


def dev_sets(data_dir: Path) -> Iterator[list[Problem]]:
    """English that others wrote, and everyday problems that a model typed without seeing ours."""
    for name in public.DEV_SETS:
        yield list(read_problems(public.locate(data_dir, f"english/{name}/dev.jsonl")))
    yield list(read_problems(_HERE / "problems" / "typed_dev.jsonl"))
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


def main() -> None:
    output, data_dir = Path(FLAGS.output_dir).expanduser(), Path(FLAGS.data_dir).expanduser()
    folders = [Path(name).expanduser() for name in FLAGS.lessons]
    real, written = (
        _clause_lessons.real_readings(data_dir),
        _clause_lessons.written_readings(folders),
    )
    matches = _clause_lessons.real_matches(data_dir) + _clause_lessons.written_matches(folders)
    problems = (
        [] if FLAGS.only else [p for each in dev_sets(data_dir) for p in each[: FLAGS.dev_problems]]
    )
    checkpoint = checkpoints.restore(checkpoints.locate(FLAGS.init_checkpoint))
    encoder, runs = PretrainedEncoder(FLAGS.encoder), output / "training"
    if FLAGS.only != "matcher":
        lessons, plan = real + _WRITTEN_REPEATS * written, Plan(steps=FLAGS.reader_steps)
        reader = _reader.train(encoder, lessons, plan, runs / "reader.npz")
    if FLAGS.only != "reader":
        plan = Plan(steps=FLAGS.matcher_steps, encoder_rate=8e-5, decay=0.9, head_rate=6e-4)
        matcher = _matcher.train(
            encoder, matches, real + written, plan, runs / "matcher.npz", FLAGS.drill_steps
        )
    if FLAGS.only:
        return
    checkpoint.reading = ReadingWeights.pack(
        encoder.vocabulary, encoder.config(0), reader=reader.parameters, matcher=matcher.parameters
    )
    offsets = fit_offsets(StoredModels(checkpoint.reading, Runner()).logits, matches)
    checkpoint.reading = dataclasses.replace(
        checkpoint.reading, options=_OPTIONS, amount_offsets=offsets
    )
    checkpoint.reading = dataclasses.replace(
        checkpoint.reading, trust=fit_trust(checkpoint, problems)
    )
    checkpoints.save(output, checkpoint)
    print(f"Wrote the checkpoint to {output}")


if __name__ == "__main__":
    common.run(main)
