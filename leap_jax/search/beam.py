"""The paper's inference algorithm for one problem, with the options that make proofs sound."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from leap_jax.proof import Decision, Verdict
from leap_jax.search import planning
from leap_jax.search.interfaces import Claim, Deduction, Premises, Rollout, State
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Findings, Node, Path, best_findings
from leap_jax.search.planning import Option
from leap_jax.search.retrieval import Theory
from leap_jax.search.rollout import open_selections
from leap_jax.search.scheduler import Call, Coroutine


class Outcome(NamedTuple):
    findings: Findings
    verdict: Verdict
    path: tuple[str, ...]  # every deduction of the best path left in the buffer
    trace: tuple[Decision, ...]


class BeamSearch:
    def __init__(
        self, theory: Theory, goal: str, options: SearchOptions, *, capacity: int, prune: bool
    ) -> None:
        self._theory, self._goal, self._options, self._prune = theory, goal, options, prune
        # The selector must still have room for what a roll-out adds.
        self._window = capacity - options.rollout_depth - 1
        self._trace: list[Decision] = []

    def run(self) -> Coroutine[Outcome]:
        options = self._options
        best = yield from self._verify_theory()
        buffer = [Path(0.0, (), {}, frozenset(), best)]
        for step in range(1, options.max_steps + 1):
            if options.stop_early and self._verdict(best) != Verdict.UNKNOWN:
                break
            selections = yield from self._selections(buffer)
            kept = yield from self._choose(step, "selection", selections, options.alpha)
            deductions = yield from self._deductions(kept)
            if options.stop_early:
                yield from self._verify(deductions)
                best = best_findings([best, *(option.path.findings for option in deductions)])
            settled = options.stop_early and self._verdict(best) != Verdict.UNKNOWN
            kept = yield from self._choose(
                step, "deduction", deductions, options.beta * (not settled)
            )
            if not kept:
                break
            if not options.stop_early:
                yield from self._verify(kept)
                best = best_findings(option.path.findings for option in kept)
            buffer = [option.path._replace(score=option.planned_score) for option in kept]
        leader = max(buffer, key=lambda path: path.findings.proof.score)
        return Outcome(best, self._verdict(best), leader.deductions, tuple(self._trace))

    def _verdict(self, findings: Findings) -> Verdict:
        proof, refutation, options = findings.proof, findings.refutation, self._options
        proved = proof.node is not None and proof.score >= options.proved_threshold
        refuted = refutation.node is not None and refutation.score >= options.refuted_threshold
        if (
            options.use_contradiction
            and refuted
            and not (proved and proof.score >= refutation.score)
        ):
            return Verdict.REFUTED
        return Verdict.PROVED if proved else Verdict.UNKNOWN

    def _state(self, path: Path) -> State:
        return State(self._goal, self._theory.view(self._goal, path.deductions, self._window))

    def _verify_theory(self) -> Coroutine[Findings]:
        findings = Findings()
        statements = self._theory.view(self._goal, (), self._window)
        if self._options.verify_theory or len(statements) == 1:
            beliefs = yield Call.VERIFY, [Claim((text,), self._goal) for text in statements]
            for text, belief in zip(statements, beliefs, strict=True):
                findings = findings.including(Node(text), belief)
        return findings

    def _selections(self, buffer: Sequence[Path]) -> Coroutine[list[Option]]:
        settings = self._options
        states = [self._state(path) for path in buffer]
        rankings = yield Call.SELECT, states
        offers = [
            list(open_selections(state, ranked, path.spent, settings.min_selection))
            for path, state, ranked in zip(buffer, states, rankings, strict=True)
        ]
        results: dict[Premises, str] = {}
        if settings.avoid_repeats:
            results = yield from self._try_until_fruitful(buffer, offers)
        options = []
        for path, state, offered in zip(buffer, states, offers, strict=True):
            if settings.avoid_repeats:
                tried = offered[: self._tried_count(path, offered, results)]
                barren = {p for _, p in tried if not self._is_new(results[p], path)}
                path = path._replace(spent=path.spent | set(map(frozenset, barren)))
                offered = [(score, p) for score, p in tried if p not in barren]
            for score, premises in offered[: settings.selections]:
                rollout = Rollout(state, settings.rollout_depth + 1, premises, path.spent)
                options.append(
                    Option(path._replace(score=path.score + score), premises, None, rollout)
                )
        return self._distinct(
            options, lambda o: frozenset((*o.path.deductions, results[o.premises]))
        )

    def _try_until_fruitful(
        self, buffer: Sequence[Path], offers: Sequence[list[tuple[float, Premises]]]
    ) -> Coroutine[dict[Premises, str]]:
        """Draws best deductions, a few selections at a time, until each path has a new one."""
        results: dict[Premises, str] = {}
        while True:
            wanted = {
                premises: None
                for path, offered in zip(buffer, offers, strict=True)
                for _, premises in offered[: self._tried_count(path, offered, results)]
                if premises not in results
            }
            if not wanted:
                return results
            drawn = yield Call.DEDUCE_BEST, list(wanted)
            claims = [Claim(p, best[0].text) for p, best in zip(wanted, drawn, strict=True) if best]
            results |= dict.fromkeys(wanted, "")
            results |= dict(
                (yield from self._checked([claim for claim in claims if claim.text])).keys()
            )

    def _tried_count(
        self, path: Path, offered: list[tuple[float, Premises]], results: dict[Premises, str]
    ) -> int:
        """How many offers, in whole groups, it takes to reach one that is untried or fruitful."""
        group = self._options.selections
        for index, (_, premises) in enumerate(offered):
            if premises not in results or self._is_new(results[premises], path):
                return (index // group + 1) * group
        return len(offered)

    def _is_new(self, text: str, path: Path) -> bool:
        return bool(text) and text not in path.nodes and text not in self._theory

    def _checked(self, steps: list[Claim]) -> Coroutine[dict[Claim, float | None]]:
        """The steps that may be taken, with their scores."""
        if not self._options.check_steps:
            return dict.fromkeys(steps)
        scores = [belief.entailment for belief in (yield Call.VERIFY, steps)]
        return {
            s: score
            for s, score in zip(steps, scores, strict=True)
            if score >= self._options.min_step
        }

    def _deductions(self, selections: Sequence[Option]) -> Coroutine[list[Option]]:
        settings = self._options
        drawn: list[list[Deduction]] = yield Call.DEDUCE_BEAM, [s.premises for s in selections]
        candidates = [
            (selection, Claim(selection.premises, text), score)
            for selection, deductions in zip(selections, drawn, strict=True)
            for score, text in deductions
            if (self._is_new(text, selection.path) if settings.avoid_repeats else text)
        ]
        valid = yield from self._checked([step for _, step, _ in candidates])
        options = [
            self._extend(selection, step, score, valid[step])
            for selection, step, score in candidates
            if step in valid
        ]
        return self._distinct(options, lambda option: frozenset(option.path.deductions))

    def _extend(
        self, selection: Option, step: Claim, score: float, validity: float | None
    ) -> Option:
        path, (premises, text) = selection.path, step
        nodes, spent = path.nodes, path.spent
        if self._is_new(text, path):
            below = tuple(nodes.get(premise) or Node(premise) for premise in premises)
            support = min(1.0 if validity is None else validity, *(node.support for node in below))
            nodes = {**nodes, text: Node(text, below, validity, support)}
        if self._options.avoid_repeats:
            spent |= {frozenset(premises)}
        path = Path(
            selection.planned_score + score, (*path.deductions, text), nodes, spent, path.findings
        )
        state = State(self._goal, (*selection.rollout.state.statements, text))
        return Option(path, premises, text, Rollout(state, self._options.rollout_depth, (), spent))

    def _verify(self, options: Sequence[Option]) -> Coroutine[None]:
        texts = [option.path.deductions[-1] for option in options]
        beliefs = yield Call.VERIFY, [Claim((text,), self._goal) for text in texts]
        for option, text, belief in zip(options, texts, beliefs, strict=True):
            path = option.path
            findings = path.findings.including(path.nodes.get(text) or Node(text), belief)
            option.path = path._replace(findings=findings)

    def _distinct(
        self, options: Iterable[Option], key: Callable[[Option], Hashable]
    ) -> list[Option]:
        """Of the options that lead to the same statements, only the most probable."""
        if not self._options.avoid_repeats:
            return list(options)
        first: dict[Hashable, Option] = {}
        for option in sorted(options, key=lambda option: -option.path.score):
            first.setdefault(key(option), option)
        return list(first.values())

    def _choose(
        self, step: int, kind: str, options: list[Option], weight: float
    ) -> Coroutine[list[Option]]:
        kept = yield from planning.choose(options, weight, self._options, prune=self._prune)
        if self._options.explain and options:
            self._trace.append(planning.record(step, kind, options, kept))
        return kept
