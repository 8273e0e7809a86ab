"""Measures speed and memory against PyTorch: python -m experiments.benchmark --data_dir=DIR"""

import contextlib
import functools
import importlib.metadata
import itertools
import json
import os
import platform
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import jax
from absl import flags

from experiments import common
from experiments.bench import books, probes, roll_outs, startup, timing, whole_search
from experiments.bench.paper_models import prompted_models, prompted_t5s, with_weights
from experiments.common import FLAGS
from leap_jax import _provenance as provenance
from leap_jax._system import storage
from leap_jax._system.devices import on_cpu, usable_cores
from leap_jax._system.locations import cache_directory
from leap_jax.datasets.public import locate
from leap_jax.documents.problems import read_problems
from leap_jax.errors import InputError, LeapError
from leap_jax.slm.model import Model

PARTS = (
    "shipped_search",
    "reading",
    "search",
    "rollouts",
    "books",
    "paper_rollouts",
    "latency",
    "startup",
    "memory",
    "decoding",
    "calls",
    "training",
    "paper_memory",
)
_DEEP = "proofwriter/logic_lm_dev.json"
flags.DEFINE_list(
    "parts", [p for p in PARTS if p not in ("decoding", "reading")], "What to measure."
)
flags.DEFINE_string("data_dir", str(cache_directory() / "data"), "Folder of the public data sets.")
flags.DEFINE_string("rules_dir", None, "The folder `rules`, if it is not in --data_dir.")
flags.DEFINE_string("output", "runs/benchmark.json", "Where the figures go.")
flags.DEFINE_integer("repeats", 3, "Timed rounds of each measure.", lower_bound=1)
flags.DEFINE_integer(
    "problems", 10, "New problems in each round of the whole search.", lower_bound=1
)
flags.DEFINE_string(
    "t5", "google-t5/t5-small", "Hub name or folder; a bare config gets random weights."
)
flags.DEFINE_string("deberta", "microsoft/deberta-v2-xlarge-mnli", "Likewise for the verifier.")
flags.DEFINE_string("deberta_tokenizer", None, "Tokenizer folder, if --deberta is a bare config.")
flags.DEFINE_integer(
    "at_once", 128, "Problems whose roll-outs are measured together.", lower_bound=1
)
flags.DEFINE_integer("sentences", 1000, "How many the part `reading` reads.", lower_bound=1)
flags.DEFINE_string("checkpoint", None, "In place of the starter, for shipped_search and reading.")
flags.DEFINE_boolean("torch_compile", True, "Try torch.compile, which needs a C++ compiler.")
flags.DEFINE_string("torch_device", None, "Default: cuda, unless JAX is on the CPU.")
flags.DEFINE_string("scratch_dir", "runs/random_models", "Where random weights are kept.")
common.define_search_flags()


def _data(name: str) -> Path:
    return locate(Path(FLAGS.data_dir), name)


def _rules(name: str) -> Path:
    return locate(Path(FLAGS.rules_dir or Path(FLAGS.data_dir) / "rules"), name)


def _trees(task: int) -> Path:
    return _data(f"entailmentbank/task_{task}/dev.jsonl")


def _folders() -> tuple[str, str]:
    scratch = Path(FLAGS.scratch_dir)
    return with_weights(FLAGS.t5, None, scratch), with_weights(
        FLAGS.deberta, FLAGS.deberta_tokenizer, scratch
    )


@functools.cache
def _paper_models() -> Any:
    return prompted_models(*_folders())


@functools.cache
def _t5s() -> dict[str, Model]:
    return prompted_t5s(with_weights(FLAGS.t5, None, Path(FLAGS.scratch_dir)))


def _put_torch_beside_jax() -> None:
    import torch

    device = FLAGS.torch_device or ("cpu" if on_cpu() else "cuda")
    if device != "cpu":  # a default device adds a Python call to every operation
        torch.set_default_device(device)


@contextlib.contextmanager
def _nothing_compiled() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, LEAP_CACHE_DIR=empty):
        yield


def _against_rivals(part: str) -> Any:
    from experiments.bench import shipped_search

    checkpoint, options = whole_search.as_shipped(common.search_flags(), FLAGS.checkpoint)
    if not (checkpoint.reading and options.clauses):
        raise InputError(f"the part {part} needs a checkpoint with a reader, and --clauses")
    if part == "reading":
        from experiments.bench import reading

        if not on_cpu():
            raise InputError("the part reading compares CPU libraries; set JAX_PLATFORMS=cpu")
        sentences = reading.spaced_sentences(_rules("sentences/guides_train.txt"), FLAGS.sentences)
        return reading.measure(
            checkpoint.reading, sentences, FLAGS.repeats, compiles=FLAGS.torch_compile
        )
    _put_torch_beside_jax()
    paths = {"cases": _rules("cases/dev.jsonl"), "proofwriter": _data(_DEEP)}
    sets = {n: shipped_search.spaced_problems(path, FLAGS.problems) for n, path in paths.items()}
    return shipped_search.measure(
        checkpoint, options, sets, FLAGS.repeats, compiles=FLAGS.torch_compile
    )


def _measure(part: str) -> Any:
    if part in ("shipped_search", "reading"):
        return _against_rivals(part)
    if part == "search":
        _put_torch_beside_jax()
        paths = {"proofwriter": _data(_DEEP)}
        return whole_search.against_torch(
            paths, FLAGS.problems, FLAGS.repeats, common.search_flags()
        )
    if part == "rollouts":
        batch = whole_search.first_problems(_data(_DEEP), FLAGS.at_once)
        with _nothing_compiled():
            return roll_outs.of_starter(batch, FLAGS.problems, common.search_flags(), FLAGS.repeats)
    if part == "books":
        return books.measure(FLAGS.repeats, common.search_flags())
    if part == "latency":
        return whole_search.latency(_data("prontoqa/logic_lm_5hop.json"), 10 * FLAGS.repeats)
    if part == "startup":
        return startup.measure(FLAGS.repeats)
    if part == "memory":
        return {
            "peak_gigabytes": timing.in_new_process(
                "growth", str(_data("prontoqa/logic_lm_5hop.json")), "50"
            )
        }
    if part == "paper_memory":
        return {"peak_gigabytes": timing.in_new_process("paper_sizes", *_folders(), str(_trees(1)))}
    problems = list(itertools.islice(read_problems(_trees(1)), 32))
    if part == "paper_rollouts":
        return roll_outs.of_paper_models(_t5s(), problems, FLAGS.repeats)
    _put_torch_beside_jax()
    from experiments.bench import single_calls

    if part == "decoding":
        return single_calls.decoding(_t5s()["deducer"], problems, FLAGS.repeats)
    models = _paper_models()
    if part == "training":
        return {
            role: single_calls.training_step(role, m, problems, FLAGS.repeats)
            for role, m in models.items()
        }
    return {
        "matrix_product_gflops": single_calls.matrix_product_gflops(),
        "selection": single_calls.selection(models["selector"], problems, FLAGS.repeats),
        "decoding": single_calls.decoding(models["deducer"], problems, FLAGS.repeats),
        "verification": single_calls.verification(models["verifier"], problems, FLAGS.repeats),
    }


def _disagreements(figures: dict[str, Any]) -> Iterator[str]:
    for name, figure in figures.items():
        if isinstance(figure, dict):
            yield from [name] if figure.get("agree") is False else _disagreements(figure)


def _processor() -> str:
    with contextlib.suppress(OSError, StopIteration), open("/proc/cpuinfo") as lines:
        return next(line for line in lines if "model name" in line).partition(":")[2].strip()
    return platform.machine()


def _rival_versions() -> dict[str, str]:
    found = {}
    for name in ("torch", "onnxruntime", "ctranslate2"):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            found[name] = importlib.metadata.version(name)
    return found


def main() -> None:
    if unknown := set(FLAGS.parts) - set(PARTS):
        raise InputError(f"no part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    jax.config.update("jax_enable_compilation_cache", False)  # as for a user of the library
    machine = {"device": jax.devices()[0].device_kind, "cores": usable_cores()}
    figures: dict[str, Any] = {
        "machine": machine | {"processor": _processor()},
        "versions": provenance.versions() | _rival_versions(),
    }
    for part in FLAGS.parts:
        try:
            figures[part] = _measure(part)
        except ModuleNotFoundError as error:
            raise InputError(f"{error}; the benchmark needs the `benchmark` extra") from None
        figures["benchmark_peak_gigabytes"] = probes.peak_gigabytes()
        print(f"{part}: {json.dumps(figures[part], indent=2)}", flush=True)
        storage.write_json(Path(FLAGS.output), figures)
    if differing := list(_disagreements(figures)):
        raise LeapError(f"the two sides disagree in: {', '.join(differing)}")


if __name__ == "__main__":
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")  # leaves PyTorch room
    for name in ("LRU_CACHE_CAPACITY", "ONEDNN_PRIMITIVE_CACHE_CAPACITY"):
        os.environ.setdefault(name, "16384")  # oneDNN makes a kernel for each new shape
    common.run(main)
