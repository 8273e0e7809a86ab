"""More lessons for the reader, made by moving real clauses between labelled sentences."""

import random
import re
from collections.abc import Iterable
from typing import NamedTuple

from leap_jax.reading import _notation
from leap_jax.reading._forms import negate
from leap_jax.reading._notation import PLAIN, VARIABLE, Compound, Formula, join
from leap_jax.reading.inflection import indefinite_article

Lesson = tuple[str, str]  # a sentence and its reading
NAMES = """Ada Ben Chloe Dev Elena Farid Grace Hugo Imani Jonas Keiko Liam Mara Nils Olga Pedro
    Rosa Sami Tess Umar Vera Wren Yara Zoe""".split()
_RULE_FRAMES = (
    "If {c}, {r}.",
    "If {c}, then {r}.",
    "If {c} then {r}.",
    "{r} if {c}.",
    "{r} if {c}.",
    "When {c}, {r}.",
    "{r} as long as {c}.",
    "{r}, provided that {c}.",
)
_GENERAL_FRAMES = (
    "Anyone who {c} {r}.",
    "Everyone who {c} {r}.",
    "Whoever {c} {r}.",
    "Anything that {c} {r}.",
    "If someone {c}, then that person {r}.",
    "If something {c}, then it {r}.",
    "If a person {c}, that person {r}.",
    "If X {c}, then X {r}.",
)
_SUBJECT = re.compile(r"(you|we|they|the|your|it|there|an?|our|their|this)\b")
_THIRD_PERSON = re.compile(r"X (is|has|was|can|must|may|will|does|\w+[^s]s) ")
_JOINED = re.compile(r"\b(and|or|if|when|unless|but|because|only|they|them|their|it|its)\b|[,;:]")


class _Slot(NamedTuple):
    sentence: str
    statements: list[Formula]
    clause: str  # stands once in the sentence and once in the reading
    is_condition: bool


class Recombiner:
    def __init__(self, lessons: Iterable[Lesson]) -> None:
        self._slots: list[_Slot] = []
        self._conditions: list[str] = []
        self._results: list[str] = []
        self._predicates: list[str] = []
        self._kinds: list[str] = []
        for sentence, reading in lessons:
            statements = [] if reading == PLAIN else _notation.parse(reading)
            for rule in statements:
                if isinstance(rule, Compound) and rule.operator == "if":
                    self._collect(sentence, statements, rule)
        self._of_you = [c for c in self._conditions if c.startswith("you ")]

    def _collect(self, sentence: str, statements: list[Formula], rule: Compound) -> None:
        everything = [clause for each in statements for clause in _notation.clauses(each)]
        for side, pool in zip(rule.parts, (self._conditions, self._results), strict=True):
            for clause in _notation.clauses(side):
                if len(clause.split()) > 24:
                    continue
                if len(VARIABLE.findall(clause)) == 1 and not _JOINED.search(clause):
                    if kind := re.fullmatch(r"X is an? (\w+(?: \w+)?)", clause):
                        self._kinds.append(kind[1])
                    if _THIRD_PERSON.match(clause):
                        self._predicates.append(clause[2:])
                if VARIABLE.search(clause) or not _SUBJECT.match(clause):
                    continue
                if not re.search(r"\b(it|its|they|them|their|if|when|unless)\b", clause):
                    pool.append(clause)
                if _stands_alone(clause, sentence, everything):
                    self._slots.append(_Slot(sentence, statements, clause, side is rule.parts[0]))

    def make(self, rng: random.Random) -> Lesson:
        makers = {
            self._swap: 6,
            self._rule: 5,
            self._general_rule: 5,
            self._fact: 7,
            self._alternatives: 2,
        }
        sentence, reading = rng.choices(list(makers), list(makers.values()))[0](rng)
        return sentence[0].upper() + sentence[1:], reading

    def _swap(self, rng: random.Random) -> Lesson:
        slot = rng.choice(self._slots)
        clause = rng.choice(self._conditions if slot.is_condition else self._results)
        at = slot.sentence.lower().index(slot.clause.lower())
        statements = [
            _notation.map_clauses(lambda old: clause if old == slot.clause else old, statement)
            for statement in slot.statements
        ]
        sentence = slot.sentence[:at] + clause + slot.sentence[at + len(slot.clause) :]
        return sentence, _notation.write_all(statements)

    def _rule(self, rng: random.Random) -> Lesson:
        """Often with many conditions, as a bulleted list gives them."""
        count, operator = rng.choice((1, 2, 2, 2, 3, 3, 4, 5)), rng.choice(("and", "or"))
        shares_subject = rng.random() < 0.5
        parts = rng.sample(self._of_you if shares_subject else self._conditions, count)
        said = [parts[0], *(part[4 * shares_subject :] for part in parts[1:])]
        result = rng.choice(self._results)
        sentence = rng.choice(_RULE_FRAMES).format(c=_listed(said, operator, rng), r=result)
        return sentence, _notation.write(Compound("if", (join(operator, [*parts]), result)))

    def _general_rule(self, rng: random.Random) -> Lesson:
        count, operator = rng.choice((1, 1, 2, 2, 3)), rng.choice(("and", "and", "or"))
        *parts, result = rng.sample(self._predicates, count + 1)
        condition = join(operator, [f"X {part}" for part in parts])
        frame = rng.choice(_GENERAL_FRAMES)
        if rng.random() < 0.25 and (kind := rng.choice(self._kinds)) != "person":
            article = indefinite_article(kind)
            opening = rng.choice(("Every", "Any", "Each", article.title()))
            frame = f"{opening} {kind} {rng.choice(('who', 'that'))} {{c}} {{r}}."
            rest = (
                condition.parts
                if isinstance(condition, Compound) and operator == "and"
                else [condition]
            )
            condition = join("and", [f"X is {article} {kind}", *rest])
        sentence = frame.format(c=_listed(parts, operator, rng), r=result)
        return sentence, _notation.write(Compound("if", (condition, f"X {result}")))

    def _alternatives(self, rng: random.Random) -> Lesson:
        name, predicates = rng.choice(NAMES), rng.sample(self._predicates, 2)
        first, second = (f"{name} {predicate}" for predicate in predicates)
        frames = (
            f"{name} either {predicates[0]} or {predicates[1]}",
            f"Either {first} or {second}",
        )
        sentence, reading, denial = rng.choice(frames), f"[{first}] or [{second}]", negate(second)
        if rng.random() < 0.5 and not denial.startswith("it is not the case"):
            ending = rng.choice((", but not both.", " (but not both)."))
            return sentence + ending, f"{reading} ; if [{first}] then [{denial}]"
        return sentence + rng.choice((".", ".", ", or both.", " (or both).")), reading

    def _fact(self, rng: random.Random) -> Lesson:
        if rng.random() < 0.5:
            return f"{rng.choice(NAMES)} {rng.choice(self._predicates)}.", PLAIN
        clause = rng.choice(self._conditions)
        while re.search(r"\b(because|but|an?)\b", clause) and rng.random() < 0.8:
            clause = rng.choice(self._conditions)
        return f"{clause}.", PLAIN


def _stands_alone(clause: str, sentence: str, everything: list[str]) -> bool:
    """Whether the sentence holds the clause verbatim, and no other clause borrows from it."""
    found = re.search(rf"(?<![\w']){re.escape(clause)}(?![\w'])", sentence, re.IGNORECASE)
    if not found or everything.count(clause) > 1 or sentence.lower().count(clause.lower()) > 1:
        return False
    rest = f"{sentence[: found.start()]}|{sentence[found.end() :]}".lower()
    return all(other == clause or other.lower() in rest for other in everything)


def _listed(parts: list[str], operator: str, rng: random.Random) -> str:
    if len(parts) > 2 and rng.random() < 0.4:
        return f"{', '.join(parts[:-1])}{rng.choice(('', ','))} {operator} {parts[-1]}"
    return rng.choice((f" {operator} ", f" {operator} ", f", {operator} ")).join(parts)
