"""The five questions against a solver: python -m experiments.eval_exploration [--data=FILE]"""

import collections
import itertools
import json
import random
from collections.abc import Iterator
from pathlib import Path

from absl import flags
from tqdm import tqdm

import leap_jax
from experiments import common
from experiments.common import FLAGS
from leap_jax import _provenance as provenance
from leap_jax._system import storage
from leap_jax.checkpoint import starter_lexicon
from leap_jax.datasets.first_order import Solver
from leap_jax.evaluation import audited, exploration
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.lessons.english.sampling import Sampler

flags.DEFINE_string("data", None, "ProverQA rows with `fol`; by default, generated theories.")
flags.DEFINE_string("checkpoint", None, "Checkpoint folder; by default the starter.")
flags.DEFINE_string("output_dir", "runs/exploration", "Where results go.")
flags.DEFINE_integer("count", 100, "Theories to use, drawn at random.", lower_bound=1)
flags.DEFINE_integer("seed", 0, "Seed of the theories; training never draws from this stream.")
common.define_search_flags()


def _cases(solver: Solver) -> Iterator[audited.Audited]:
    rng = random.Random(f"{FLAGS.seed} exploration")
    if not FLAGS.data:
        return audited.generated(Sampler(Inventor(Phrasebook(starter_lexicon()), rng)), solver)
    cases = list(audited.proverqa(Path(FLAGS.data), solver))
    return iter(rng.sample(cases, len(cases)))


def main() -> None:
    solver, rng = Solver(), random.Random(FLAGS.seed)
    cases = list(itertools.islice(_cases(solver), FLAGS.count))
    (options := common.search_flags()).setdefault("compiling", "full")
    reasoner = leap_jax.load(FLAGS.checkpoint, **options)
    rows = [
        exploration.Audit(reasoner, solver, case).run(rng) for case in tqdm(cases, disable=None)
    ]
    total: exploration.Counts = collections.defaultdict(collections.Counter)
    for name, counts in (item for row in rows for item in row.items()):
        total[name].update(counts)
    figures, directory = exploration.figures(total), Path(FLAGS.output_dir)
    about = {"format_version": 1, "task": "exploration", "data": FLAGS.data, "count": len(rows)}
    settings = provenance.model_settings(FLAGS.checkpoint, reasoner.options, {})
    storage.write_json_lines(directory / "predictions.jsonl", rows)
    storage.write_json(directory / "metrics.json", about | figures | {"settings": settings})
    for name, row in figures.items():
        print(name, json.dumps(row))


if __name__ == "__main__":
    common.run(main)
