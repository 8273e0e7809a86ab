"""The whole search with the shipped settings, against PyTorch at its fastest."""

import collections
import functools
import itertools
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import torch

from experiments.bench import torch_starter
from experiments.bench.timing import spread, timed
from experiments.bench.torch_clauses import TorchStoredModels
from experiments.bench.torch_layers import Setup, has_onednn
from experiments.bench.whole_search import Contender, Problems, agree
from leap_jax.checkpoint import Checkpoint
from leap_jax.documents.problems import read_problems
from leap_jax.proof import Proof
from leap_jax.reading.intake import Intake
from leap_jax.reasoner import Reasoner
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions

CALLS = ("select", "deduce", "verify", "read", "match")
# The reader's and the matcher's scores are rounded to 0.001, and a proof multiplies several.
TOLERANCE = 5e-3
_TRIAL_PROBLEMS = 2  # of each set


class Models:
    """The starter's five networks in PyTorch, all run in one way."""

    def __init__(self, checkpoint: Checkpoint, options: SearchOptions, setup: Setup) -> None:
        assert checkpoint.reading
        models, stored = checkpoint.models, TorchStoredModels(checkpoint.reading, setup)
        self.setup = setup
        self.selector = torch_starter.CachingTorchSelector(models["selector"], options, setup)
        verifier = torch_starter.TorchVerifier(models["verifier"], setup, refined=options.refined)
        self.calls: dict[str, Callable[..., Any]] = {
            "select": self.selector.select,
            "deduce": torch_starter.TorchDeducer(models["deducer"], setup).deduce,
            "verify": verifier.verify,
            "read": stored.read,
            "match": stored.match,
        }


class Baseline:
    """Our search and its caches, with each call served by the `chosen` models."""

    def __init__(
        self, checkpoint: Checkpoint, options: SearchOptions, chosen: Mapping[str, Models]
    ) -> None:
        assert checkpoint.reading
        self.seconds: dict[str, float] = collections.defaultdict(float)  # by call, in the last run
        selector = chosen["select"].selector
        calls = {name: functools.partial(self._call, name, chosen[name]) for name in CALLS}
        models: Any = SimpleNamespace(capacity=selector.capacity, forget=selector.forget, **calls)
        clauses = ClauseModels(models, models.match, checkpoint.reading.trust.sentences)
        self._engine = Engine(models, models, models, options, None, checkpoint.guides, clauses)
        intake = Intake([checkpoint.models["selector"].tokenizer], fold_case=True, shelve=True)
        self._reasoner = Reasoner(self._engine, intake)

    def run(self, problems: Problems) -> tuple[float, list[Proof]]:
        """From empty caches, as a `Contender` runs."""
        self._engine.forget()
        self.seconds.clear()
        return timed(lambda: self._reasoner.prove_many(problems))

    def _call(self, name: str, models: Models, *arguments: Any) -> Any:
        seconds, result = timed(lambda: models.calls[name](*arguments))
        self.seconds[name] += seconds
        return result


def spaced_problems(path: Path, count: int) -> Problems:
    """From all over the file, since neighbours often share their theory."""
    with warnings.catch_warnings(action="ignore"):  # about lists in passages that are left out
        problems = [(problem.theory, problem.goal) for problem in read_problems(path)]
    return problems[:: max(1, len(problems) // count)][:count]


def _fastest(
    checkpoint: Checkpoint, options: SearchOptions, problems: Problems, *, compiles: bool
) -> tuple[dict[str, Models], dict[str, dict[Setup, float]]]:
    """The fastest models for each call, and its seconds under each setup that was tried.

    It picks the library for products first, and then whether to compile.
    """
    models = functools.cache(functools.partial(Models, checkpoint, options))
    trials: dict[str, dict[Setup, float]] = {name: {} for name in CALLS}

    def best(name: str) -> Setup:
        return min(trials[name], key=trials[name].__getitem__)

    def attempt(setups: Mapping[str, Setup]) -> None:
        baseline = Baseline(checkpoint, options, {name: models(setups[name]) for name in CALLS})
        for _ in range(2):  # the first run compiles, and packs weights
            baseline.run(problems)
        for name in CALLS:
            trials[name][setups[name]] = round(baseline.seconds[name], 3)

    for onednn in sorted({False, has_onednn()}):
        attempt(dict.fromkeys(CALLS, Setup(onednn)))
    if compiles:
        attempt({name: best(name)._replace(compiled=True) for name in CALLS})
    return {name: models(best(name)) for name in CALLS}, trials


def _race(
    ours: Contender, theirs: Baseline, batches: Sequence[Problems], repeats: int
) -> dict[str, Any]:
    count, rounds, same = sum(map(len, batches)), [], []
    for _ in range(repeats):
        mine = other = outside = 0.0
        alike = 0
        for batch in batches:
            (seconds, proofs), (their_seconds, expected) = ours.run(batch), theirs.run(batch)
            mine, other = mine + seconds, other + their_seconds
            outside += their_seconds - sum(theirs.seconds.values())
            alike += sum(map(functools.partial(agree, tolerance=TOLERANCE), proofs, expected))
        rounds.append((mine / count, other / count, outside / count, other / mine))
        same.append(alike)
    names = ("jax_seconds_a_goal", "torch_seconds_a_goal", "python_seconds_a_goal", "speedup")
    figures = dict(zip(names, map(spread, zip(*rounds, strict=True)), strict=True))
    return figures | {"problems": count, "same_proofs": min(same), "agree": min(same) == count}


def measure(
    checkpoint: Checkpoint,
    options: SearchOptions,
    sets: Mapping[str, Problems],
    repeats: int,
    *,
    compiles: bool,
) -> dict[str, Any]:
    """Times each of `sets` as one batch, and one problem at a time.

    `python_seconds_a_goal` is the search's own code, which both sides run.
    """
    trial = [problem for problems in sets.values() for problem in problems[:_TRIAL_PROBLEMS]]
    chosen, trials = _fastest(checkpoint, options, trial, compiles=compiles)
    ours = Contender(checkpoint, options, reads_clauses=True)
    theirs, figures = Baseline(checkpoint, options, chosen), {}
    theirs.run(list(itertools.chain(*sets.values())))  # fills the caches of words for both
    for name, problems in sets.items():
        figures[name] = {
            "together": _race(ours, theirs, [problems], repeats),
            "one_at_a_time": _race(ours, theirs, [[problem] for problem in problems], repeats),
        }
    return {
        "sets": figures,
        "torch_setups": {name: str(models.setup) for name, models in chosen.items()},
        "torch_trial_seconds": {
            name: {str(setup): seconds for setup, seconds in own.items()}
            for name, own in trials.items()
        },
        "torch_threads": torch.get_num_threads(),
    }
