"""Planning against none on rule books: the share of goals proved within a budget of model calls."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from leap_jax._assembly import Plugins, assemble
from leap_jax.errors import InputError
from leap_jax.evaluation._rule_books import Book
from leap_jax.evaluation.statistics import mean
from leap_jax.proof import Verdict
from leap_jax.reasoner import Reasoner
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Belief, Claim, StepClaim
from leap_jax.search.memo import Memo

_PLAIN = {"clauses": False, "check_relations": True, "check_conditions": True}  # with no matcher
_SENTENCES = _PLAIN | {"subgoal_retrieval": True}
_PLANNING = {"planning": True, "subgoal_credit": True}
SYSTEMS: dict[str, dict[str, bool]] = {
    "Base": _SENTENCES,
    "Roll-outs": _SENTENCES | {"planning": True},
    "Roll-outs with credit": _SENTENCES | _PLANNING,
    "Clauses": {},
    "BM25 base": _PLAIN,
    "BM25 with credit": _PLAIN | _PLANNING,
}
BUDGETS = (25, 35, 50, 70, 100, 140, 200, 280, 400, 560, 800, 1600)
_UNLESS_STATED = {
    "clauses": True,
    "planning": False,
    "subgoal_retrieval": False,
    "subgoal_credit": False,
    "seek_conflict": False,  # it runs after the verdict
    "rollouts": "host",  # which counts every row
}
Row = dict[str, Any]


class Comparison:
    """Runs each system from empty caches, yet computes no model call twice."""

    def __init__(self, checkpoint: str | None, options: Mapping[str, Any]) -> None:
        engine, shelving, _ = assemble(checkpoint, Plugins(), {**options, **_UNLESS_STATED}, None)
        if not (own := engine.clause_models):
            raise InputError("subgoals need a checkpoint with a reader, such as the starter")
        self._engine, self._models = engine, _Shared(engine, own)
        self._clauses = ClauseModels(self._models, self._models.match, own.scale)
        self._intakes = {True: shelving, False: shelving.without_a_shelf()}
        self.options = engine.options

    def run(self, system: str, book: Book) -> Row:
        """The system's verdict, and the rows that all its models ran to reach it."""
        options = dataclasses.replace(self.options, **SYSTEMS[system])  # type: ignore[arg-type]
        models = self._models
        engine = Engine(models, models, models, options, None, self._engine.guides, self._clauses)
        reasoner = Reasoner(engine, self._intakes[options.clauses])
        verdict = reasoner.prove(*book).verdict
        return {"verdict": verdict, "calls": sum(c["made"] for c in reasoner.usage().values())}


class _Shared:
    def __init__(self, engine: Engine, clauses: ClauseModels) -> None:
        self._models, size = engine.models, engine.options.cache_size
        self.capacity = engine.models.capacity
        self.select, self.deduce = engine.models.select, engine.models.deduce
        self.read, self.match = Memo(clauses.reader.read, size), Memo(clauses.match, size)

    def verify(self, claims: Sequence[Claim]) -> list[Belief]:
        are_steps = bool(claims) and isinstance(claims[0], StepClaim)  # no batch mixes the kinds
        return (self._models.check if are_steps else self._models.verify)(claims)


def figures(rows: Sequence[Row], systems: Sequence[str]) -> dict[str, Row]:
    """For each system, its curve and its paired gain over the first.

    Args:
        rows: Each has a book's `shape`, whether it is `provable`, and the `runs` by system.
        systems: Those to report.
    """
    provable = [row for row in rows if row["provable"]]
    others = [row for row in rows if not row["provable"]]

    def cost(system: str) -> np.ndarray:
        """A search stops at its verdict, so a budget suffices if and only if it covers this."""
        runs = (row["runs"][system] for row in provable)
        return np.array([r["calls"] if r["verdict"] == Verdict.PROVED else np.inf for r in runs])

    def of(system: str) -> Row:
        own, base = cost(system), cost(systems[0])
        proved = np.isfinite(own)
        shapes = np.array([row["shape"] for row in provable])
        return {
            "proved": {str(s): int(proved[shapes == s].sum()) for s in dict.fromkeys(shapes)},
            "wrong_verdicts": sum(r["runs"][system]["verdict"] != Verdict.UNKNOWN for r in others)
            + sum(r["runs"][system]["verdict"] == Verdict.REFUTED for r in provable),
            "median_calls": float(np.median([row["runs"][system]["calls"] for row in provable])),
            "gain_without_a_budget": mean(proved * 1.0 - np.isfinite(base)),
            "curve": [
                {"calls": n, "proved": mean(own <= n), "gain": mean((own <= n) * 1.0 - (base <= n))}
                for n in BUDGETS
            ],
        }

    return {system: of(system) for system in systems}


def plot(found: Mapping[str, Row], path: Path) -> None:
    """Draws what `figures` gives."""
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    titles = {"proved": "Share of goals proved", "gain": f"Gain over {next(iter(found))}, paired"}
    for axes, (name, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        for number, (system, own) in enumerate(found.items()):
            value, low, high = (
                [point[name][key] for point in own["curve"]] for key in ("value", "low", "high")
            )
            axes.plot(BUDGETS, value, label=system, linestyle=("-", "--", "-.")[number % 3])
            axes.fill_between(BUDGETS, low, high, alpha=0.12, linewidth=0)
        axes.set(xscale="log", xlabel="Model calls allowed a question", title=title)
        axes.set_xticks(ticks := [*BUDGETS[::2], BUDGETS[-1]], list(map(str, ticks)))
        axes.xaxis.set_minor_formatter(NullFormatter())
    figure.legend(handles=figure.axes[0].lines, loc="outside right center", frameon=False)
    figure.savefig(path, dpi=90)
