"""What the lessons of several models are made from."""

from typing import NamedTuple

from leap_jax.lessons._mix import Mix
from leap_jax.lessons.english.formulas import (
    Entity,
    Formula,
    Literal,
    about,
    body_of,
    join,
    negate,
    readings,
)
from leap_jax.lessons.english.near_misses import NearMisses
from leap_jax.lessons.english.patterns import pattern_case
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.lessons.english.relations import Case, Relations
from leap_jax.lessons.english.sampling import Sampler
from leap_jax.lessons.english.tangles import Tangles
from leap_jax.lessons.english.writer import Writer

_CASES = Mix(pattern=34, mixed_scales=8, ordering=43, rule=15)

# How often each choice is made, where it arises.
_LEFT_UNRESTATED = 0.02
_OTHER_THEN = 0.3
_FACT_AS_QUESTION = 0.12
_RULE_AS_QUESTION = 0.01
_AS_KNOWLEDGE = 0.01
_UNRELATED_SECOND_RULE = 0.65
_NO_ANTECEDENT = 0.15
_WRONG_GENDER = 0.35
_NEAR_MISS_AS_WRONG_GUESS = 0.6
_SPOILED_PAIR_OF_RULES = 0.6
_SPOILED_BY_NEAR_MISS = 0.93


class Restatement(NamedTuple):
    text: str
    plain: list[str]  # its readings
    whole: bool  # whether it says no more than they do


class Pronoun(NamedTuple):
    passage: str  # a statement, and one with a pronoun
    resolved: str  # the latter with a name; empty if the pronoun fits nobody
    wrong: str


class Material:
    def __init__(self, inventor: Inventor) -> None:
        self.inventor, self._grammar = inventor, inventor.grammar
        self._chance, self._pick = inventor.chance, inventor.pick
        self.sampler, self.writer = Sampler(inventor), Writer(inventor)
        self.misses, self.tangles = NearMisses(self.sampler), Tangles(inventor)
        self.relations = Relations(inventor)

    def case(self) -> Case:
        """An inference that no formula of ours can hold."""
        kind = _CASES.draw(self.inventor.rng)
        if kind.pattern:
            return pattern_case(self.inventor)
        if kind.mixed_scales:
            return self.relations.mixed_case()
        return self.relations.ordering()[0] if kind.ordering else self.relations.rule_case()

    def given(self, formula: Formula) -> str:
        """As the search may hold it: plain, or now and then one that it could not restate."""
        if self._chance(_LEFT_UNRESTATED):
            return self.writer.write(formula)[0]
        text = self._pick(self._grammar.variants(formula))
        if self._chance(_OTHER_THEN):
            return text.replace(", then", self._pick((" then", ",", ",")))
        return text

    def restatement(self, formula: Formula) -> Restatement:
        """The formula as a sentence or a question in free English, and in plain English."""
        if self._chance(_FACT_AS_QUESTION if isinstance(formula, Literal) else _RULE_AS_QUESTION):
            text, core = self.writer.question(formula), self._grammar.plain(formula)
            if text.startswith(("is it", "does it follow")):
                core = text.partition(" that ")[2][:-1]
        else:
            text, core = self.writer.write(formula)
        plain = [self._grammar.plain(reading) for reading in readings(formula)]
        if core in self._grammar.variants(formula):
            plain[-1] = core
        elif isinstance(formula, Literal) and core.endswith(f" by {formula.subject.name}"):
            plain.append(core)  # a rule may be about either party of a passive
        if self._chance(_AS_KNOWLEDGE):
            knower = self.inventor.person().name
            return Restatement(
                f"{knower} {self._pick(('knows', 'knew'))} that {core}", plain, False
            )
        return Restatement(text, plain, True)

    def otherwise(self) -> tuple[str, list[Formula]]:
        """One sentence, and the two rules that it states."""
        condition, result, other = (self.sampler.literal(self.inventor.individual()) for _ in "123")
        rules: list[Formula] = [join("if", condition, result), join("if", negate(condition), other)]
        if self._chance(_UNRELATED_SECOND_RULE):
            rules[1] = join("if", self.sampler.literal(condition.subject), other)
            link = self._pick((", but", ", and", ", while", ", whereas", ";", "; however,"))
            first, second = (self._grammar.plain(rule) for rule in rules)
            text = f"{first}{link} {second}"
            return text.replace(", then", self._pick((", then", ","))), rules
        link = self._pick(("; otherwise,", ", otherwise", "; otherwise", "; if not,", ", else"))
        return f"{self._grammar.plain(rules[0])}{link} {self._grammar.plain(other)}", rules

    def pronoun(self) -> Pronoun:
        """A passage with a pronoun, with the right and a wrong guess at what it says."""
        inventor, sampler, say = self.inventor, self.sampler, self._grammar.plain
        subject, other = inventor.individual(), inventor.individual()

        def statement() -> Formula:
            parts = [sampler.literal(subject) for _ in range(self._pick((1, 1, 1, 2)))]
            return join(self._pick(("and", "or", "or", "if")), *parts) if parts[1:] else parts[0]

        clause, pronoun = body_of(statement()), subject.pronoun
        context, resolved, wrong = say(statement()), say(clause), say(about(clause, subject, other))
        if self._chance(_NO_ANTECEDENT):
            context = self.given(sampler.categorical(inventor.noun(), inventor.predicate()))
            resolved, wrong = "", resolved
        elif inventor.book.is_first_name(subject.name) and self._chance(_WRONG_GENDER):
            pronoun, resolved, wrong = "he" if pronoun == "she" else "she", "", resolved
        elif self._chance(_NEAR_MISS_AS_WRONG_GUESS):
            wrong = say(self.misses.of(clause)) if isinstance(clause, Literal) else wrong
            wrong = say(about(clause, subject, other)) if wrong == resolved else wrong
        passage = f"{context}. {say(about(clause, subject, Entity(pronoun)))}"
        return Pronoun(passage, resolved, wrong)

    def pair_of_rules(self) -> list[Formula]:
        """Two rules, which more often than not just fail to meet."""
        return self.spoiled(self.sampler.two_rules()[0][:2], _SPOILED_PAIR_OF_RULES)

    def spoiled(self, premises: list[Formula], probability: float) -> list[Formula]:
        """The premises, of which with that probability one is changed."""
        if not self._chance(probability):
            return premises
        place = self.inventor.rng.randrange(len(premises))
        other = (
            self.misses.of(premises[place])
            if self._chance(_SPOILED_BY_NEAR_MISS)
            else self.sampler.statement()
        )
        return [*premises[:place], other, *premises[place + 1 :]]
