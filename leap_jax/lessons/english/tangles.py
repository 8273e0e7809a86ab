"""Statements that share all their words, so that only their form tells what follows."""

from leap_jax.lessons.english import oracle
from leap_jax.lessons.english.deduction import deduce
from leap_jax.lessons.english.formulas import (
    Clause,
    Entity,
    Formula,
    Literal,
    Predicate,
    X,
    about,
    closed,
    join,
    literals,
)
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.proof import Verdict

# "if or" is a rule with a choice in its result, and "or if" one with a choice in its condition.
_PREMISES = ("", "", "if", "if", "if", "if", "or", "xor", "and", "if or", "and if", "or if")
_CLAIMS = ("", "", "", "if", "if", "if", "or", "or", "and", "and", "xor")

# How often each choice is made, where it arises.
_POSITIVE = 0.7
_GENERAL_PREMISE = 0.45
_GENERAL_CLAIM = 0.15
_POSITIVE_IN_A_COUPLE = 0.65
_FACT_OF_THE_RIGHT_ONE = 0.55
_POSITIVE_FACT = 0.6
_LONG_NAME = 0.6
_TRAIT = 0.3
_POSITIVE_ROLE = 0.85
_RULE_ABOUT_ANYONE = 0.75
_FACT_MISSES = 0.45
_NEAR_FACT = 0.5
_CLAIM_OF_ANOTHER = 0.35


class Tangles:
    def __init__(self, inventor: Inventor) -> None:
        self._inventor, self._rng = inventor, inventor.rng
        self._chance, self._pick = inventor.chance, inventor.pick

    def logic(self, count: int) -> tuple[list[Formula], Formula]:
        """`count` premises and a claim, all made of three or four things said of one subject."""
        inventor, subject = self._inventor, self._inventor.person()
        makers = (inventor.noun, inventor.adjective, inventor.action, inventor.predicate)
        said = [self._pick(makers)() for _ in range(self._pick((3, 3, 4)))]

        def draw(shapes: tuple[str, ...], general: float) -> Formula:
            parts = [
                Literal(subject, each, self._chance(_POSITIVE))
                for each in self._rng.sample(said, 3)
            ]
            clause = _shaped(shape := self._pick(shapes), *parts)
            is_general = "if" in shape and self._chance(general)
            return closed(about(clause, subject, X)) if is_general else clause

        premises = [draw(_PREMISES, _GENERAL_PREMISE) for _ in range(count)]
        # Most claims are left open, so settled ones are sought out.
        for _ in range(self._pick((1, 8))):
            claim = draw(_CLAIMS, _GENERAL_CLAIM)
            if oracle.judge(premises, claim) != Verdict.UNKNOWN:
                break
        return premises, claim

    def couple(self) -> tuple[list[Formula], Formula]:
        """A claim about two subjects, and facts that may be about the wrong one of them."""
        inventor = self._inventor
        subjects = [inventor.individual() for _ in "12"]
        said = [inventor.predicate() for _ in "12"]
        parts = [
            Literal(*pair, self._chance(_POSITIVE_IN_A_COUPLE))
            for pair in zip(subjects, said, strict=True)
        ]
        facts: list[Formula] = [
            Literal(
                subjects[own == self._chance(_FACT_OF_THE_RIGHT_ONE)],
                each,
                self._chance(_POSITIVE_FACT),
            )
            for own, each in enumerate(said)
        ]
        claim = join(self._pick(("and", "and", "and", "or", "or", "if", "xor")), *parts)
        return self._rng.sample(facts, self._pick((1, 2, 2, 2))), claim

    def roles(self) -> tuple[list[Formula], Formula]:
        """A rule about who does what to whom, a fact that may just miss it, and a likely claim."""
        inventor, traits = self._inventor, [self._inventor.adjective() for _ in "123"]
        cast = [
            Entity(f"the {inventor.word('adjective') + ' ' if long else ''}{inventor.word('noun')}")
            for long in (False, False, self._chance(_LONG_NAME))
        ]
        verbs = [inventor.word("verb") for _ in range(self._pick((1, 2, 2)))]

        def does(subject: Entity, verb: str, other: Entity) -> Literal:
            return Literal(subject, Predicate(f"{verb} {other.name}", verb, other.name))

        def literal(*subjects: Entity) -> Literal:
            subject = self._pick(subjects)
            if self._chance(_TRAIT):
                return Literal(subject, self._pick(traits), self._chance(_POSITIVE_ROLE))
            done = does(subject, self._pick(verbs), self._pick(cast))
            return done._replace(positive=self._chance(_POSITIVE_ROLE))

        anyone = [X] * 5 * self._chance(_RULE_ABOUT_ANYONE)
        conditions = [literal(*anyone or cast), literal(*anyone, *cast)][: self._pick((1, 2))]
        rule = closed(join("if", join("and", *conditions), literal(*anyone, *cast)))
        met = self._pick(conditions)
        fact = met._replace(subject=self._pick(cast)) if met.subject == X else met
        claim = deduce(rule, fact) or literal(*cast)
        if self._chance(_FACT_MISSES):
            named = next((each for each in cast if each.name == fact.predicate.rest), None)
            swapped = named and does(named, fact.predicate.verb, fact.subject)
            near = swapped or fact._replace(subject=self._pick(cast))
            fact = near if self._chance(_NEAR_FACT) else literal(fact.subject)
        elif self._chance(_CLAIM_OF_ANOTHER) and isinstance(claim, Clause):
            claim = about(claim, self._pick(list(literals(claim))).subject, self._pick(cast))
        return self._rng.sample([rule, fact], 2), claim


def _shaped(shape: str, first: Literal, second: Literal, third: Literal) -> Clause:
    outer, _, inner = shape.partition(" ")
    if not inner:
        return join(outer, first, second) if outer else first
    if outer == "if":
        return join("if", first, join(inner, second, third))
    return join("if", join(outer, first, second), third)
