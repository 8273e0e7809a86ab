"""Whole theories, with every step that leads to their goal."""

import collections
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from leap_jax.lessons.english.deduction import deduce, facts, value
from leap_jax.lessons.english.formulas import (
    Clause,
    Formula,
    Literal,
    Predicate,
    X,
    about,
    closed,
    conditional,
    join,
    literals,
    negate,
)
from leap_jax.lessons.english.inferences import HORN_SHAPES
from leap_jax.lessons.english.near_misses import NearMisses
from leap_jax.lessons.english.sampling import Sampler

_MOST_DERIVED = 70


class Derivation(NamedTuple):
    first: Formula
    second: Formula
    conclusion: Formula


def topics(formula: Formula) -> set[str]:
    """Two statements can meet only if they share one of these."""

    def keys(predicate: Predicate) -> Iterator[str]:
        yield predicate.measure.unit if predicate.measure else predicate.key
        for other, _ in (*predicate.parts, *predicate.implies):
            yield from keys(other)

    found = {key for each in literals(formula) for key in keys(each.predicate)}
    return found | {each.subject.kind.key for each in facts(formula) if each.subject.kind}


class World:
    def __init__(self, theory: Sequence[Formula], goal: Formula, *, facts_only: bool) -> None:
        self.theory, self.goal = list(dict.fromkeys(theory)), goal
        self.derivations: list[Derivation] = []
        known = {statement: topics(statement) for statement in self.theory}
        order = list(known)
        for place, second in enumerate(order):
            for first in order[:place]:
                meet = known[first] & known[second]
                if meet and (result := deduce(first, second, facts_only=facts_only)):
                    self.derivations.append(Derivation(first, second, result))
                    if result not in known and len(order) < len(self.theory) + _MOST_DERIVED:
                        known[result] = topics(result)
                        order.append(result)
        # A goal of several literals wants each of them settled.
        self.targets = [[s for s in order if s == goal]] + [
            [s for s in order if value(wanted, facts(s)) is not None]
            for wanted in literals(goal)
            if wanted.subject != X
        ]

    def useful(self, known: Sequence[Formula]) -> list[Derivation]:
        """The steps of all the shortest ways from `known` to each target."""
        cost: dict[Formula, float] = collections.defaultdict(lambda: 1e9, dict.fromkeys(known, 0))
        for _, step in itertools.product(range(2), self.derivations):
            cost[step.conclusion] = min(
                cost[step.conclusion], cost[step.first] + cost[step.second] + 1
            )
        pending = {min(each, key=cost.__getitem__) for each in self.targets if each}
        steps = []
        for step in sorted(self.derivations, key=lambda step: -cost[step.conclusion]):
            if (
                step.conclusion in pending
                and cost[step.conclusion] == cost[step.first] + cost[step.second] + 1
            ):
                steps.append(step)
                pending |= {step.first, step.second}
        return steps


def generate(sampler: Sampler) -> World:
    draw = sampler.inventor.rng.random()
    if draw < 0.4:
        return _small(sampler)
    return _grown(sampler, "classes" if draw < 0.48 else "horn" if draw < 0.64 else "mixed")


def _small(sampler: Sampler) -> World:
    """A few statements that meet in any way, rules with rules included."""
    inventor = sampler.inventor
    theory = sampler.two_rules()[0] if inventor.chance(0.3) else sampler.step()
    if inventor.chance(0.5):
        tries = (sampler.threshold()[0] for _ in range(6))
        theory = next((pair for pair in tries if len(pair) == 2 and deduce(*pair)), theory)
    goal = deduce(*theory[:2]) or sampler.statement()
    for _ in range(inventor.pick((0, 0, 1, 2))):
        end = inventor.pick(list(literals(goal))).predicate
        theory.append(sampler.categorical(end, inventor.noun()))
        goal = deduce(goal, theory[-1]) or goal
    theory += [
        NearMisses(sampler).of(inventor.pick(theory)) for _ in range(inventor.pick((0, 1, 2)))
    ]
    theory += sampler.step() * inventor.chance(0.4)
    inventor.rng.shuffle(theory)
    return World(
        theory, goal if inventor.chance(0.8) else NearMisses(sampler).of(goal), facts_only=False
    )


def _grown(sampler: Sampler, style: str) -> World:
    """A proof grown backward from the goal, among dead ends and other people's facts."""
    inventor, rng = sampler.inventor, sampler.inventor.rng
    subject, *others = (inventor.individual() for _ in "123")
    shapes = {"classes": HORN_SHAPES[:1], "horn": HORN_SHAPES}.get(style)
    general = {"classes": 1, "horn": 0.75}.get(style, 0.35)
    seen: list[Literal] = []
    verbs = [inventor.word("verb") for _ in "12"]

    def fresh() -> Literal:
        predicate = inventor.predicate()
        if style == "classes":
            predicate = inventor.class_of(inventor.word("noun"))
        elif style == "horn":
            verb, name = rng.choice(verbs), rng.choice((subject, *others)).name
            relation = Predicate(f"{verb} {name}", verb, name)
            predicate = relation if inventor.chance(0.35) else inventor.adjective()
        seen.append(
            Literal(subject if style != "horn" or inventor.chance(0.85) else others[0], predicate)
        )
        return seen[-1]

    def stated(rule: Clause) -> Formula:
        first, *rest = conditional(rule) or (rule,)
        if style == "horn" and inventor.chance(0.3) and rest and _is_adjective(first):
            assert isinstance(first, Literal)
            rule = join("if", first._replace(predicate=inventor.those_who(first.predicate)), *rest)
        return closed(about(rule, subject, X)) if inventor.chance(general) else rule

    goal = sampler.literal(subject)
    wanted, theory = [goal], []
    for _ in range(rng.choice((1, 1, 2, 2, 3, 4, 5, 6))):
        target = wanted.pop(rng.choice((-1, -1, 0)))
        rule, needed = sampler.rule_for(target, fresh, shapes)
        if style == "classes":
            needed = [needed[0]._replace(positive=True)]
            rule = join("if", needed[0], target)
        theory.append(stated(rule))
        wanted += needed
    if len(wanted) > 1 and inventor.chance(0.1):
        theory.append(join("and", wanted.pop(), wanted.pop()))
    theory += wanted
    if inventor.chance(0.15):
        place = rng.randrange(len(theory))
        theory[place] = NearMisses(sampler).of(theory[place])
    for _ in range(rng.choice((0, 1, 2, 4, 6, 9))):
        draw, old = rng.random(), rng.choice(theory)
        if draw < 0.35 and style != "classes" and X not in (each.subject for each in literals(old)):
            theory.append(about(old, subject, rng.choice(others)))  # type: ignore[arg-type]
        else:
            pool = iter([*rng.sample(seen, 1), *(fresh() for _ in "123456")])
            end = rng.choice(seen) if draw > 0.8 and style == "horn" else sampler.literal(subject)
            end = goal._replace(positive=not goal.positive) if draw > 0.93 else end
            rule, _ = sampler.rule_for(end, fresh if draw > 0.93 else pool.__next__, shapes)
            theory.append(stated(rule) if not isinstance(rule, Literal) else rule)
    rng.shuffle(theory)
    asked: Clause = goal if inventor.chance(0.55) else negate(goal)
    if inventor.chance(0.12):
        asked = join(
            rng.choice(("and", "or", "xor", "if")), *rng.sample([asked, rng.choice(seen)], 2)
        )
    return World(theory, asked, facts_only=True)


def _is_adjective(clause: Clause) -> bool:
    if not isinstance(clause, Literal):
        return False
    return clause.positive and clause.predicate.verb == "be" and " " not in clause.predicate.rest
