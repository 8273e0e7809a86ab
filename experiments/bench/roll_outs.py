"""The jitted planning step against roll-outs on the host, and what would limit a GPU."""

import dataclasses
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import jax

from experiments.bench import timing
from experiments.bench.timing import spread
from experiments.bench.whole_search import Contender, Problems, agree, starter_with
from leap_jax._system.devices import Tree, on_cpu
from leap_jax._system.iteration import chunks
from leap_jax.proof import Problem
from leap_jax.search.interfaces import Rollout, State
from leap_jax.search.memo import MemoisedModels
from leap_jax.search.options import PAPER, SearchOptions
from leap_jax.search.rollout import HostPlanner
from leap_jax.slm.assembly import build_selector
from leap_jax.slm.batching import Compiled, Runner
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.model import Model
from leap_jax.slm.planning import JittedPlanner


class WatchedRunner(Runner):
    """Notes when a compiled call is under way."""

    def __init__(self, batch_size: int) -> None:
        super().__init__(batch_size)
        self.spans: list[tuple[float, float]] = []

    def compile(self, function: Callable[..., Tree], *networks: Any, **keywords: Any) -> Compiled:
        compiled = super().compile(function, *networks, **keywords)

        def watched(batch: Tree, shape: Hashable) -> Tree:
            start = time.perf_counter()
            result = jax.block_until_ready(compiled(batch, shape))
            self.spans.append((start, time.perf_counter()))
            return result

        return watched

    def busy_since(self, start: float) -> tuple[float, int]:
        """The seconds in which some call ran, and the number of calls."""
        spans, busy = sorted(span for span in self.spans if span[0] >= start), 0.0
        for begin, end in spans:
            busy += max(0.0, end - max(begin, start))
            start = max(start, end)
        return busy, len(spans)


def of_starter(
    problems: Problems, count: int, overrides: dict[str, Any], repeats: int | None = None
) -> dict[str, Any]:
    """All the problems at once, with nothing compiled yet; then rounds of `count` of them."""
    checkpoint, options = starter_with(overrides | {"planning": True})
    figures: dict[str, Any] = {"problems": len(problems)}
    sides = {}
    for name in ("jit", "host"):  # the second finds the programs that they share on disk
        runner = WatchedRunner(options.batch_size)
        sides[name] = Contender(checkpoint, dataclasses.replace(options, rollouts=name), runner)
        before = timing.compile_seconds()
        seconds, _ = sides[name].run(problems)
        busy, calls = runner.busy_since(time.perf_counter() - seconds)
        figures[name] = {
            "seconds": round(seconds, 1),
            "compile_seconds": round(sides[name].compile_seconds, 1),
            "compiler_seconds_on_all_threads": round(timing.compile_seconds() - before, 1),
            "programs": runner.compilations(),
            "share_outside_compiled_calls": round(1 - busy / seconds, 3),
            "round_trips_a_problem": round(calls / len(problems), 1),
        }
    rounds = [
        (sides["host"].run(batch), sides["jit"].run(batch))
        for batch in list(chunks(problems, count))[:repeats]
    ]
    same = sum(sum(map(agree, host[1], jit[1])) for host, jit in rounds)
    ratios = spread([jit[0] / host[0] for host, jit in rounds])
    return figures | {
        "jit_over_host": ratios,
        "same_proofs": same,
        "agree": same == sum(len(host[1]) for host, _ in rounds),
    }


def of_paper_models(
    models: Mapping[str, Model], problems: Sequence[Problem], repeats: int
) -> dict[str, Any]:
    """The roll-outs of one selection step, from empty caches, with the same rows in a call."""
    options, runner = SearchOptions.from_keywords(PAPER), Runner(16 if on_cpu() else 0)
    selector = build_selector(models["selector"], runner, options)
    deducer = PromptedDeducer(models["deducer"], runner, options)
    states = [
        State(problem.goal, problem.theory) for problem in problems if len(problem.theory) > 3
    ][:2]
    rollouts = [
        Rollout(state, options.rollout_depth + 1, tuple(state.statements[i] for i in indices))
        for state, ranked in zip(states, selector.select(states), strict=True)
        for _, indices in ranked
    ]
    memoised = MemoisedModels(selector, deducer, _NoVerifier(), options.cache_size)
    host = HostPlanner(memoised, memoised, options)
    jitted = JittedPlanner(models["selector"], models["deducer"], deducer, runner, options)
    ratios = []
    for _ in range(repeats + 1):
        memoised.forget()
        jitted.forget()
        ratios.append(
            timing.timed(lambda: jitted.roll_out(rollouts))[0]
            / timing.timed(lambda: host.roll_out(rollouts))[0]
        )
    return {"rollouts": len(rollouts), "jit_over_host": spread(ratios[1:])}


class _NoVerifier:
    def verify(self, claims: object) -> Any:
        raise AssertionError("a roll-out verifies nothing")
