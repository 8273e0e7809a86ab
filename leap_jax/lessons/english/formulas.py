"""The meanings of generated sentences. Negation stands only on literals."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple


class Measure(NamedTuple):
    verb: str  # "be" goes with any verb
    unit: str
    low: float
    high: float

    @property
    def is_event(self) -> bool:
        """Who did not park there for under $5 may not have parked there at all."""
        return " " in self.verb


@dataclasses.dataclass(frozen=True, slots=True)
class Predicate:
    """What is said of a subject. Two wordings with one `key` mean the same."""

    key: str
    verb: str = dataclasses.field(compare=False)
    rest: str = dataclasses.field(default="", compare=False)
    mood: str = dataclasses.field(default="", compare=False)  # "past", or a modal verb
    noun: tuple[str, str] | None = dataclasses.field(default=None, compare=False)  # and its plural
    # It holds exactly when all of these have these values.
    parts: tuple[tuple["Predicate", bool], ...] = dataclasses.field(default=(), compare=False)
    implies: tuple[tuple["Predicate", bool], ...] = dataclasses.field(default=(), compare=False)
    measure: Measure | None = dataclasses.field(default=None, compare=False)


class Entity(NamedTuple):
    name: str
    pronoun: str = ""
    plural: bool = False
    kind: Predicate | None = None  # "the parcel" is a parcel


X, SOMEONE = Entity("x"), Entity("someone")


class Literal(NamedTuple):
    subject: Entity
    predicate: Predicate
    positive: bool = True


class Compound(NamedTuple):
    connective: str  # and, or, xor, iff or if; the last three take two parts
    parts: tuple["Clause", ...]


Clause = Literal | Compound


@dataclasses.dataclass(frozen=True, slots=True)
class Every:
    body: Clause  # about X


@dataclasses.dataclass(frozen=True, slots=True)
class Some:
    noun: Predicate
    claim: Literal  # about X

    @property
    def body(self) -> Clause:
        """What holds of the witness, X: it is a `noun`, and the `claim` is true of it."""
        return Compound("and", (Literal(X, self.noun), self.claim))


Formula = Clause | Every | Some
_DUAL = {"and": "or", "or": "and"}


def join(connective: str, *parts: Clause) -> Clause:
    """The `parts` joined by `connective`, flattened and without repeats."""
    if connective == "if":
        condition, result = parts
        if isinstance(result, Compound) and result.connective == "if":
            return join("if", join("and", condition, result.parts[0]), result.parts[1])
        return result if condition == negate(result) else Compound("if", parts)
    if connective not in _DUAL:
        return Compound(connective, parts)
    flat = tuple(dict.fromkeys(each for part in parts for each in members(part, connective)))
    return flat[0] if len(flat) == 1 else Compound(connective, flat)


def members(clause: Clause, connective: str) -> tuple[Clause, ...]:
    """The parts of `clause` if `connective` joins them, or else the clause alone."""
    is_joined = isinstance(clause, Compound) and clause.connective == connective
    return clause.parts if is_joined else (clause,)  # type: ignore[union-attr]


def negate(clause: Clause) -> Clause:
    """The negation of `clause`, moved in to its literals."""
    if isinstance(clause, Literal):
        return Literal(clause.subject, clause.predicate, not clause.positive)
    connective, parts = clause
    if connective in _DUAL:
        return Compound(_DUAL[connective], tuple(map(negate, parts)))
    if connective == "if":
        return join("and", parts[0], negate(parts[1]))
    return Compound("iff" if connective == "xor" else "xor", parts)


def denial(formula: Formula) -> Formula | None:
    """The negation of `formula`, or None where none of our sentences can say it."""
    if isinstance(formula, Some):
        return Every(Compound("if", (Literal(X, formula.noun), negate(formula.claim))))
    if not isinstance(formula, Every):
        return negate(formula)
    if terms := class_terms(formula):
        return Some(terms[0], terms[1]._replace(positive=not terms[1].positive))
    return None


def body_of(formula: Formula) -> Clause:
    """`formula` without its quantifier."""
    return formula.body if isinstance(formula, Every | Some) else formula


def conditional(formula: Formula) -> tuple[Clause, ...] | None:
    """The condition and the result of `formula`, or None if it is no "if"."""
    body = body_of(formula)
    return body.parts if isinstance(body, Compound) and body.connective == "if" else None


def class_terms(formula: Formula) -> tuple[Predicate, Literal] | None:
    """The noun and the claim, if `formula` is "every NOUN CLAIM"."""
    if isinstance(formula, Every) and (sides := conditional(formula)):
        noun, claim = sides
        simple = isinstance(noun, Literal) and isinstance(claim, Literal)
        if simple and noun.subject == claim.subject == X and noun.positive and noun.predicate.noun:  # type: ignore[union-attr]
            return noun.predicate, claim  # type: ignore[union-attr, return-value]
    return None


def literals(formula: Formula) -> Iterator[Literal]:
    """Each literal of `formula`, from left to right."""
    body = body_of(formula)
    if isinstance(body, Literal):
        yield body
    else:
        for part in body.parts:
            yield from literals(part)


def rewrite(clause: Clause, change: Callable[[Literal], Clause]) -> Clause:
    """`clause` with what `change` makes of each literal."""
    if isinstance(clause, Literal):
        return change(clause)
    return join(clause.connective, *(rewrite(part, change) for part in clause.parts))


def about(clause: Clause, old: Entity, new: Entity) -> Clause:
    """`clause` with the subject `new` in place of `old`."""
    return rewrite(clause, lambda each: each._replace(subject=new) if each.subject == old else each)


def closed(clause: Clause) -> Formula:
    """Universal if it mentions X. A noun with a relative clause becomes two conditions."""
    if all(each.subject != X for each in literals(clause)):
        return clause

    def conditions(literal: Literal) -> Clause:
        subject, predicate, positive = literal
        is_relative = subject == X and positive and predicate.parts and " that " in predicate.rest
        return spelled_out(literal) if is_relative else literal

    if sides := conditional(clause):
        return Every(join("if", rewrite(sides[0], conditions), sides[1]))
    return Every(clause)


def replaced(formula: Formula, old: Literal, new: Literal) -> Formula:
    """`formula` with the literal `new` in place of `old`. The noun of "some" stays a noun."""
    if not isinstance(formula, Some):
        return closed(rewrite(body_of(formula), lambda each: new if each == old else each))
    if old == formula.claim:
        return Some(formula.noun, new)
    return Some(new.predicate, formula.claim) if new.predicate.noun else formula


def spelled_out(literal: Literal) -> Clause:
    """A `literal` whose predicate has parts, as a clause of those parts."""
    whole = join("and", *(Literal(literal.subject, *part) for part in literal.predicate.parts))
    return whole if literal.positive else negate(whole)


def in_mood(predicate: Predicate, mood: str) -> Predicate:
    """The words of `predicate` in `mood`: "past", a modal verb, or "" for the present."""
    key = f"{mood}|{predicate.key.rpartition('|')[2]}" if mood else predicate.key.rpartition("|")[2]
    rest = predicate.rest
    return Predicate(key, predicate.verb, rest, mood, predicate.noun if not mood else None)


def readings(formula: Formula) -> list[Formula]:
    """`formula`, after a second reading if it has one.

    A rule's "will" or "must be" also says what then simply holds.
    """
    if not (sides := conditional(formula)):
        return [formula]
    is_class = class_terms(formula) is not None

    def timeless(literal: Literal) -> Literal:
        predicate = literal.predicate
        necessity = predicate.mood == "must" and predicate.verb == "be" and literal.positive
        if necessity or (predicate.mood == "will" and not is_class):
            return literal._replace(predicate=in_mood(predicate, ""))
        return literal

    result = rewrite(sides[1], timeless)
    return [formula] if result == sides[1] else [closed(join("if", sides[0], result)), formula]


def implied(known: Predicate, value: bool, asked: Predicate) -> bool | None:
    """What the meanings of the words say of `asked`, of a subject for which `known` has `value`."""
    if known.key == asked.key:
        return value
    for other, other_value in known.implies if value else ():
        if other.key == asked.key:
            return other_value
    for other, other_value in asked.implies:
        if other.key == known.key and other_value != value:
            return False
    if known.measure and asked.measure:
        return _compare(known.measure, value, asked.measure)
    return None


def _compare(known: Measure, value: bool, asked: Measure) -> bool | None:
    if known.unit != asked.unit or (known.verb != asked.verb and "be" not in (known[0], asked[0])):
        return None
    low, high = known.low, known.high
    if not value:
        if low <= asked.low and asked.high <= high:
            return False
        if known.is_event or (math.isfinite(low) and math.isfinite(high)):
            return None
        low, high = (-math.inf, low - STRICT) if high == math.inf else (high + STRICT, math.inf)
    if asked.low <= low and high <= asked.high:
        return True
    return False if high < asked.low or asked.high < low else None


STRICT = 0.125  # "more than 5" starts at 5 plus this; no generated value lies so near another
