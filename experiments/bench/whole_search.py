"""The starter's whole search: against PyTorch, against no planning, and for one problem."""

import collections
import dataclasses
import functools
import itertools
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import leap_jax
from experiments.bench import timing
from experiments.bench.timing import spread, timed
from leap_jax import checkpoint as checkpoints
from leap_jax.data.problems import read_problems
from leap_jax.intake import Intake
from leap_jax.proof import Proof
from leap_jax.reasoner import Reasoner
from leap_jax.search.engine import Engine
from leap_jax.search.options import PAPER, SearchOptions
from leap_jax.slm.assembly import build_engine
from leap_jax.slm.batching import Runner

Problems = Sequence[tuple[tuple[str, ...], str]]


def torch_reasoner(checkpoint: checkpoints.Checkpoint, options: SearchOptions) -> Reasoner:
    """The plain algorithm: every call that it asks for is made."""
    from experiments.bench.torch_starter import TorchDeducer, TorchSelector, TorchVerifier

    selector, deducer, verifier = (checkpoint.models[role] for role in checkpoints.ROLES)
    plain = dataclasses.replace(options, cache_size=0, prune=False)
    engine = Engine(TorchSelector(selector), TorchDeducer(deducer), TorchVerifier(verifier), plain)
    return Reasoner(engine, Intake([selector.tokenizer], fold_case=True))


def agree(first: Proof, second: Proof) -> bool:
    steps = [
        [(step.premises, step.conclusion) for step in proof.derivation] for proof in (first, second)
    ]
    return abs(first.score - second.score) < 1e-3 and steps[0] == steps[1]


def _problems(path: Path, count: int) -> Problems:
    return [
        (problem.theory, problem.goal) for problem in itertools.islice(read_problems(path), count)
    ]


class _Contender:
    """Compiled programs last; results do not, so no timed run profits from an earlier one."""

    def __init__(self, checkpoint: checkpoints.Checkpoint, options: SearchOptions) -> None:
        self._engine = build_engine(checkpoint.models, options, Runner(options.batch_size))
        self.reasoner = Reasoner(
            self._engine, Intake([checkpoint.models["selector"].tokenizer], fold_case=True)
        )

    def run(self, problems: Problems) -> tuple[float, list[Proof]]:
        """Runs again, from empty caches, if a new shape had to be compiled."""
        while True:
            self._engine.forget()
            before = timing.compile_seconds()
            result = timed(lambda: self.reasoner.prove_many(problems))
            if timing.compile_seconds() == before:
                return result


def against_torch(
    paths: dict[str, Path], count: int, repeats: int, overrides: dict[str, Any]
) -> Any:
    checkpoint = checkpoints.restore(checkpoints.locate(None))
    options = SearchOptions.from_keywords(PAPER | overrides)
    planned = _Contender(checkpoint, options)
    unplanned = _Contender(checkpoint, dataclasses.replace(options, planning=False))
    figures = {}
    for label, path in paths.items():
        baseline, problems = torch_reasoner(checkpoint, options), _problems(path, count * repeats)
        torch_reasoner(checkpoint, dataclasses.replace(options, max_steps=1)).prove_many(
            problems[:1]
        )
        compiled, rounds, agreeing = timing.compile_seconds(), [], 0
        made: collections.Counter[str] = collections.Counter()
        for start in range(0, len(problems), count):
            batch = problems[start : start + count]
            (ours, proofs), (base, _) = planned.run(batch), unplanned.run(batch)
            theirs, expected = timed(functools.partial(baseline.prove_many, batch))
            rounds.append((ours / len(batch), theirs / len(batch), theirs / ours, ours / base))
            agreeing += sum(map(agree, proofs, expected))
            made.update({name: calls["made"] for name, calls in planned.reasoner.usage().items()})
        names = ("jax_seconds_a_goal", "torch_seconds_a_goal", "speedup", "planning_over_base")
        figures[label] = {
            **dict(zip(names, map(spread, zip(*rounds, strict=True)), strict=True)),
            "problems": len(problems),
            "same_proofs": agreeing,
            "agree": agreeing == len(problems),
            "compile_seconds": round(timing.compile_seconds() - compiled, 1),
            "calls": {
                name: calls | {"made": made[name]} for name, calls in baseline.usage().items()
            },
        }
    return figures


def latency(path: Path, count: int) -> Any:
    """One problem at a time, with the starter's own settings."""
    checkpoint = checkpoints.restore(checkpoints.locate(None))
    contender = _Contender(checkpoint, SearchOptions.from_keywords(checkpoint.options))
    return {"seconds": spread([contender.run([problem])[0] for problem in _problems(path, count)])}


def start_up(repeats: int) -> Any:
    """A new `leap prove` process: with an empty compilation cache, and then with that cache."""
    facts = ("John is a king.", "John is greedy.", "A greedy king is evil.")
    command = [sys.executable, "-m", leap_jax.__name__, "prove", "--goal=John is evil."]
    command += [f"--fact={fact}" for fact in facts]
    first, later = [], []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"LEAP_CACHE_DIR": cache}
            environment.pop("JAX_COMPILATION_CACHE_DIR", None)
            run = functools.partial(
                subprocess.run, command, env=environment, check=True, capture_output=True
            )
            first.append(timed(run)[0])
            later.append(timed(run)[0])
    return {"first_seconds": spread(first), "later_seconds": spread(later)}
