"""Connects searches to models."""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

from leap_jax.errors import InputError
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search._relay import RELAY
from leap_jax.search.additions._subgoals import Subgoals
from leap_jax.search.additions.guides import Guides
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.beam import BeamSearch, Outcome, Report
from leap_jax.search.interfaces import Deducer, Planner, Selector, Verifier
from leap_jax.search.memo import Memo, MemoisedModels
from leap_jax.search.options import SearchOptions
from leap_jax.search.rollout import HostPlanner
from leap_jax.search.scheduler import Call, Coroutine, Result, run_together


class Engine:
    """Runs searches side by side, batching and memoising their model calls.

    Args:
        selector, deducer, verifier: The three models, which follow `interfaces.py`.
        options: The settings of every search.
        planner: Takes all roll-outs of a step at once; without one they run on the host. If it
            has `rankings`, it and the search keep the selector's results there for each other.
        guides: The learnt value function and switch, which two options need.
        clause_models: The reader and the matcher, for a search that follows subgoals.
    """

    def __init__(
        self,
        selector: Selector,
        deducer: Deducer,
        verifier: Verifier,
        options: SearchOptions,
        planner: Planner | None = None,
        guides: Guides | None = None,
        clause_models: ClauseModels | None = None,
    ) -> None:
        if options.planning and (options.value_function or options.switch) and not guides:
            raise InputError("value_function and switch need a checkpoint with the stage guides")
        if options._follows_subgoals and not clause_models:
            raise InputError(
                "subgoal_retrieval and subgoal_credit need a reader; use the starter's models, "
                "or give load a reader="
            )
        if selector.capacity < options.rollout_depth + 5:
            raise InputError(
                f"rollout_depth is too large for a selector of {selector.capacity} slots"
            )
        self.options, self._planner, self.guides = options, planner, guides
        self.deadline = math.inf  # on the monotonic clock
        self.models = models = MemoisedModels(
            selector, deducer, verifier, options.cache_size, getattr(planner, "rankings", None)
        )
        self._prune = (
            options.prune and getattr(planner, "prunes", planner is None) and not options.explain
        )
        self._rollouts = Memo(
            (planner or HostPlanner(models, models, options)).roll_out, options.cache_size // 8
        )
        self._servers: dict[Call, Callable[..., Any]] = {
            Call.SELECT: models.select,
            Call.DEDUCE_BEST: lambda selections: models.deduce(selections, 1),
            Call.DEDUCE_BEAM: lambda selections: models.deduce(selections, options.deduction_beam),
            Call.VERIFY: models.verify,
            Call.CHECK: models.check,
            Call.ROLL_OUT: self._rollouts,
        }
        self.clause_models = clause_models
        if clause_models:
            self._servers[Call.READ] = models.memoise("read", clause_models.read)
            self._servers[Call.MATCH] = models.memoise("match", clause_models.match)

    def forget(self) -> None:
        """Empties every cache."""
        self.models.forget()
        self._rollouts.forget()
        getattr(self._planner, "forget", lambda: None)()

    def search(self, problems: Sequence[tuple[Theory, str]]) -> list[Outcome]:
        """An outcome for each (theory, goal), in order."""
        return [report.outcome for report in self.report(problems)]

    def report(
        self, problems: Sequence[tuple[Theory, str]], *, explain: bool = False
    ) -> list[Report]:
        """`search`, with what was learnt of each theory on the way."""
        options = dataclasses.replace(self.options, explain=True) if explain else self.options
        return self.run([self.beam_search(*problem, options).report() for problem in problems])

    def beam_search(
        self, theory: Theory, goal: str, options: SearchOptions, subgoals: Subgoals | None = None
    ) -> BeamSearch:
        """A search for `run` to serve."""
        prune, capacity = self._prune and not options.explain, self.models.capacity
        return BeamSearch(
            theory,
            goal,
            options,
            capacity=capacity,
            prune=prune,
            guides=self.guides,
            subgoals=subgoals,
        )

    def run(self, coroutines: Sequence[Coroutine[Result]]) -> list[Result]:
        """Serves the model calls that the coroutines yield, and returns their results."""
        if relay := RELAY.get():
            relayed = {
                call: functools.partial(relay, call, serve) for call, serve in self._servers.items()
            }
            return run_together(coroutines, relayed)
        return run_together(coroutines, self._servers, self.deadline)
