"""Real rule text and large rule books: python -m experiments.eval_rules --sets=applied,cases"""

import hashlib
import sys
import time
from pathlib import Path

from absl import flags
from tqdm import tqdm

import leap_jax
from experiments import common
from experiments.common import FLAGS
from leap_jax import _provenance as provenance
from leap_jax._system import storage
from leap_jax._system.journal import Journal, read_rows
from leap_jax._system.locations import cache_directory
from leap_jax.errors import InputError
from leap_jax.evaluation import _rule_answers, _rule_figures
from leap_jax.evaluation._rule_books import Shape, plain_wording, write_book
from leap_jax.evaluation._rule_sets import SETS, Question, Sets

flags.DEFINE_string("data", str(cache_directory() / "data"), "The folder `rules`, or its parent.")
flags.DEFINE_enum("split", "dev", ("dev", "test"), "Tune on dev; only report on test.")
flags.DEFINE_list("sets", None, f"Any of {', '.join(SETS)}; by default all that the split has.")
flags.DEFINE_string("checkpoint", None, "Checkpoint folder; by default the starter.")
flags.DEFINE_integer("limit", None, "Use only this many rows of each set or book.", lower_bound=1)
flags.DEFINE_list("books", ["300x4", "300x7", "900x5"], "Shapes of book, as STATEMENTSxDEPTH.")
flags.DEFINE_integer("book_count", 40, "Books of each shape; half are provable.", lower_bound=1)
flags.DEFINE_integer("seed", 0, "Seed of the books, and of the sentences that hide a passage.")
flags.DEFINE_string("output_dir", None, "Where results go; name it again to resume.")
flags.DEFINE_string("output", None, "A file for the rows, in place of --output_dir.")
flags.DEFINE_string("baseline", None, "The rows of another run, to compare with in pairs.")
common.define_search_flags()


def _questions() -> list[Question]:
    available = [name for name in SETS if name != "matches" or FLAGS.split == "dev"]
    names = list(dict.fromkeys(FLAGS.sets or available))
    if unknown := [name for name in names if name not in available]:
        raise InputError(
            f"{FLAGS.split} has no set {unknown[0]!r}; choose from {', '.join(available)}"
        )
    folder = Path(FLAGS.data).expanduser()
    folder = folder / "rules" if (folder / "rules").is_dir() else folder
    shapes = list(dict.fromkeys(map(Shape.parse, FLAGS.books)))
    sets = Sets(folder, FLAGS.split, shapes, FLAGS.book_count, FLAGS.seed, FLAGS.limit)
    return [question for name in names for question in sets.questions(name)]


def _baseline() -> list[_rule_answers.Row]:
    rows = list(read_rows(Path(FLAGS.baseline).expanduser())) if FLAGS.baseline else []
    for number, row in enumerate(rows, 1):
        if not (isinstance(row, dict) and row.keys() >= {"set", "id", "goal", "right"}):
            raise InputError(f"{FLAGS.baseline}:{number}: not a row that eval_rules wrote")
    return rows


def _outputs() -> tuple[Path, Path, Path]:
    """The files of the rows, the settings and the figures."""
    if FLAGS.output and FLAGS.output_dir:
        raise InputError("give --output or --output_dir, not both")
    if FLAGS.output:
        rows = Path(FLAGS.output).expanduser()
        return rows, rows.with_suffix(".settings.json"), rows.with_suffix(".metrics.json")
    folder = Path(FLAGS.output_dir or f"runs/rules-{time.strftime('%Y%m%d-%H%M%S')}").expanduser()
    return folder / "predictions.jsonl", folder / "settings.json", folder / "metrics.json"


def main() -> None:
    questions, baseline = _questions(), _baseline()
    rows_path, settings_path, metrics_path = _outputs()
    (options := common.search_flags()).setdefault("compiling", "full")
    reasoner = leap_jax.load(FLAGS.checkpoint, **options)
    settings = provenance.model_settings(FLAGS.checkpoint, reasoner.options, {})
    settings |= {name: FLAGS[name].value for name in ("split", "sets", "limit", "seed")}
    settings["data_sha256"] = hashlib.sha256(ascii(questions).encode()).hexdigest()
    with Journal(rows_path, settings_path, settings) as journal:
        if journal.done:
            print(f"Keeping the {journal.done} rows already in {rows_path}", file=sys.stderr)
        left = questions[journal.done :]
        if any(question.set in _rule_answers.TIMED for question in left):
            # Compiling is not part of a question's time.
            reasoner.prove(*write_book(plain_wording(150), Shape(150, 2), "warm", provable=True))
        with tqdm(total=len(questions), initial=journal.done, disable=None) as progress:
            for rows in _rule_answers.answer(reasoner, left):
                journal.append(rows)
                progress.update(len(rows))
    figures = _rule_figures.figures(read_rows(rows_path), baseline)
    about = {"format_version": 1, "task": "rules", "data": FLAGS.data, "count": len(questions)}
    storage.write_json(metrics_path, about | {"sets": figures, "settings": settings})
    print(*_rule_figures.lines(figures), f"The rows are in {rows_path}", sep="\n")


if __name__ == "__main__":
    common.run(main)
