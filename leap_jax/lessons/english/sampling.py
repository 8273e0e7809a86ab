"""Draws single statements of every kind."""

from leap_jax.lessons.english.formulas import (
    SOMEONE,
    Clause,
    Entity,
    Every,
    Formula,
    Literal,
    Predicate,
    X,
    closed,
    in_mood,
    join,
    literals,
    replaced,
)
from leap_jax.lessons.english.inferences import HORN_SHAPES as HORN_SHAPES  # its former home
from leap_jax.lessons.english.inferences import Inferences
from leap_jax.reading.word_codes import WordClass

_DOUBTS = ("possible", "likely", "said", "rumored", "unclear", "believed")


class Sampler(Inferences):
    def narrower_and_wider(self, formula: Formula) -> tuple[Formula, Formula]:
        """Twice the formula, with predicates in one place that bear on each other."""
        old = self._pick(list(literals(formula)))
        first, second = (
            replaced(formula, old, old._replace(predicate=each)) for each in self.inventor.related()
        )
        return (first, second) if self._chance(0.7) else (second, first)

    def statement(self) -> Formula:
        inventor, draw = self.inventor, self.inventor.rng.random()
        if self._chance(0.09):
            return self._within_a_class()
        if draw < 0.14:
            fact = self.literal(inventor.any_subject() if self._chance(0.95) else SOMEONE)
            if self._chance(0.16):
                verb, thing = inventor.word("verb"), f"the {inventor.compound()}"
                verb = self._pick(inventor.book.strong_verbs) if self._chance(0.4) else verb
                done = in_mood(
                    Predicate(f"{verb} {thing}", verb, thing), self._pick(("", "past", "past"))
                )
                return Literal(inventor.individual(), done, self._chance(0.85))
            if self._chance(0.04):
                return fact._replace(
                    subject=Entity("there"), predicate=inventor.class_of(inventor.word("noun"))
                )
            return self.attributed(fact) if self._chance(0.08) else fact
        if draw < 0.44:
            return self.categorical(
                inventor.noun(), inventor.noun() if self._chance(0.6) else inventor.predicate()
            )
        if draw < 0.51:
            first = self.literal(subject := inventor.individual())
            if self._chance(0.3):
                alike = [
                    first._replace(subject=inventor.individual())
                    for _ in range(self._pick((1, 1, 1, 2)))
                ]
                return join(
                    self._pick(("and", "and", "or", "xor" if len(alike) == 1 else "or")),
                    first,
                    *alike,
                )
            if self._chance(0.4):
                first = Literal(subject, inventor.noun())
            more = [self.literal(subject) for _ in range(self._pick((1, 1, 1, 2)))]
            if self._chance(0.2):  # a list of classes
                positive = self._chance(0.7)
                nouns = (inventor.class_of(inventor.compound()) for _ in range(self._pick((3, 4))))
                first, *more = (Literal(subject, noun, positive) for noun in nouns)
            return join("and", first, *more)
        if draw < 0.52:
            return Every(self.literal(X))
        if draw < 0.55:
            condition = inventor.place() if self._chance(0.65) else inventor.quantities()[1]
            return closed(join("if", Literal(X, condition), self.literal(X)))
        if draw < 0.6:
            return self.requirement()
        if draw < 0.68:
            return self._about_traits()
        return self._in_one_mood() if draw < 0.715 else self.inference()[0]

    def _within_a_class(self) -> Formula:
        """The matter of "any bird that sings or dances is either young or bold"."""

        def clause(*connectives: str) -> Clause:
            parts = [Literal(X, self.inventor.predicate(), self._chance(0.92)) for _ in "12"]
            return join(joint, *parts) if (joint := self._pick(connectives)) else parts[0]

        noun = Literal(X, self.inventor.class_of(self.inventor.compound()))
        if self._chance(0.3):
            choice = clause("or", "or", "xor")
            return Every(join("if", noun, choice) if self._chance(0.6) else choice)
        condition = join("and", noun, clause("", "or", "or", "or", "and", "xor"))
        return closed(join("if", condition, clause("", "", "or", "and", "xor")))

    def _in_one_mood(self) -> Formula:
        """The matter of "can either row or sail"."""
        subject = self.inventor.individual()
        mood, about_whom = (
            self._pick(("can", "can", "can", "may", "must")),
            self._pick((subject, subject, X)),
        )
        parts = (Literal(about_whom, in_mood(self.inventor.action(), mood)) for _ in "12")
        clause = join(self._pick(("xor", "xor", "or", "and")), *parts)
        bare = about_whom != X and self._chance(0.2)
        return clause if bare else closed(join("if", self.literal(about_whom), clause))

    def _about_traits(self) -> Formula:
        """The matter of "red, cold things are round", and of "is not tall and thin"."""
        inventor, subject = self.inventor, self.inventor.individual()
        if self._chance(0.55):
            first, second, result = (Literal(X, inventor.adjective()) for _ in "123")
            return closed(
                join(
                    "if",
                    join("and", first, second),
                    result if self._chance(0.6) else self.literal(X),
                )
            )
        make = self._pick((inventor.adjective, inventor.noun, inventor.action))
        return join(
            self._pick(("or", "or", "and")), *(Literal(subject, make(), False) for _ in "12")
        )

    def requirement(self) -> Formula:
        """Who may do a thing is or has something: the matter of "only", "must" and "without"."""
        inventor = self.inventor
        action = in_mood(inventor.action(), self._pick(("", "", "can", "can", "may")))
        owned = inventor.noun_phrase()
        needs = self._pick(
            (inventor.noun(), Predicate(f"have {owned}", "have", owned), inventor.predicate())
        )
        return Every(join("if", Literal(X, action), Literal(X, needs)))

    def attributed(self, fact: Literal) -> Literal:
        """The fact as a belief, a report or a possibility, which asserts nothing of it."""
        inventor = self.inventor
        rest = f"that {inventor.grammar.plain(fact)}"
        if self._chance(0.3):
            rest = f"{self._pick(_DOUBTS)} {rest}"
            return Literal(Entity("it"), Predicate(rest, "be", rest))
        verb = inventor.special(WordClass.ATTITUDE) if self._chance(0.75) else "say"
        said = in_mood(Predicate(f"{verb} {rest}", verb, rest), self._pick(("", "", "past")))
        return Literal(inventor.person(), said)
