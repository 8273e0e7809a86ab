"""Accuracy against the search's budget: python -m experiments.eval_planning --data=FILE"""

import itertools
from pathlib import Path

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax import _provenance as provenance
from leap_jax import checkpoint
from leap_jax._system import storage
from leap_jax._system.journal import Journal, read_rows
from leap_jax._system.locations import cache_directory
from leap_jax.datasets.public import locate
from leap_jax.documents.problems import read_problems
from leap_jax.errors import InputError
from leap_jax.evaluation import budgets
from leap_jax.evaluation.statistics import format_estimate
from leap_jax.lessons.english.dead_ends import dead_end_problems
from leap_jax.proof import Problem
from leap_jax.search.options import SearchOptions

_NAMED = {  # a file, and the group to take from it
    "proverqa_hard": ("english/proverqa/test.jsonl", "hard"),
    "proofwriter": ("proofwriter/logic_lm_dev.json", None),
    "entailmentbank_2": ("entailmentbank/task_2/test.jsonl", None),
}
_DEAD_ENDS, _DEAD_END_COUNT = "dead_ends", 200
flags.DEFINE_list("data", [*_NAMED, _DEAD_ENDS], "Files of problems, or some of these names.")
flags.DEFINE_string("data_dir", str(cache_directory() / "data"), "Folder of the named sets.")
flags.DEFINE_string("group", None, "Use only a file's rows of this group, such as hard.")
flags.DEFINE_integer("limit", None, "Use only this many rows of each set.", lower_bound=1)
flags.DEFINE_string("checkpoint", None, "Checkpoint folder; by default the starter.")
flags.DEFINE_string("output_dir", "runs/planning", "Where results go; run again to resume.")
flags.DEFINE_list("systems", list(budgets.SYSTEMS)[:3], f"Any of {', '.join(budgets.SYSTEMS)}.")
flags.DEFINE_multi_integer("budget", [5, 10, 20, 40], "A step budget; repeatable.", lower_bound=1)
flags.DEFINE_multi_float("noise", [0, 12], "Weakens the selector; repeatable.", lower_bound=0)
common.define_search_flags()


def _problems(name: str) -> list[Problem]:
    if name == _DEAD_ENDS:
        return dead_end_problems(checkpoint.starter_lexicon(), FLAGS.limit or _DEAD_END_COUNT)
    path, group = _NAMED.get(name, (name, FLAGS.group))
    rows = read_problems(
        locate(Path(FLAGS.data_dir), path) if name in _NAMED else path, FLAGS.encoding
    )
    if problems := list(
        itertools.islice((r for r in rows if group in (None, r.group)), FLAGS.limit)
    ):
        return problems
    raise InputError(f"{name}: no row has the group {group!r}")


def main() -> None:
    if unknown := set(FLAGS.systems) - set(budgets.SYSTEMS):
        raise InputError(f"no system {unknown.pop()!r}; choose from {', '.join(budgets.SYSTEMS)}")
    sets = {name: _problems(name) for name in FLAGS.data}
    models, options = checkpoint.restore(checkpoint.locate(FLAGS.checkpoint)), common.search_flags()
    settings = provenance.model_settings(
        FLAGS.checkpoint, SearchOptions.from_keywords(models.options | options), {}
    )
    names = ("data", "group", "limit", "budget", "noise", "systems")
    settings |= {name: FLAGS[name].value for name in names}
    settings["data_sha256"] = [storage.file_digest(Path(n)) for n in sets if Path(n).is_file()]
    directory, study = Path(FLAGS.output_dir), budgets.Study(models, options)
    path = directory / "predictions.jsonl"
    with Journal(path, directory / "settings.json", settings) as journal:
        runs = list(itertools.product(sets, FLAGS.noise, FLAGS.budget))
        for name, noise, budget in runs[journal.done :]:
            found = study.points(sets[name], budget, noise, FLAGS.systems)
            journal.append(
                [[{"set": name if len(name) < 30 else Path(name).name, **p} for p in found]]
            )
    points = budgets.with_pooled([point for row in read_rows(path) for point in row])
    count = sum(map(len, sets.values()))
    about = {"format_version": 1, "task": "planning", "data": FLAGS.data, "count": count}
    storage.write_json(directory / "metrics.json", about | {"points": points})
    budgets.plot(points, directory / "curves.png")
    for point in points:
        figures = "; ".join(
            f"{name} {format_estimate(point[name])}" for name in ("accuracy", "gain")
        )
        setting = "{set}, noise {noise:g}, {max_steps} steps, {system}".format_map(point)
        print(f"{setting}: {figures}; {point['calls']:.0f} calls")


if __name__ == "__main__":
    common.run(main)
