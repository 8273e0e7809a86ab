"""Whole theories, with every step that leads to their goal."""

import collections
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from leap_jax.lessons._mix import Mix, weighted
from leap_jax.lessons.english._shapes import CLASS_SHAPES, HORN_SHAPES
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
from leap_jax.lessons.english.near_misses import NearMisses
from leap_jax.lessons.english.sampling import Sampler

_MOST_DERIVED = 70
_STYLES = {"small": 40, "classes": 8, "horn": 16, "mixed": 36}
_GENERAL_RULES = {"classes": 1, "horn": 0.75, "mixed": 0.35}  # the share that is about everyone
_DISTRACTORS = Mix(other_subject=35, dead_end=45, back_to_seen=13, against_goal=7)

# How often each choice is made, where it arises.
_TWO_RULES = 0.3
_THRESHOLD = 0.5
_UNRELATED_STEP = 0.4
_GOAL_AS_DEDUCED = 0.8
_HORN_RELATION = 0.35
_HORN_OWN_SUBJECT = 0.85
_HORN_THOSE_WHO = 0.3
_FACTS_JOINED = 0.1
_BROKEN_LINK = 0.15
_GOAL_AS_PROVED = 0.55
_COMPOUND_GOAL = 0.12


class Derivation(NamedTuple):
    first: Formula
    second: Formula
    conclusion: Formula


def topics(formula: Formula) -> set[str]:
    """The keys of what `formula` speaks of. Two statements can meet only if they share one."""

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
    """A theory from `sampler` and a goal, which it may prove, refute or leave open."""
    style = weighted(sampler.inventor.rng, _STYLES)
    return _small(sampler) if style == "small" else _grown(sampler, style)


def _small(sampler: Sampler) -> World:
    """A few statements that meet in any way, rules with rules included."""
    inventor = sampler.inventor
    theory = sampler.two_rules()[0] if inventor.chance(_TWO_RULES) else sampler.step()
    if inventor.chance(_THRESHOLD):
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
    theory += sampler.step() * inventor.chance(_UNRELATED_STEP)
    inventor.rng.shuffle(theory)
    return World(
        theory,
        goal if inventor.chance(_GOAL_AS_DEDUCED) else NearMisses(sampler).of(goal),
        facts_only=False,
    )


def _grown(sampler: Sampler, style: str) -> World:
    """A proof grown backward from the goal, among dead ends and other people's facts."""
    inventor, rng = sampler.inventor, sampler.inventor.rng
    subject, *others = (inventor.individual() for _ in "123")
    shapes = {"classes": CLASS_SHAPES, "horn": HORN_SHAPES}.get(style)
    seen: list[Literal] = []
    verbs = [inventor.word("verb") for _ in "12"]

    def fresh() -> Literal:
        predicate = inventor.predicate()
        if style == "classes":
            predicate = inventor.class_of(inventor.word("noun"))
        elif style == "horn":
            verb, name = rng.choice(verbs), rng.choice((subject, *others)).name
            relation = Predicate(f"{verb} {name}", verb, name)
            predicate = relation if inventor.chance(_HORN_RELATION) else inventor.adjective()
        seen.append(
            Literal(
                subject if style != "horn" or inventor.chance(_HORN_OWN_SUBJECT) else others[0],
                predicate,
            )
        )
        return seen[-1]

    def stated(rule: Clause) -> Formula:
        first, *rest = conditional(rule) or (rule,)
        if style == "horn" and inventor.chance(_HORN_THOSE_WHO) and rest and _is_adjective(first):
            assert isinstance(first, Literal)
            rule = join("if", first._replace(predicate=inventor.those_who(first.predicate)), *rest)
        return closed(about(rule, subject, X)) if inventor.chance(_GENERAL_RULES[style]) else rule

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
    if len(wanted) > 1 and inventor.chance(_FACTS_JOINED):
        theory.append(join("and", wanted.pop(), wanted.pop()))
    theory += wanted
    if inventor.chance(_BROKEN_LINK):
        place = rng.randrange(len(theory))
        theory[place] = NearMisses(sampler).of(theory[place])
    for _ in range(rng.choice((0, 1, 2, 4, 6, 9))):
        kind, old = _DISTRACTORS.draw(rng), rng.choice(theory)
        is_particular = X not in (each.subject for each in literals(old))
        if kind.other_subject and style != "classes" and is_particular:
            theory.append(about(old, subject, rng.choice(others)))  # type: ignore[arg-type]
        else:
            pool = iter([*rng.sample(seen, 1), *(fresh() for _ in "123456")])
            returns = style == "horn" and (kind.back_to_seen or kind.against_goal)
            end = rng.choice(seen) if returns else sampler.literal(subject)
            end = goal._replace(positive=not goal.positive) if kind.against_goal else end
            rule, _ = sampler.rule_for(end, fresh if kind.against_goal else pool.__next__, shapes)
            theory.append(stated(rule) if not isinstance(rule, Literal) else rule)
    rng.shuffle(theory)
    asked: Clause = goal if inventor.chance(_GOAL_AS_PROVED) else negate(goal)
    if inventor.chance(_COMPOUND_GOAL):
        asked = join(
            rng.choice(("and", "or", "xor", "if")), *rng.sample([asked, rng.choice(seen)], 2)
        )
    return World(theory, asked, facts_only=True)


def _is_adjective(clause: Clause) -> bool:
    if not isinstance(clause, Literal):
        return False
    return clause.positive and clause.predicate.verb == "be" and " " not in clause.predicate.rest
