"""When does planning help? Accuracy against the step budget and against model calls."""

import collections
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from leap_jax._assembly import Plugins, combine
from leap_jax.checkpoint import Checkpoint
from leap_jax.errors import InputError
from leap_jax.evaluation.statistics import mean
from leap_jax.proof import Problem, Verdict
from leap_jax.reasoner import Reasoner
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Belief, Claim, Selection, Selector, State
from leap_jax.search.memo import Memo, MemoisedModels
from leap_jax.search.options import SearchOptions
from leap_jax.slm.assembly import build_selector
from leap_jax.slm.batching import Runner
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.verifier import PromptedVerifier, is_goal_check

SYSTEMS: dict[str, dict[str, Any]] = {
    "Base": {"planning": False, "refined": False},
    "System A": {"planning": True, "refined": False, "switch": 0.0},
    "System B": {"planning": True, "refined": True, "switch": 0.0},
    "Value alone": {"planning": True, "switch": 0.0, "value_function": True, "rollout_depth": 0},
    "Value after roll-outs": {"planning": True, "switch": 0.0, "value_function": True},
    "Switch": {"planning": True, "switch": 0.1},
}
_PLAIN = {"seek_conflict": False, "rollouts": "host"}  # neither changes a verdict
_SHARED_RESULTS = 400_000
_Verify = Callable[[Sequence[Claim]], list[Belief]]
Point = dict[str, Any]


class WeakenedSelector:
    """Adds noise to each selection's score: the same for one pair and goal, wherever they meet."""

    def __init__(self, selector: Selector, noise: float) -> None:
        self._selector, self._noise, self.capacity = selector, noise, selector.capacity

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        if not self._noise:
            return self._selector.select(states)
        return [
            sorted((self._blurred(state, each) for each in ranked), reverse=True)
            for state, ranked in zip(states, self._selector.select(states), strict=True)
        ]

    def _blurred(self, state: State, selection: Selection) -> Selection:
        key = repr([state.goal, *(state.statements[index] for index in selection.indices)])
        return selection._replace(score=selection.score - self._noise * random.Random(key).random())


class Study:
    """Runs every system on one set of models, and computes no model call twice."""

    def __init__(self, checkpoint: Checkpoint, options: Mapping[str, Any]) -> None:
        self._checkpoint, self._settings = checkpoint, {**checkpoint.options, **options, **_PLAIN}
        chosen, models = SearchOptions.from_keywords(self._settings), checkpoint.models
        if chosen.subgoal_retrieval or chosen.subgoal_credit:
            raise InputError("this study has no reader for subgoals; eval_books compares those")
        runner = Runner(chosen.batch_size)
        self._intake = combine(models, Plugins(), chosen, checkpoint.guides).intake
        selector = build_selector(models["selector"], runner, chosen)
        deducer = PromptedDeducer(models["deducer"], runner, chosen)
        plain, refined = (
            PromptedVerifier(models["verifier"], runner, refined=r) for r in (False, True)
        )
        self._shared = MemoisedModels(selector, deducer, plain, _SHARED_RESULTS)
        self._refined = Memo(refined.verify, _SHARED_RESULTS)

    def points(
        self, problems: Sequence[Problem], budget: int, noise: float, systems: Sequence[str]
    ) -> Iterator[Point]:
        """One point for each system, with its paired difference from the first."""
        base = None
        for name in systems:
            own = {**self._settings, **SYSTEMS[name], "max_steps": budget}
            reasoner = self._reasoner(own | ({"min_selection": 0.0} if noise else {}), noise)
            proofs = reasoner.prove_many((problem.theory, problem.goal) for problem in problems)
            right = np.array(list(map(_is_right, problems, (p.verdict for p in proofs))), float)
            base = right if base is None else base
            yield {
                "system": name,
                "noise": noise,
                "max_steps": budget,
                "calls": sum(calls["made"] for calls in reasoner.usage().values()) / len(problems),
                "accuracy": mean(right),
                "gain": mean(right - base),
                "right": right.astype(int).tolist(),
            }

    def _reasoner(self, settings: dict[str, Any], noise: float) -> Reasoner:
        """It has caches of its own, so it counts the calls that it would make alone."""
        options, shared = SearchOptions.from_keywords(settings), self._shared
        # The selector's floor applies before the noise, so a weak one is offered the same pairs.
        selector = WeakenedSelector(shared, noise)
        verifier = _ByKind(self._refined if options.refined else shared.verify, shared.verify)
        engine = Engine(selector, shared, verifier, options, guides=self._checkpoint.guides)
        return Reasoner(engine, self._intake)


class _ByKind:
    """Sends a statement against a goal to one verifier, and a step to another."""

    def __init__(self, goals: _Verify, steps: _Verify) -> None:
        self._verifiers = {True: goals, False: steps}

    def verify(self, claims: Sequence[Claim]) -> list[Belief]:
        beliefs = {
            kind: iter(verify([claim for claim in claims if is_goal_check(claim) == kind]))
            for kind, verify in self._verifiers.items()
        }
        return [next(beliefs[is_goal_check(claim)]) for claim in claims]


def _is_right(problem: Problem, verdict: Verdict) -> bool:
    """A row without a verdict, such as EntailmentBank's, is provable."""
    if problem.not_proved:
        return verdict != Verdict.PROVED
    return verdict == (problem.verdict or Verdict.PROVED)


def with_pooled(found: Sequence[Point]) -> list[Point]:
    """The points without their rows, and then, of several sets, those of all sets together."""
    gathered = collections.defaultdict(list)
    for point in found:
        gathered[point["noise"], point["max_steps"], point["system"]].append(point)
    pooled = []
    for (noise, budget, _), own in gathered.items():
        right, base = (
            np.concatenate([point["right"] for point in each])
            for each in (own, gathered[noise, budget, found[0]["system"]])
        )
        calls = sum(point["calls"] * len(point["right"]) for point in own) / len(right)
        figures = {"calls": calls, "accuracy": mean(right), "gain": mean(right - base)}
        pooled += [own[0] | figures | {"set": "together"}] * (len(own) > 1)
    return [{k: v for k, v in point.items() if k != "right"} for point in (*found, *pooled)]


def plot(found: Sequence[Point], path: Path) -> None:
    """A row of panels for each data set and strength of the selector."""
    noises = list(dict.fromkeys((point["set"], point["noise"]) for point in found))
    figure = Figure(figsize=(11, 2.4 * len(noises)), layout="constrained")
    panels = (("max_steps", "accuracy"), ("calls", "accuracy"), ("max_steps", "gain"))
    names = {
        "max_steps": "Step budget",
        "calls": "Model calls a problem",
        "accuracy": "Accuracy",
        "gain": "Gain over Base, paired",
    }
    for noise, row in zip(noises, figure.subplots(len(noises), 3, squeeze=False), strict=True):
        for axes, (across, up) in zip(row, panels, strict=True):
            for system in dict.fromkeys(point["system"] for point in found):
                own = [p for p in found if (p["system"], p["set"], p["noise"]) == (system, *noise)]
                x, (value, low, high) = (
                    [p[across] for p in own],
                    ([p[up][key] for p in own] for key in ("value", "low", "high")),
                )
                axes.plot(x, value, marker="o", label=system)
                axes.fill_between(x, low, high, alpha=0.12)
            axes.set(
                xlabel=names[across],
                ylabel=names[up],
                title="{}, noise {:g}".format(*noise).replace("$", r"\$"),
            )
    figure.axes[0].legend()
    figure.savefig(path, dpi=90)
