"""Small changes to a formula, of the kinds that a careless reader would not notice."""

import dataclasses
from collections.abc import Callable, Sequence

from leap_jax.lessons._mix import Mix
from leap_jax.lessons.english.deduction import deduce
from leap_jax.lessons.english.formulas import (
    Clause,
    Compound,
    Entity,
    Every,
    Formula,
    Literal,
    Predicate,
    Some,
    X,
    about,
    body_of,
    class_terms,
    closed,
    conditional,
    denial,
    in_mood,
    join,
    literals,
    members,
    negate,
    replaced,
    spelled_out,
)
from leap_jax.lessons.english.sampling import Sampler

_OF_A_CLASS = Mix(vague=10, other_quantifier=50, one_literal=40)
_OF_A_FACT = Mix(attributed=7, denied=43, one_literal=50)
_OF_A_COMPOUND = Mix(restructured=45, denied=5, one_literal=50)
_OF_A_LITERAL = Mix(negated=36, other_subject=18, other_predicate=12, lookalike=34)
_OF_A_PAIR = Mix(one_part=22, other_connective=58, also_turned=20)
_OF_A_LIST = Mix(one_part=22, shorter=38, other_connective=40)

# How often each choice is made, where it arises.
_RECOMBINED = 0.1
_OVERSTATED = 0.08
_TERMS_IN_ORDER = 0.6
_NOUN_SPELLED_OUT = 0.7
_ALTERNATIVE_DROPPED = 0.5
_SIBLINGS_OF_A_NOUN = 0.45
_CROSSED_TO_A_RESULT = 0.8
_CROSSED_OF_A_NAME = 0.9
_PHRASE_KEEPS_ITS_START = 0.6
_ROLES_NOT_SWAPPED = 0.3
_INNER_CHANGE = 0.65


class NearMisses:
    def __init__(self, sampler: Sampler) -> None:
        self._sampler, self._inventor = sampler, sampler.inventor
        self._chance, self._pick = self._inventor.chance, self._inventor.pick

    def of(self, formula: Formula) -> Formula:
        """`formula` with one small change, which usually changes the meaning."""
        number = self._inventor.rng.random()
        if self._chance(_RECOMBINED):
            return self.recombined(formula, [formula])
        if self._chance(_OVERSTATED) and (wider := self.overstated(formula)):
            return wider
        return self._as_a_whole(formula, number) or self._change_one(
            formula, lambda literal: self._of_a_literal(literal, formula)
        )

    def _as_a_whole(self, formula: Formula, number: float) -> Formula | None:
        """None where one literal is to change."""
        terms = (formula.noun, formula.claim) if isinstance(formula, Some) else class_terms(formula)
        if terms:
            (noun, claim), kind = terms, _OF_A_CLASS.at(number)
            if kind.one_literal:
                return None
            if kind.vague and noun.noun:
                many = f"{self._pick(('most', 'many', 'few', 'most'))} {noun.noun[1]}"
                if not isinstance(formula, Some):
                    return claim._replace(subject=Entity(many, plural=True))
            pair = (noun, claim.predicate)
            return self._sampler.categorical(
                *(pair if self._chance(_TERMS_IN_ORDER) else pair[::-1])
            )
        if isinstance(formula, Literal):
            if (kind := _OF_A_FACT.at(number)).attributed:
                return self._sampler.attributed(formula)
        else:
            body, kind = body_of(formula), _OF_A_COMPOUND.at(number)
            if isinstance(body, Compound) and kind.restructured:
                changed = self._restructured(body)
                if isinstance(changed, Compound) or not isinstance(formula, Every):
                    return closed(changed)
        return None if kind.one_literal else denial(formula)

    def _of_a_literal(self, literal: Literal, formula: Formula) -> Literal:
        inventor, found = self._inventor, list(literals(formula))
        kind = _OF_A_LITERAL.draw(inventor.rng)
        if kind.negated:
            return literal._replace(positive=not literal.positive)
        if kind.other_subject and literal.subject != X:
            others = [each.subject for each in found if each.subject not in (literal.subject, X)]
            return self._swapped(literal) or literal._replace(
                subject=self._pick([*others, inventor.individual()])
            )
        if kind.other_subject or kind.other_predicate:
            pool = [each.predicate for each in found if each.predicate != literal.predicate]
            return literal._replace(predicate=self._pick([*pool, inventor.predicate()]))
        return literal._replace(predicate=inventor.lookalike(literal.predicate))

    def overstated(self, formula: Formula) -> Formula | None:
        """`formula` with a condition or an alternative less, or said of everything.

        None unless it is a rule or a "some".
        """
        if isinstance(formula, Some):
            return Every(formula.claim)
        if not (sides := conditional(formula)):
            return None
        condition, result = sides
        if (
            isinstance(condition, Literal)
            and condition.predicate.parts
            and self._chance(_NOUN_SPELLED_OUT)
        ):
            condition = spelled_out(condition)
        needed, options = list(members(condition, "and")), list(members(result, "or"))
        shortened = options if len(options) > 1 and self._chance(_ALTERNATIVE_DROPPED) else needed
        shortened.pop(self._inventor.rng.randrange(len(shortened)))
        result = join("or", *options)
        return closed(join("if", join("and", *needed), result) if needed else result)

    def siblings(self) -> list[Formula]:
        """A rule and what a fact left of it, or two such remains, as a search soon holds them."""
        sampler, inventor = self._sampler, self._inventor
        if self._chance(_SIBLINGS_OF_A_NOUN):
            subject, kind = inventor.person(), inventor.class_of(inventor.word("noun"))
            trait = self._pick((inventor.quantities()[1], inventor.adjective(), inventor.place()))
            narrow = Literal(X, inventor.narrower_noun(kind, trait))
            rule = closed(join("if", narrow, sampler.literal(X)))
            needed = [Literal(subject, kind), Literal(subject, trait)]
        else:
            for _ in range(5):
                rule, needed, _ = sampler.inference()
                if len(needed) > 1:
                    break
        left = [rule, *(deduce(rule, fact) or fact for fact in needed)]
        return inventor.rng.sample(left, 2)

    def crossed(self, premises: Sequence[Formula]) -> Formula:
        """A rule from one literal of the `premises` to another, which seldom follows."""
        found = [each for premise in premises for each in literals(premise)]
        named = [each.subject for each in found if each.subject != X]
        found += [
            part for each in found if each.predicate.parts for part in literals(spelled_out(each))
        ]
        last = list(literals(self._pick(premises)))[-1]
        first = self._pick([each for each in found if each.predicate != last.predicate] or found)
        clause = join(
            "if",
            *(
                (first, last)
                if self._chance(_CROSSED_TO_A_RESULT)
                else (first, negate(self._pick(found)))
            ),
        )
        return closed(
            about(clause, X, self._pick(named))
            if named and self._chance(_CROSSED_OF_A_NAME)
            else clause
        )

    def recombined(self, formula: Formula, sources: Sequence[Formula]) -> Formula:
        """`formula` with a phrase that ends in a word of `sources`, so words alone cannot tell."""
        found = [each for source in sources for each in literals(source)]
        phrases = [text for each in found for text in (each.predicate.rest, each.subject.name)]
        words = [text.split()[-1] for text in phrases if text and text not in ("x", "someone")]

        def change(literal: Literal) -> Literal:
            old = literal.predicate
            kept, _, last = old.rest.rpartition(" ")
            others = [word for word in words if word != last]
            if not (last and others) or old.measure or old.parts or old.implies or old.noun:
                return literal._replace(predicate=self._inventor.lookalike(old))
            rest = f"{kept * self._chance(_PHRASE_KEEPS_ITS_START)} {self._pick(others)}".strip()
            key = rest if old.verb == "be" else f"{old.verb} {rest}"
            return literal._replace(predicate=in_mood(Predicate(key, old.verb, rest), old.mood))

        return self._change_one(formula, change)

    def _swapped(self, literal: Literal) -> Literal | None:
        """ "The cat sees the cow" for "the cow sees the cat"."""
        subject, predicate, positive = literal
        if (
            not predicate.rest.startswith("the ")
            or predicate.rest.count(" ") > 1
            or self._chance(_ROLES_NOT_SWAPPED)
        ):
            return None
        other = dataclasses.replace(
            predicate, key=f"{predicate.verb} {subject.name}", rest=subject.name, implies=()
        )
        return Literal(Entity(predicate.rest), in_mood(other, predicate.mood), positive)

    def _restructured(self, clause: Compound) -> Clause:
        connective, parts = clause
        inner = [place for place, part in enumerate(parts) if isinstance(part, Compound)]
        if inner and self._chance(_INNER_CHANGE):
            place = self._pick(inner)
            changed = self._restructured(parts[place])  # type: ignore[arg-type]
            if isinstance(changed, Literal) or changed.connective not in ("if", "iff"):
                return join(connective, *parts[:place], changed, *parts[place + 1 :])
        kind = (_OF_A_LIST if len(parts) > 2 else _OF_A_PAIR).draw(self._inventor.rng)
        if kind.one_part:
            return self._pick(parts)
        if len(parts) > 2:
            return (
                join(connective, *parts[1:])
                if kind.shorter
                else Compound("and" if connective == "or" else "or", parts)
            )
        first, second = parts
        if connective == "if":
            return self._pick((
                join("if", second, first),
                join("if", second, first),
                join("if", negate(first), negate(second)),
                join("if", negate(second), negate(first)),
                join("or", negate(first), second),
                join("iff", first, second),
            ))  # fmt: skip
        others = ("if", "if", "xor") if connective == "iff" else ("and", "or", "xor", "and", "or")
        return join(self._pick(others), *(parts[::-1] if kind.also_turned else parts))

    def _change_one(self, formula: Formula, change: Callable[[Literal], Literal]) -> Formula:
        old = self._pick(list(literals(formula)))
        return replaced(formula, old, change(old))
