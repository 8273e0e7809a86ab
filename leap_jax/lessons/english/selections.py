"""The selector's lessons: moments of a search, with the worth of each pair of statements."""

import itertools
from collections.abc import Callable, Iterator

from leap_jax.lessons.english import worlds
from leap_jax.lessons.english.deduction import deduce, facts
from leap_jax.lessons.english.formulas import Entity, Formula, Predicate, X, literals
from leap_jax.lessons.english.relations import Case
from leap_jax.lessons.english.sampling import Sampler
from leap_jax.lessons.examples import STATES_PER_SELECTION, SelectionExample, SelectionState

_MOST_STATEMENTS = 23
# The worth of a valid step that no shortest proof needs: using a fact, or joining two rules.
_FACT_DETOUR, _RULE_DETOUR = 0.12, 0.02
_DETOUR_RATES = (0.1, 0.3, 0.6)  # how often a search takes such a step; each lesson has one rate

# How often each choice is made, where it arises.
_FROM_CASES = 0.12


class SelectionLessons:
    def __init__(
        self, sampler: Sampler, word: Callable[[Formula], str], case: Callable[[], Case]
    ) -> None:
        self._sampler, self._given, self._case = sampler, word, case
        inventor = sampler.inventor
        self._rng, self._chance, self._pick = inventor.rng, inventor.chance, inventor.pick

    def draw(self) -> Iterator[SelectionExample]:
        """One example; none if what was drawn has nothing to select."""
        if self._chance(_FROM_CASES):
            yield from self._case_selection()
            return
        world, rng = worlds.generate(self._sampler), self._rng
        known = list(world.theory)
        moments: list[tuple[int, list[worlds.Derivation]]] = []
        detours = rng.choice(_DETOUR_RATES)
        while len(known) <= _MOST_STATEMENTS:
            useful, present = world.useful(known), set(known)
            new = [
                step
                for step in world.derivations
                if step.first in present
                and step.second in present
                and step.conclusion not in present
            ]
            if moments and not useful and (moments[0][1] or len(moments) > 3):
                break
            moments.append((len(known), useful))
            ready = [step for step in new if step in useful]
            if not new:
                break
            known.append(
                rng.choice(new if not ready or self._chance(detours) else ready).conclusion
            )
        if moments and len(known) > 1:
            yield self._selection(
                world, known, rng.sample(moments, min(len(moments), STATES_PER_SELECTION))
            )

    def _selection(
        self,
        world: worlds.World,
        known: list[Formula],
        moments: list[tuple[int, list[worlds.Derivation]]],
    ) -> SelectionExample:
        known = known[: max(size for size, _ in moments)]
        index = {statement: number for number, statement in enumerate(known)}
        topics = [worlds.topics(statement) for statement in known]
        pairs = list(itertools.combinations(range(len(known)), 2))
        results = {(i, j): deduce(known[i], known[j]) for i, j in pairs if topics[i] & topics[j]}
        states = []
        for size, useful in moments:
            wanted = {frozenset((index.get(step.first), index.get(step.second))) for step in useful}
            targets: dict[tuple[int, ...], float] = {}
            spent = []
            for (i, j), result in results.items():
                if result and j < size and index.get(result, size) < size:
                    spent.append((i, j))
                elif result and j < size:
                    detour = _FACT_DETOUR if facts(known[i]) or facts(known[j]) else _RULE_DETOUR
                    targets[i, j] = 1.0 if frozenset((i, j)) in wanted else detour
            needed = sorted({i for pair in wanted for i in pair if i is not None and i < size})
            ranked = dict(sorted(targets.items(), key=lambda item: -item[1]))
            states.append(SelectionState(size, ranked, tuple(spent), tuple(needed)))
        atoms = [
            {(each.subject, each.predicate) for each in literals(s)} for s in (*known, world.goal)
        ]
        feeds = tuple(
            (i, j if j < len(known) else -1)
            for i, j in itertools.permutations(range(len(known) + 1), 2)
            if i < len(known)
            and (_share(atoms[i], atoms[j]) or results.get((min(i, j), max(i, j))))
        )
        combines = {pair: results.get(pair) is not None for pair in pairs}
        texts = tuple(map(self._given, known))
        return SelectionExample(self._given(world.goal), texts, tuple(states), feeds, combines)

    def _case_selection(self) -> Iterator[SelectionExample]:
        cases = [
            case
            for case in (self._case() for _ in range(self._pick((1, 2, 4))))
            if len(case.premises) == 2
        ]
        if cases:
            texts = tuple(text for case in cases for text in case.premises)
            combines = dict.fromkeys(itertools.combinations(range(len(texts)), 2), False)
            targets: dict[tuple[int, ...], float] = {}
            for number, case in enumerate(cases):
                if case.conclusion:
                    combines[2 * number, 2 * number + 1] = True
                    targets[2 * number, 2 * number + 1] = _FACT_DETOUR if number else 1.0
            state = SelectionState(len(texts), targets, needed=(0, 1) * bool(cases[0].conclusion))
            yield SelectionExample(cases[0].claim, texts, (state,), None, combines)


def _share(first: set[tuple[Entity, Predicate]], second: set[tuple[Entity, Predicate]]) -> bool:
    return any(p == q and (s == t or X in (s, t)) for s, p in first for t, q in second)
