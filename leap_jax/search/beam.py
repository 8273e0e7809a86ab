"""One problem's search: the paper's algorithm, with the additions that the options ask for."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from leap_jax.proof import Decision, Verdict
from leap_jax.search import planning
from leap_jax.search.additions._subgoals import Subgoals, SubgoalTheory
from leap_jax.search.additions.closing import close
from leap_jax.search.additions.givens import Givens, make_givens
from leap_jax.search.additions.guides import Guides
from leap_jax.search.additions.ledger import EarlyLedger, Ledger, verdict_of, weigh
from leap_jax.search.additions.repeats import FreshMoves
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.algorithm import infer
from leap_jax.search.moves import Moves
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender, Findings, Node, Path, best_findings
from leap_jax.search.scheduler import Coroutine

_Choose = Callable[[list[Contender], float, SearchOptions], Coroutine[list[Contender]]]
_PROMISING = 0.3  # the other side of a settled goal is sought only through selections this probable


class Outcome(NamedTuple):
    findings: Findings
    verdict: Verdict
    path: tuple[str, ...]  # every deduction of the best path left in the buffer
    trace: tuple[Decision, ...]
    ran_out: bool = False  # it was still drawing deductions at `max_steps`


class Report(NamedTuple):
    outcome: Outcome
    unread: tuple[str, ...]  # given statements that could not be restated
    conflict: Outcome | None  # the opposite verdict, if the theory supports that too


class BeamSearch:
    """Searches for a proof of `goal`. Its methods are coroutines, which an `Engine` runs.

    Args:
        theory: The given statements, in the form that the models read.
        goal: The statement to prove or refute.
        options: The paper's settings, and which of our additions are on.
        capacity: The most statements that the selector takes at once.
        prune: Whether to skip roll-outs that cannot change the ranking.
        guides: The learnt value function and switch, for the options that use them.
        subgoals: Those of the goal, for `subgoal_retrieval` and `subgoal_credit`.
    """

    def __init__(
        self,
        theory: Theory,
        goal: str,
        options: SearchOptions,
        *,
        capacity: int,
        prune: bool,
        guides: Guides | None = None,
        subgoals: Subgoals | None = None,
    ) -> None:
        is_large = len(theory.statements) > capacity
        if is_large and options.subgoal_retrieval and subgoals and subgoals.lead_anywhere:
            theory = SubgoalTheory(theory, subgoals)
        credited = subgoals if options.subgoal_credit else None
        self._givens = make_givens(theory, options, capacity)
        self._goal, self._options = goal, options
        self._choose: _Choose = functools.partial(
            planning.choose, prune=prune, guides=guides, subgoals=credited
        )

    def run(self) -> Coroutine[Outcome]:
        return (yield from self.report()).outcome

    def report(self) -> Coroutine[Report]:
        givens, options = self._givens, self._options
        goal = yield from givens.goal(self._goal)
        search = _Search(givens, goal, options, self._choose)
        outcome = yield from search.run()
        conflict = None
        if options.seek_conflict and outcome.verdict != Verdict.UNKNOWN:
            conflict = yield from self._other_side(goal, outcome)
        return Report(outcome, tuple(givens.unread), conflict)

    def _other_side(self, goal: str, outcome: Outcome) -> Coroutine[Outcome | None]:
        """Searches again without the given statement that had the last word."""
        proved = outcome.verdict == Verdict.PROVED
        node = outcome.findings[not proved].node
        while node and node.premises and node.text not in self._givens:
            node = max(node.premises, key=lambda each: (each.text in self._givens, len(each.text)))
        self._givens.hidden = frozenset([node.text] if node else [])
        changes = {"planning": False, "explain": False, "closing_premises": 0, "buffer_size": 1}
        options = dataclasses.replace(self._options, min_selection=_PROMISING, **changes)  # type: ignore[arg-type]
        other = yield from _Search(self._givens, goal, options, self._choose).run()
        return other if other.verdict not in (Verdict.UNKNOWN, outcome.verdict) else None


class _Search:
    """The subroutines that `infer` calls."""

    def __init__(self, givens: Givens, goal: str, options: SearchOptions, choose: _Choose) -> None:
        self._givens, self._goal, self._options, self._choose = givens, goal, options, choose
        self._moves = (FreshMoves if options.avoid_repeats else Moves)(givens, goal, options)
        self._ledger = (EarlyLedger if options.stop_early else Ledger)(
            givens, goal, options, Findings()
        )
        self._trace: list[Decision] = []
        self._step = self._steps_taken = 0

    def run(self) -> Coroutine[Outcome]:
        options, ledger = self._options, self._ledger
        given = yield from self._givens.view(self._goal, ())
        nodes = {text: self._givens.node(text) for text in given}
        if options.verify_theory or len(given) == 1:
            ledger.best = yield from weigh(list(nodes.values()), self._goal)
        buffer = yield from infer(Path(0.0, (), {}, frozenset(), ledger.best), self, options)
        best = ledger.best
        if options.closing_premises and verdict_of(best, options) == Verdict.UNKNOWN:
            sound: dict[str, Node] = {
                text: node
                for text, node in ledger.deduced.items()
                if node.support >= options.proved_threshold
            }
            closed = yield from close(
                nodes | sound,
                given,
                self._goal,
                options.closing_premises,
                check_relations=options.check_relations,
            )
            best = best_findings([best, closed])
        leader = max(buffer, key=lambda path: path.findings.proof.score)
        verdict, ran_out = verdict_of(best, options), self._steps_taken == options.max_steps
        return Outcome(best, verdict, leader.deductions, tuple(self._trace), ran_out)

    def select(self, buffer: Sequence[Path]) -> Coroutine[list[Contender]]:
        self._step += 1
        return [] if self._ledger.settled else (yield from self._moves.select(buffer))

    def deduce(self, selections: Sequence[Contender]) -> Coroutine[list[Contender]]:
        deductions = yield from self._moves.deduce(selections)
        yield from self._ledger.note_drawn(deductions)
        return deductions

    def keep_best(self, contenders: list[Contender], weight: float) -> Coroutine[list[Contender]]:
        if not contenders:
            return []
        weight *= not self._ledger.settled
        kept = yield from self._choose(contenders, weight, self._options)
        if self._options.explain:
            kind = "selection" if contenders[0].conclusion is None else "deduction"
            self._trace.append(planning.record(self._step, kind, contenders, kept))
        return kept

    def verify(self, deductions: Sequence[Contender]) -> Coroutine[list[Path]]:
        self._steps_taken += 1
        yield from self._ledger.note_kept(deductions)
        return [each.path._replace(score=each.planned_score) for each in deductions]
