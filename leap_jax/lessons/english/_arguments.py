"""Premises and a claim as formulas, for the oracle to judge."""

from collections.abc import Sequence

from leap_jax.lessons._mix import Mix
from leap_jax.lessons.english import oracle
from leap_jax.lessons.english._material import Material
from leap_jax.lessons.english.deduction import deduce
from leap_jax.lessons.english.formulas import (
    Formula,
    Literal,
    Some,
    X,
    conditional,
    denial,
    join,
    literals,
)
from leap_jax.proof import Verdict

Argument = tuple[list[Formula], Formula]

_ARGUMENTS = Mix(step=50, goal_check=18, syllogism=17, two_rules=6.5, rule=1.5, compound_goal=7)
_CROSSED_PREMISES = Mix(siblings=60, two_rules=40)
_CHANGES = Mix(recombined=6, spoiled_premise=16, near_miss=17, denied=6, guessed=7, none=48)
_GOAL_CHECKS = Mix(
    related_backward=14, related=22, guessed=20, unrelated=3, same_statement=11, same_fact=30
)

# How often each choice is made, where it arises.
_THRESHOLD = 0.126
_TANGLED_LOGIC = 0.14
_TANGLED_SUBJECTS = 0.15
_CROSSED_CLAIM = 0.1
_SYLLOGISM_WORDED_FREELY = 0.15
_WORDED_FREELY = 0.03
_OVERSTATED_SYLLOGISM = 0.05
_SPARE_PREMISE = 0.025
_OVERSTATED_CLAIM = 0.2
_RECOMBINED_GUESS = 0.25
_REWORDED_GOAL = 0.35
_POSITIVE_RELATED_FACT = 0.75
_RELATED_CLASSES = 0.25
_NOUN_AS_GOAL = 0.15
_PART_KNOWN_AS_STATED = 0.7
_PART_KNOWN = 0.8
_GUESS_FROM_A_RESULT = 0.4
_GUESS_OF_ANY_SUBJECT = 0.35
_POSITIVE_GUESS = 0.6


class Arguments:
    def __init__(self, material: Material) -> None:
        self._material, self._sampler, self._misses = material, material.sampler, material.misses
        self._inventor = inventor = material.inventor
        self._rng, self._chance, self._pick = inventor.rng, inventor.chance, inventor.pick

    def draw(self) -> tuple[list[Formula], Formula, bool]:
        """Premises, a claim that may or may not follow, and whether to word them freely."""
        sampler, tangles, number = self._sampler, self._material.tangles, self._rng.random()
        if self._chance(_THRESHOLD):
            return *sampler.threshold(), False
        if self._chance(_TANGLED_LOGIC):
            return *tangles.logic(self._pick((1, 1, 2, 2, 2, 2, 3))), False
        if self._chance(_TANGLED_SUBJECTS):
            return *self._pick((tangles.couple,) * 3 + (tangles.roles,) * 2)(), False
        if self._chance(_CROSSED_CLAIM):
            siblings = _CROSSED_PREMISES.at(number).siblings
            premises = self._misses.siblings() if siblings else self._material.pair_of_rules()
            return premises, self._misses.crossed(premises), False
        kind = _ARGUMENTS.at(number)
        if kind.syllogism:
            return *self._syllogism(), self._chance(_SYLLOGISM_WORDED_FREELY)
        if kind.step:
            premises = sampler.step()
            claim = deduce(*premises) or self._guess(premises)
        elif kind.goal_check:
            premises, claim = self._goal_check()
        elif kind.two_rules:
            premises, claim = sampler.two_rules()
        elif kind.rule:
            rule, needed, claim = sampler.inference()
            premises = self._rng.sample([rule, *needed[:2]], len(needed[:2]) + 1)
        else:
            premises, claim = self._compound_goal()
        return *self._changed(premises, claim), self._chance(_WORDED_FREELY)

    def _syllogism(self) -> Argument:
        # Most forms are invalid, so valid ones are sought out.
        for _ in range(self._pick((1, 1, 6, 6))):
            premises, claim = self._sampler.syllogism()
            if oracle.judge(premises, claim) != Verdict.UNKNOWN:
                break
        if self._chance(_OVERSTATED_SYLLOGISM):
            claim = self._misses.overstated(claim) or claim
        return premises, claim

    def _changed(self, premises: list[Formula], claim: Formula) -> Argument:
        """About half of the time, a near miss of the argument."""
        if len(premises) == 2 and self._chance(_SPARE_PREMISE):
            premises.insert(self._rng.randrange(3), self._misses.of(self._pick(premises)))
        change = _CHANGES.draw(self._rng)
        if self._chance(_OVERSTATED_CLAIM) and (wider := self._misses.overstated(claim)):
            claim = wider
        elif change.recombined:
            claim = self._misses.recombined(claim, premises)
        elif change.spoiled_premise:
            premises = self._material.spoiled(premises, 1)
        elif change.near_miss:
            claim = self._misses.of(claim)
        elif change.denied:
            claim = denial(claim) or claim
        elif change.guessed and len(premises) > 1:
            claim = self._guess(premises)
        return premises, claim

    def _goal_check(self) -> Argument:
        """One statement against a goal."""
        sampler, kind = self._sampler, _GOAL_CHECKS.draw(self._rng)
        if kind.related or kind.related_backward:
            return self._related(backward=kind.related_backward)
        statement = (
            sampler.literal(self._inventor.any_subject()) if kind.same_fact else sampler.statement()
        )
        if kind.guessed:
            guess = self._guess([statement])
            if self._chance(_RECOMBINED_GUESS):
                guess = self._misses.recombined(guess, [statement])
            return [statement], guess
        if kind.unrelated:
            return [statement], sampler.statement()
        return [statement], sampler.reworded(statement) if self._chance(
            _REWORDED_GOAL
        ) else statement

    def _related(self, *, backward: bool) -> Argument:
        """Two statements that differ in predicates which bear on each other."""
        inventor, subject = self._inventor, self._inventor.individual()
        first, second = (
            Literal(subject, each, self._chance(_POSITIVE_RELATED_FACT))
            for each in inventor.related()
        )
        if not self._chance(_RELATED_CLASSES):
            return ([second], first) if backward else ([first], second)
        other, direction = inventor.predicate(), self._pick((1, -1))
        premise, claim = (
            self._sampler.categorical(*(each.predicate, other)[::direction])
            for each in (first, second)
        )
        return [premise], claim

    def _compound_goal(self) -> Argument:
        inventor, subject = self._inventor, self._inventor.individual()
        parts = [self._sampler.literal(subject) for _ in range(self._pick((2, 2, 2, 3)))]
        if self._chance(_NOUN_AS_GOAL):
            head = inventor.class_of(inventor.word("noun"))
            noun = inventor.narrower_noun(head, inventor.adjective())
            return [Literal(subject, *part) for part in noun.parts], Literal(subject, noun)
        connective = self._pick(("and", "and", "or", "or", "xor", "if"))
        goal = (
            join(connective, *parts)
            if len(parts) == 2
            else join(connective, parts[0], join(self._pick(("and", "or")), *parts[1:]))
        )
        known = [
            part._replace(positive=part.positive == self._chance(_PART_KNOWN_AS_STATED))
            for part in parts
            if self._chance(_PART_KNOWN)
        ]
        self._rng.shuffle(known)
        return [*known] or [parts[0]], goal

    def _guess(self, premises: Sequence[Formula]) -> Formula:
        """One of the premises' own literals, said of one of their subjects."""
        found = [each for premise in premises for each in literals(premise)]
        subjects = [each.subject for each in found if each.subject != X]
        rules = [sides[1] for premise in premises if (sides := conditional(premise))]
        literal = self._pick(
            list(literals(self._pick(rules)))
            if rules and self._chance(_GUESS_FROM_A_RESULT)
            else found
        )
        if literal.subject == X and not subjects and isinstance(premises[0], Some):
            return self._sampler.categorical(premises[0].noun, literal.predicate)
        if literal.subject == X or self._chance(_GUESS_OF_ANY_SUBJECT):
            subject = self._pick(subjects or [self._inventor.individual()])
            literal = literal._replace(subject=subject)
        return literal._replace(positive=self._chance(_POSITIVE_GUESS))
