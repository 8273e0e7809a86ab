"""The paper's selection and deduction subroutines: the ways in which a path can go on."""

from collections.abc import Iterable, Sequence

from leap_jax.search.additions.checks import checked
from leap_jax.search.additions.givens import Givens
from leap_jax.search.interfaces import Claim, Deduction, Premises, Rollout, State
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender, Node, Path
from leap_jax.search.rollout import open_selections
from leap_jax.search.scheduler import Call, Coroutine

Offers = list[tuple[float, Premises]]  # selections with their scores, best first


class Moves:
    def __init__(self, givens: Givens, goal: str, options: SearchOptions) -> None:
        self._givens, self._goal, self._options = givens, goal, options
        # One path that does not plan takes its first selection, so the others need no work.
        is_greedy = (
            options.prune and options.buffer_size == 1 and not (options.planning or options.explain)
        )
        self._width = 1 if is_greedy else options.selections

    def select(self, buffer: Sequence[Path]) -> Coroutine[list[Contender]]:
        states, offers = yield from self._offers(buffer)
        return [
            each
            for row in zip(buffer, states, offers, strict=True)
            for each in self._contenders(*row)
        ]

    def deduce(self, selections: Sequence[Contender]) -> Coroutine[list[Contender]]:
        if not selections:
            return []
        drawn: list[list[Deduction]] = yield Call.DEDUCE_BEAM, [s.premises for s in selections]
        candidates = [
            (selection, Claim(selection.premises, text), score)
            for selection, deductions in zip(selections, drawn, strict=True)
            for score, text in deductions
            if self._admits(text, selection.path)
        ]
        valid = yield from checked([step for _, step, _ in candidates], self._options)
        return [
            self._extend(selection, step, score, valid[step])
            for selection, step, score in candidates
            if step in valid
        ]

    def _offers(self, buffer: Sequence[Path]) -> Coroutine[tuple[list[State], list[Offers]]]:
        states = []
        for path in buffer:
            statements = yield from self._givens.view(self._goal, path.deductions)
            states.append(State(self._goal, statements))
        rankings = yield Call.SELECT, states
        return states, [
            list(open_selections(state, ranked, path.spent, self._options.min_selection))
            for path, state, ranked in zip(buffer, states, rankings, strict=True)
        ]

    def _contenders(self, path: Path, state: State, offers: Offers) -> Iterable[Contender]:
        for score, premises in offers[: self._width]:
            rollout = Rollout(state, self._options.rollout_depth + 1, premises, path.spent)
            yield Contender(
                path._replace(score=path.score + score), premises, None, rollout, own_score=score
            )

    def _admits(self, text: str, path: Path) -> bool:
        return bool(text)

    def _is_new(self, text: str, path: Path) -> bool:
        return bool(text) and text not in path.nodes and text not in self._givens

    def _node(self, text: str, path: Path) -> Node:
        return path.nodes.get(text) or self._givens.node(text)

    def _is_weak(self, text: str, path: Path) -> bool:
        return self._node(text, path).support < self._options._decisive

    def _adds(self, step: Claim, validity: float | None, path: Path) -> bool:
        """Whether its conclusion is new, or so far known too weakly to prove anything."""
        if not step.text or self._is_new(step.text, path) or not self._is_weak(step.text, path):
            return self._is_new(step.text, path)
        below = tuple(self._node(each, path) for each in step.premises)
        return Node.step(step.text, below, validity).support >= self._options._decisive

    def _spent_after(self, path: Path, premises: Premises) -> frozenset[frozenset[str]]:
        return path.spent

    def _extend(
        self, selection: Contender, step: Claim, score: float, validity: float | None
    ) -> Contender:
        path, (premises, text) = selection.path, step
        statements, nodes = selection.rollout.state.statements, path.nodes
        if self._adds(step, validity, path):
            node = Node.step(text, tuple(self._node(each, path) for each in premises), validity)
            if not self._is_new(text, path):
                shorter = _without(path, text)
                gone = set(path.deductions) - set(shorter.deductions)
                path, statements = shorter, tuple(each for each in statements if each not in gone)
            nodes = {**path.nodes, text: node}
        spent = self._spent_after(path, premises)
        path = Path(
            selection.planned_score + score, (*path.deductions, text), nodes, spent, path.findings
        )
        state = State(self._goal, (*statements, text))
        rollout = Rollout(state, self._options.rollout_depth, (), spent)
        return Contender(path, premises, text, rollout, own_score=score)


def _without(path: Path, weak: str) -> Path:
    """The path less a statement and all that rests on it, which can then be drawn again."""
    gone = {weak}
    for text, node in path.nodes.items():
        gone.update([text] * any(premise.text in gone for premise in node.premises))
    return path._replace(
        deductions=tuple(text for text in path.deductions if text not in gone),
        nodes={text: node for text, node in path.nodes.items() if text not in gone},
        spent=frozenset(premises for premises in path.spent if gone.isdisjoint(premises)),
    )
