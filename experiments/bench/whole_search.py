"""The starter's whole search: against PyTorch, against no planning, and for one problem."""

import collections
import dataclasses
import functools
import itertools
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from experiments.bench.timing import spread, timed
from leap_jax import checkpoint as checkpoints
from leap_jax._system.devices import Tree
from leap_jax._system.iteration import chunks
from leap_jax.documents.problems import read_problems
from leap_jax.proof import Proof, Verdict
from leap_jax.reading.intake import Intake
from leap_jax.reasoner import Reasoner
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions
from leap_jax.slm._reading_weights import StoredModels
from leap_jax.slm.assembly import build_engine
from leap_jax.slm.batching import Compiled, Runner

Problems = Sequence[tuple[tuple[str, ...], str]]
_NO_CACHES: dict[str, Any] = {"cache_size": 0, "prune": False}


def torch_reasoner(
    checkpoint: checkpoints.Checkpoint, options: SearchOptions, *, caches: bool = False
) -> Reasoner:
    """With `caches`, it has our memoisation and pruning; without, it makes every call."""
    from experiments.bench import torch_starter as theirs

    selector, deducer, verifier = (checkpoint.models[role] for role in checkpoints.ROLES)
    options = options if caches else dataclasses.replace(options, **_NO_CACHES)
    engine = Engine(
        theirs.CachingTorchSelector(selector, options)
        if caches
        else theirs.TorchSelector(selector),
        theirs.TorchDeducer(deducer),
        theirs.TorchVerifier(verifier, refined=options.refined),
        options,
        guides=checkpoint.guides,
    )
    return Reasoner(engine, Intake([selector.tokenizer], fold_case=True))


def starter_with(overrides: dict[str, Any]) -> tuple[checkpoints.Checkpoint, SearchOptions]:
    """The starter's own settings, under which no path repeats a deduction."""
    checkpoint = checkpoints.restore(checkpoints.locate(None))
    return checkpoint, SearchOptions.from_keywords(checkpoint.options | overrides)


def as_shipped(
    overrides: dict[str, Any], path: str | None = None
) -> tuple[checkpoints.Checkpoint, SearchOptions]:
    """The settings that `load` gives a checkpoint, those of its reader included."""
    checkpoint = checkpoints.restore(checkpoints.locate(path))
    own = dict(checkpoint.reading.options) if checkpoint.reading else {}
    return checkpoint, SearchOptions.from_keywords(checkpoint.options | own | overrides)


def agree(first: Proof, second: Proof, tolerance: float = 1e-3) -> bool:
    """An unknown goal has no proof, and rounding decides which of two tied attempts it shows."""
    steps = [
        [(step.premises, step.conclusion) for step in proof.derivation] for proof in (first, second)
    ]
    gaps = first.score - second.score, first.refutation_score - second.refutation_score
    alike = first.verdict == second.verdict and max(map(abs, gaps)) < tolerance
    return alike and (first.verdict == Verdict.UNKNOWN or steps[0] == steps[1])


def first_problems(path: Path, count: int) -> Problems:
    return [
        (problem.theory, problem.goal) for problem in itertools.islice(read_problems(path), count)
    ]


class _SharedRunner(Runner):
    """For contenders with the same weights, which then compile each program once."""

    def __init__(self, batch_size: int) -> None:
        super().__init__(batch_size)
        self._compiled: dict[str, Compiled] = {}

    def compile(self, function: Callable[..., Tree], *networks: Any, **keywords: Any) -> Compiled:
        key = repr((function.__qualname__, keywords["settings"]))
        if key not in self._compiled:
            self._compiled[key] = super().compile(function, *networks, **keywords)
        return self._compiled[key]


class Contender:
    """Compiled programs last; results do not, so no timed run profits from an earlier one."""

    def __init__(
        self,
        checkpoint: checkpoints.Checkpoint,
        options: SearchOptions,
        runner: Runner | None = None,
        *,
        reads_clauses: bool = False,
    ) -> None:
        self.compile_seconds = 0.0  # how much longer the discarded runs took
        self._runner = runner or Runner(options.batch_size)
        clauses = None
        if reads_clauses and checkpoint.reading:
            stored = StoredModels(checkpoint.reading, self._runner)
            clauses = ClauseModels(stored, stored.match, checkpoint.reading.trust.sentences)
        self._engine = build_engine(
            checkpoint.models, options, self._runner, None, checkpoint.guides, clauses
        )
        tokenizers = [checkpoint.models["selector"].tokenizer]
        self.reasoner = Reasoner(
            self._engine, Intake(tokenizers, fold_case=True, shelve=clauses is not None)
        )

    def run(self, problems: Problems) -> tuple[float, list[Proof]]:
        """Runs again, from empty caches, if a new shape had to be compiled."""
        start = time.perf_counter()
        for repeats in itertools.count():
            self._engine.forget()
            before = self._runner.compilations()
            result = timed(lambda: self.reasoner.prove_many(problems))
            if self._runner.compilations() == before:
                self.compile_seconds += time.perf_counter() - start - (repeats + 1) * result[0]
                break
        return result


def against_torch(
    paths: dict[str, Path], count: int, repeats: int, overrides: dict[str, Any]
) -> dict[str, Any]:
    """`speedup` is the framework's gain at equal caches, and `caches_gain` is theirs in JAX."""
    checkpoint, options = starter_with({"planning": True} | overrides)
    runner = _SharedRunner(options.batch_size)
    planned, uncached, unplanned = (
        Contender(checkpoint, dataclasses.replace(options, **changes), runner)
        for changes in ({}, _NO_CACHES, {"planning": False})
    )
    figures = {}
    for label, path in paths.items():
        problems = first_problems(path, count * repeats)
        torch_reasoner(checkpoint, options, caches=True).prove_many(problems[:1])
        compiled, rounds, agreeing = planned.compile_seconds, [], 0
        calls: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
        for batch in chunks(problems, count):
            (ours, proofs), (base, _), (plain, _) = (
                c.run(batch) for c in (planned, unplanned, uncached)
            )
            baseline = torch_reasoner(checkpoint, options, caches=True)
            theirs, expected = timed(functools.partial(baseline.prove_many, batch))
            rounds.append(
                (ours / len(batch), theirs / len(batch), theirs / ours, plain / ours, ours / base)
            )
            agreeing += sum(map(agree, proofs, expected))
            for name, counts in planned.reasoner.usage().items():
                calls[name].update(counts)
        names = (
            "jax_seconds_a_goal",
            "torch_seconds_a_goal",
            "speedup",
            "caches_gain",
            "planning_over_base",
        )
        figures[label] = {
            **dict(zip(names, map(spread, zip(*rounds, strict=True)), strict=True)),
            "problems": len(problems),
            "same_proofs": agreeing,
            "agree": agreeing == len(problems),
            "compile_seconds": round(planned.compile_seconds - compiled, 1),
            "calls": calls,
        }
    return figures


def latency(path: Path, count: int) -> dict[str, Any]:
    """One problem at a time, with the starter's own settings."""
    contender = Contender(*as_shipped({}), reads_clauses=True)
    return {
        "seconds": spread([contender.run([problem])[0] for problem in first_problems(path, count)])
    }
