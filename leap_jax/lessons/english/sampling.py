"""Draws single statements of every kind."""

from leap_jax.lessons._mix import weighted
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

# How often each choice is made, where it arises.
_NARROWER_FIRST = 0.7
_WITHIN_A_CLASS = 0.09
_NAMED_SUBJECT = 0.95
_FIT_FOR_PASSIVE = 0.16
_STRONG_VERB = 0.4
_POSITIVE_DEED = 0.85
_THERE_IS = 0.04
_ATTRIBUTED = 0.08
_CLASS_AS_CLAIM = 0.6
_SEVERAL_SUBJECTS = 0.3
_CLASS_FIRST = 0.4
_LIST_OF_CLASSES = 0.2
_POSITIVE_LIST = 0.7
_PLACE_FOR_AMOUNT = 0.65
_POSITIVE_WITHIN_A_CLASS = 0.92
_BARE_CHOICE = 0.3
_CHOICE_OF_A_CLASS = 0.6
_MOOD_WITHOUT_CONDITION = 0.2
_RULE_ON_TRAITS = 0.55
_TRAIT_AS_RESULT = 0.6
_DOUBT = 0.3
_ATTITUDE_FOR_SAY = 0.75


class Sampler(Inferences):
    def narrower_and_wider(self, formula: Formula) -> tuple[Formula, Formula]:
        """Twice the formula, with predicates in one place that bear on each other."""
        old = self._pick(list(literals(formula)))
        first, second = (
            replaced(formula, old, old._replace(predicate=each)) for each in self.inventor.related()
        )
        return (first, second) if self._chance(_NARROWER_FIRST) else (second, first)

    def statement(self) -> Formula:
        """One statement, of a kind that is drawn by the weights here."""
        kinds = {
            self._fact: 140,
            self._about_a_class: 300,
            self._several_facts: 70,
            self._about_everyone: 10,
            self._about_a_place_or_amount: 30,
            self.requirement: 50,
            self._about_traits: 80,
            self._in_one_mood: 35,
            self._rule: 285,
        }
        make = weighted(self.inventor.rng, kinds)
        return self._within_a_class() if self._chance(_WITHIN_A_CLASS) else make()

    def _fact(self) -> Formula:
        inventor = self.inventor
        fact = self.literal(inventor.any_subject() if self._chance(_NAMED_SUBJECT) else SOMEONE)
        if self._chance(_FIT_FOR_PASSIVE):
            verb, thing = inventor.word("verb"), f"the {inventor.compound()}"
            verb = self._pick(inventor.book.strong_verbs) if self._chance(_STRONG_VERB) else verb
            mood = self._pick(("", "past", "past"))
            done = in_mood(Predicate(f"{verb} {thing}", verb, thing), mood)
            return Literal(inventor.individual(), done, self._chance(_POSITIVE_DEED))
        if self._chance(_THERE_IS):
            return Literal(Entity("there"), inventor.class_of(inventor.word("noun")), fact.positive)
        return self.attributed(fact) if self._chance(_ATTRIBUTED) else fact

    def _about_a_class(self) -> Formula:
        inventor, noun = self.inventor, self.inventor.noun()
        return self.categorical(
            noun, inventor.noun() if self._chance(_CLASS_AS_CLAIM) else inventor.predicate()
        )

    def _several_facts(self) -> Formula:
        """One thing said of several subjects, or several things of one."""
        inventor = self.inventor
        first = self.literal(subject := inventor.individual())
        if self._chance(_SEVERAL_SUBJECTS):
            count = self._pick((1, 1, 1, 2))
            alike = [first._replace(subject=inventor.individual()) for _ in range(count)]
            connective = self._pick(("and", "and", "or", "xor" if count == 1 else "or"))
            return join(connective, first, *alike)
        if self._chance(_CLASS_FIRST):
            first = Literal(subject, inventor.noun())
        more = [self.literal(subject) for _ in range(self._pick((1, 1, 1, 2)))]
        if self._chance(_LIST_OF_CLASSES):
            positive = self._chance(_POSITIVE_LIST)
            nouns = (inventor.class_of(inventor.compound()) for _ in range(self._pick((3, 4))))
            first, *more = (Literal(subject, noun, positive) for noun in nouns)
        return join("and", first, *more)

    def _about_everyone(self) -> Formula:
        return Every(self.literal(X))

    def _about_a_place_or_amount(self) -> Formula:
        condition = (
            self.inventor.place()
            if self._chance(_PLACE_FOR_AMOUNT)
            else self.inventor.quantities()[1]
        )
        return closed(join("if", Literal(X, condition), self.literal(X)))

    def _rule(self) -> Formula:
        return self.inference()[0]

    def _within_a_class(self) -> Formula:
        """The matter of "any bird that sings or dances is either young or bold"."""

        def clause(*connectives: str) -> Clause:
            parts = [
                Literal(X, self.inventor.predicate(), self._chance(_POSITIVE_WITHIN_A_CLASS))
                for _ in "12"
            ]
            return join(joint, *parts) if (joint := self._pick(connectives)) else parts[0]

        noun = Literal(X, self.inventor.class_of(self.inventor.compound()))
        if self._chance(_BARE_CHOICE):
            choice = clause("or", "or", "xor")
            return Every(join("if", noun, choice) if self._chance(_CHOICE_OF_A_CLASS) else choice)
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
        bare = about_whom != X and self._chance(_MOOD_WITHOUT_CONDITION)
        return clause if bare else closed(join("if", self.literal(about_whom), clause))

    def _about_traits(self) -> Formula:
        """The matter of "red, cold things are round", and of "is not tall and thin"."""
        inventor, subject = self.inventor, self.inventor.individual()
        if self._chance(_RULE_ON_TRAITS):
            first, second, result = (Literal(X, inventor.adjective()) for _ in "123")
            return closed(
                join(
                    "if",
                    join("and", first, second),
                    result if self._chance(_TRAIT_AS_RESULT) else self.literal(X),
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
        if self._chance(_DOUBT):
            rest = f"{self._pick(_DOUBTS)} {rest}"
            return Literal(Entity("it"), Predicate(rest, "be", rest))
        verb = inventor.special(WordClass.ATTITUDE) if self._chance(_ATTITUDE_FOR_SAY) else "say"
        said = in_mood(Predicate(f"{verb} {rest}", verb, rest), self._pick(("", "", "past")))
        return Literal(inventor.person(), said)
