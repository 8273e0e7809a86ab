"""Planning against none on rule books, at equal model calls: python -m experiments.eval_books"""

from pathlib import Path

from absl import flags
from tqdm import tqdm

from experiments import common
from experiments.common import FLAGS
from leap_jax import _provenance as provenance
from leap_jax._system import storage
from leap_jax._system.journal import Journal, read_rows
from leap_jax.errors import InputError
from leap_jax.evaluation import _book_curves
from leap_jax.evaluation._book_curves import SYSTEMS
from leap_jax.evaluation._rule_books import Shape, plain_wording, write_book
from leap_jax.evaluation.statistics import format_estimate

flags.DEFINE_list("books", ["300x4", "300x7", "900x5"], "Shapes of book, as STATEMENTSxDEPTH.")
flags.DEFINE_integer("provable", 20, "Books of each shape whose goal follows.", lower_bound=1)
flags.DEFINE_integer("unprovable", 5, "Books of each shape whose goal does not.", lower_bound=0)
flags.DEFINE_integer("seed", 0, "Seed of the books.")
flags.DEFINE_list("systems", list(SYSTEMS)[:4], f"The base first; any of {', '.join(SYSTEMS)}.")
flags.DEFINE_string("checkpoint", None, "Checkpoint folder; by default the starter.")
flags.DEFINE_string("output_dir", "runs/books", "Where results go; run again to resume.")
common.define_search_flags()


def main() -> None:
    systems, shapes = list(dict.fromkeys(FLAGS.systems)), [*map(Shape.parse, FLAGS.books)]
    if unknown := [name for name in systems if name not in SYSTEMS]:
        raise InputError(f"no system {unknown[0]!r}; choose from {', '.join(SYSTEMS)}")
    if not (systems and shapes):
        raise InputError("--systems and --books each need at least one item")
    wanted = [
        (shape, provable, f"curves-{FLAGS.seed}-{shape}-{provable}-{number}")
        for shape in dict.fromkeys(shapes)
        for provable, count in ((True, FLAGS.provable), (False, FLAGS.unprovable))
        for number in range(count)
    ]
    comparison = _book_curves.Comparison(FLAGS.checkpoint, common.search_flags())
    settings = provenance.model_settings(FLAGS.checkpoint, comparison.options, {})
    names = ("books", "provable", "unprovable", "seed", "systems")
    settings |= {name: FLAGS[name].value for name in names}
    directory = Path(FLAGS.output_dir).expanduser()
    path = directory / "predictions.jsonl"
    with Journal(path, directory / "settings.json", settings) as journal:
        for shape, provable, seed in tqdm(wanted[journal.done :], disable=None):
            book = write_book(plain_wording(shape.size), shape, seed, provable=provable)
            runs = {system: comparison.run(system, book) for system in systems}
            journal.append([{"id": seed, "shape": str(shape), "provable": provable, "runs": runs}])
    found = _book_curves.figures(list(read_rows(path)), systems)
    about = {"format_version": 1, "task": "books", "data": FLAGS.books, "count": len(wanted)}
    storage.write_json(directory / "metrics.json", about | {"systems": found, "settings": settings})
    _book_curves.plot(found, directory / "curves.png")
    for system, own in found.items():
        proved = ", ".join(f"{n} of {FLAGS.provable} at {s}" for s, n in own["proved"].items())
        print(f"{system}: proved {proved}; {own['wrong_verdicts']} wrong verdicts")
        print(f"  median {own['median_calls']:g} calls for a provable goal")
        gains = {f"within {point['calls']} calls": point["gain"] for point in own["curve"][2::2]}
        gains["without a budget"] = own["gain_without_a_budget"]
        for budget, gain in gains.items() if system != systems[0] else ():
            print(f"  gain {budget}: {format_estimate(gain)}")
    print(f"The curves are in {directory / 'curves.png'}")


if __name__ == "__main__":
    common.run(main)
