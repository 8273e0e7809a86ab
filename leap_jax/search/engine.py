"""Connects searches to models."""

from collections.abc import Sequence

from leap_jax.errors import InputError
from leap_jax.search.beam import BeamSearch, Outcome
from leap_jax.search.interfaces import Deducer, Planner, Selector, Verifier
from leap_jax.search.memo import Memo, MemoisedModels
from leap_jax.search.options import SearchOptions
from leap_jax.search.retrieval import Theory
from leap_jax.search.rollout import HostPlanner
from leap_jax.search.scheduler import Call, run_together


class Engine:
    def __init__(
        self,
        selector: Selector,
        deducer: Deducer,
        verifier: Verifier,
        options: SearchOptions,
        planner: Planner | None = None,
    ) -> None:
        """`planner` takes all roll-outs of a step at once; without one they run on the host."""
        if selector.capacity < options.rollout_depth + 5:
            raise InputError(
                f"rollout_depth is too large for a selector of {selector.capacity} slots"
            )
        self.options = options
        self.models = models = MemoisedModels(selector, deducer, verifier, options.cache_size)
        self._prune = options.prune and planner is None and not options.explain
        self._rollouts = Memo(
            (planner or HostPlanner(models, models, options)).roll_out, options.cache_size // 8
        )
        self._servers = {
            Call.SELECT: models.select,
            Call.DEDUCE_BEST: lambda selections: models.deduce(selections, 1),
            Call.DEDUCE_BEAM: lambda selections: models.deduce(selections, options.deduction_beam),
            Call.VERIFY: models.verify,
            Call.ROLL_OUT: self._rollouts,
        }

    def forget(self) -> None:
        self.models.forget()
        self._rollouts.forget()

    def search(self, problems: Sequence[tuple[Theory, str]]) -> list[Outcome]:
        searches = [
            BeamSearch(theory, goal, self.options, capacity=self.models.capacity, prune=self._prune)
            for theory, goal in problems
        ]
        return run_together([search.run() for search in searches], self._servers)  # type: ignore[arg-type]
