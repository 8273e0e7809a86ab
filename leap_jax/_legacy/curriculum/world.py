"""A generated problem together with everything that follows in it."""

import dataclasses
import random
from collections.abc import Collection, Iterable
from typing import NamedTuple

from leap_jax._legacy.curriculum import theories
from leap_jax._legacy.curriculum.inference import deduce
from leap_jax._legacy.curriculum.logic import Statement, judge
from leap_jax._legacy.curriculum.near_misses import near_miss
from leap_jax._legacy.curriculum.vocabulary import Vocabulary
from leap_jax._legacy.curriculum.wording import Writer
from leap_jax.proof import Problem, Step, Verdict

_MAX_STATEMENTS = 90
_PLAIN = Writer()


class Derivation(NamedTuple):
    first: Statement
    second: Statement
    conclusion: Statement


@dataclasses.dataclass
class World:
    theory: list[Statement]
    goal: Statement
    derivations: list[Derivation]
    settling: dict[Statement, Verdict]  # the statements that prove or refute the goal
    vocabulary: Vocabulary

    def __post_init__(self) -> None:
        self.writer = Writer(self.vocabulary.rng, held_out=self.vocabulary.held_out)
        self._texts = {statement: self.writer.write(statement) for statement in self.theory}
        self.goal_text = self.writer.write(self.goal, is_goal=True)

    @property
    def verdict(self) -> Verdict:
        return next(iter(self.settling.values()), Verdict.UNKNOWN)

    def text(self, statement: Statement) -> str:
        if statement not in self._texts:
            self._texts[statement] = _PLAIN.write(statement)
        return self._texts[statement]

    def shortest_proofs(self, known: Collection[Statement], *, ties: bool) -> list[Derivation]:
        """The steps of a shortest proof from `known`, premises first; with `ties`, of all."""
        costs = _costs(known, self.derivations)
        least = min((costs[statement] for statement in self.settling), default=0)
        wanted = [statement for statement in self.settling if costs[statement] == least]
        wanted = wanted if ties else wanted[:1]
        steps: list[Derivation] = []
        for statement in wanted:
            best = [
                step
                for step in self.derivations
                if step.conclusion == statement
                and costs[step.first] + costs[step.second] + 1 == costs[statement]
            ]
            for step in best if ties else best[:1]:
                steps.append(step)
                wanted += [premise for premise in step[:2] if premise not in wanted]
        return sorted(steps, key=lambda step: costs[step.conclusion])

    def problem(self) -> Problem:
        steps = tuple(
            Step((self.text(first), self.text(second)), self.text(conclusion))
            for first, second, conclusion in self.shortest_proofs(self.theory, ties=False)
        )
        return Problem(tuple(map(self.text, self.theory)), (self.goal_text,), self.verdict, steps)


def generate_world(rng: random.Random, *, held_out: bool = False) -> World:
    """`held_out` draws only the words and rule wordings that training never sees."""
    family = rng.choices(("argument", "taxonomy", "rule base"), (62, 13, 25))[0]
    while True:
        world = _attempt(family, Vocabulary(rng, held_out=held_out))
        if world is not None:
            return world


def _attempt(family: str, vocabulary: Vocabulary) -> World | None:
    rng = vocabulary.rng
    derivations = None
    if family == "rule base":
        theory = list(dict.fromkeys(theories.rule_base(vocabulary)))
        derivations = _saturate(theory, theory[0])
        if not derivations:
            return None
        costs = _costs(theory, derivations)
        facts = sorted(
            (statement for statement in costs if statement.is_fact), key=costs.__getitem__
        )
        goal = rng.choices(facts, [0.1 + costs[statement] ** 1.5 for statement in facts])[0]
    elif family == "taxonomy":
        theory, goal = theories.taxonomy(vocabulary, rng.randint(1, 8))
    else:
        depth = rng.choices(range(9), (1, 8, 8, 6, 4, 2, 2, 1, 1))[0]
        theory, goal = theories.Argument(vocabulary).build(depth)
    if vocabulary.chance(0.25):
        index = rng.randrange(len(theory))
        draw = rng.random()
        if draw < 0.35 or derivations:
            goal = near_miss(goal, vocabulary, theory[index])
        elif draw < 0.55 and len(theory) > 1:
            del theory[index]
        else:
            theory[index] = near_miss(theory[index], vocabulary)
    if len(goal.conclusions) == 1 and vocabulary.chance(0.3):
        goal = goal._replace(conclusions=(goal.conclusions[0].negated(),))
    theory = list(dict.fromkeys(theory))
    rng.shuffle(theory)
    if derivations is None or len(goal.literals) > 1:
        derivations = _saturate(theory, goal)
    if derivations is None:
        return None
    known = dict.fromkeys([*theory, *(step.conclusion for step in derivations)])
    verdicts = {statement: judge(statement, goal) for statement in known}
    settling: dict[Statement, Verdict] = {
        key: verdict for key, verdict in verdicts.items() if verdict != Verdict.UNKNOWN
    }
    stated = {literal for statement in known if statement.is_fact for literal in statement.literals}
    if len(set(settling.values())) > 1 or any(literal.negated() in stated for literal in stated):
        return None
    return World(theory, goal, derivations, settling, vocabulary)


def _saturate(theory: list[Statement], goal: Statement) -> list[Derivation] | None:
    """Every step that could bear on a goal of this shape, or None if there are too many."""
    known = list(theory)
    seen = set(known)
    words: list[set[object]] = []
    derivations = []
    for index, statement in enumerate(known):
        words.append(_link_words(statement, with_subjects=len(goal.literals) > 1))
        for other, other_words in zip(known[:index], words, strict=False):
            if words[index].isdisjoint(other_words):
                continue
            if statement.conditions and other.conditions and not goal.conditions:
                continue
            conclusion = deduce(other, statement)
            if conclusion is None or not _may_help(other, statement, conclusion, goal):
                continue
            derivations.append(Derivation(other, statement, conclusion))
            if conclusion not in seen:
                seen.add(conclusion)
                known.append(conclusion)
        if len(known) > _MAX_STATEMENTS:
            return None
    return derivations


def _link_words(statement: Statement, *, with_subjects: bool) -> set[object]:
    """Two statements with none of these in common yield nothing."""
    words: set[object] = set()
    for subject, predicate, _ in statement.literals:
        words.add(predicate.head if predicate.form == "noun" else predicate)
        if predicate.object:
            words.add(predicate.object.text)
        if with_subjects or predicate.form == "noun" or predicate.object:
            words.add(subject.text or predicate)
    return words


def _may_help(first: Statement, second: Statement, conclusion: Statement, goal: Statement) -> bool:
    goal_predicates = {literal.predicate for literal in goal.literals}
    if conclusion.conclusions == first.conclusions + second.conclusions:
        return all(literal.predicate in goal_predicates for literal in conclusion.conclusions)
    if first.conditions and second.conditions:
        return any(literal.predicate in goal_predicates for literal in conclusion.conditions)
    return True


def _costs(known: Iterable[Statement], derivations: list[Derivation]) -> dict[Statement, int]:
    """The fewest steps that reach each statement."""
    costs = dict.fromkeys(known, 0)
    changed = True
    while changed:
        changed = False
        for first, second, conclusion in derivations:
            if first in costs and second in costs:
                cost = costs[first] + costs[second] + 1
                if cost < costs.get(conclusion, cost + 1):
                    costs[conclusion] = cost
                    changed = True
    return costs
