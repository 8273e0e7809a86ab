"""The flags and the steps that every evaluation shares."""

import dataclasses
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import jax
from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax._system import storage
from leap_jax._system.journal import read_rows
from leap_jax.errors import InputError
from leap_jax.evaluation import runner
from leap_jax.evaluation.comparison import FORMAT_VERSION
from leap_jax.evaluation.methods import METHODS, Method, make_method
from leap_jax.evaluation.runner import Data, Evaluation, Prediction
from leap_jax.evaluation.statistics import format_estimate
from leap_jax.llm.options import LlmOptions

flags.DEFINE_list("data", None, "Files of problems.")
flags.DEFINE_string("checkpoint", None, "Checkpoint folder; by default the starter.")
flags.DEFINE_string(
    "output_dir", None, "Where results go; name it again to resume. Default: a new folder in runs/."
)
flags.DEFINE_string("verifier", None, "Hub name or folder of an NLI model to verify with.")
flags.DEFINE_enum("method", "leap", METHODS, "The system or baseline to evaluate.")
flags.DEFINE_string("name", None, "This run's name in reports.")
flags.DEFINE_integer("limit", None, "Use only this many rows of each file.", lower_bound=1)
flags.DEFINE_float(
    "solver_seconds", 5.0, "Time limit of each call of the solver.", lower_bound=0.001
)
common.define_search_flags()
for _field in dataclasses.fields(LlmOptions):
    common.DEFINERS[_field.metadata["kind"]](f"llm_{_field.name}", None, _field.metadata["help"])


def data_from_flags(task: Evaluation, flag: str = "data") -> Data:
    if not FLAGS[flag].value:
        raise InputError(f"--{flag} is required")
    data = Data([Path(name) for name in FLAGS[flag].value], task, FLAGS.limit, FLAGS.encoding)
    for _ in data.problems():  # bad data is refused before any model loads
        pass
    return data


def method_from_flags() -> Method:
    llm = {
        name: FLAGS[name].value for name in FLAGS if name.startswith("llm_") or name == "verifier"
    }
    options = common.search_flags() | {
        name: value for name, value in llm.items() if value is not None
    }
    return make_method(FLAGS.method, FLAGS.checkpoint, options, solver_seconds=FLAGS.solver_seconds)


def output_directory(task: Evaluation) -> Path:
    if FLAGS.output_dir:
        return Path(FLAGS.output_dir).expanduser()
    if jax.process_count() > 1:
        raise InputError("several processes need one --output_dir")
    path = Path("runs") / f"{task.name}-{time.strftime('%Y%m%d-%H%M%S')}"
    return path if not path.exists() else path.with_name(f"{path.name}-{time.time_ns() % 10**9}")


def predict(method: Method, data: Data, directory: Path) -> Callable[[], Iterable[Prediction]]:
    """Returns a way to stream the predictions back."""
    runner.predict(method, data, directory, common.expand_flagfiles(sys.argv[1:]))
    return lambda: read_rows(directory / runner.PREDICTIONS)


def evaluate(
    data: Data, metrics: Callable[[Iterable[Prediction]], dict[str, Any]], directory: Path
) -> None:
    method = method_from_flags()
    predictions = predict(method, data, directory)
    if jax.process_index() == 0:
        publish(method.name, data, directory, metrics(predictions()))


def publish(name: str, data: Data, directory: Path, figures: dict[str, Any]) -> None:
    about = {"name": FLAGS.name or name, "data": list(map(str, data.paths)), **data.settings()}
    cost = runner.run_costs(directory)
    storage.write_json(
        directory / "metrics.json",
        {"format_version": FORMAT_VERSION, **about, **figures, "cost": cost},
    )
    print(f"{about['name']} on {', '.join(about['data'])}", *_lines(figures, "  "), sep="\n")
    if used := {key: value for key, value in cost.items() if key.startswith(("llm_", "solver_"))}:
        print(*_lines(used, "  "), sep="\n")
    print(f"Results are in {directory}")


def _lines(figures: dict[str, Any], indent: str) -> Iterable[str]:
    for name, figure in figures.items():
        if not isinstance(figure, dict):
            yield f"{indent}{name}: {figure:g}"
        elif "value" in figure:
            yield f"{indent}{name}: {format_estimate(figure)}"
        elif name != "confusion":
            yield f"{indent}{name}:"
            yield from _lines(figure, indent + "  ")
