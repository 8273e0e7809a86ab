"""Small changes to a formula, of the kinds that a careless reader would not notice."""

import dataclasses
from collections.abc import Callable, Sequence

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


class NearMisses:
    def __init__(self, sampler: Sampler) -> None:
        self._sampler, self._inventor = sampler, sampler.inventor
        self._chance, self._pick = self._inventor.chance, self._inventor.pick

    def of(self, formula: Formula) -> Formula:
        """One small change, which usually changes the meaning."""
        inventor, draw = self._inventor, self._inventor.rng.random()
        terms = (formula.noun, formula.claim) if isinstance(formula, Some) else class_terms(formula)
        body = body_of(formula)
        if self._chance(0.1):
            return self.recombined(formula, [formula])
        if self._chance(0.08) and (wider := self.overstated(formula)):
            return wider
        if terms and draw < 0.6:
            noun, claim = terms
            if draw < 0.1 and noun.noun:
                many = Entity(
                    f"{self._pick(('most', 'many', 'few', 'most'))} {noun.noun[1]}", plural=True
                )
                if not isinstance(formula, Some):
                    return claim._replace(subject=many)
            pair = (noun, claim.predicate)
            return self._sampler.categorical(*(pair if self._chance(0.6) else pair[::-1]))
        if isinstance(formula, Literal) and draw < 0.07:
            return self._sampler.attributed(formula)
        if isinstance(body, Compound) and not terms and draw < 0.45:
            changed = self._restructured(body)
            if isinstance(changed, Compound) or not isinstance(formula, Every):
                return closed(changed)
        if draw < 0.5 and (opposite := denial(formula)):
            return opposite

        def change(literal: Literal) -> Literal:
            kind = inventor.rng.random()
            if kind < 0.36:
                return literal._replace(positive=not literal.positive)
            if kind < 0.54 and literal.subject != X:
                others = [
                    each.subject
                    for each in literals(formula)
                    if each.subject not in (literal.subject, X)
                ]
                return self._swapped(literal) or literal._replace(
                    subject=self._pick([*others, inventor.individual()])
                )
            if kind < 0.66:
                pool = [
                    each.predicate
                    for each in literals(formula)
                    if each.predicate != literal.predicate
                ]
                return literal._replace(predicate=self._pick([*pool, inventor.predicate()]))
            return literal._replace(predicate=inventor.lookalike(literal.predicate))

        return self._change_one(formula, change)

    def overstated(self, formula: Formula) -> Formula | None:
        """The same result with a condition or an alternative less, or said of everything."""
        if isinstance(formula, Some):
            return Every(formula.claim)
        if not (sides := conditional(formula)):
            return None
        condition, result = sides
        if isinstance(condition, Literal) and condition.predicate.parts and self._chance(0.7):
            condition = spelled_out(condition)
        needed, options = list(members(condition, "and")), list(members(result, "or"))
        shortened = options if len(options) > 1 and self._chance(0.5) else needed
        shortened.pop(self._inventor.rng.randrange(len(shortened)))
        result = join("or", *options)
        return closed(join("if", join("and", *needed), result) if needed else result)

    def siblings(self) -> list[Formula]:
        """A rule and what a fact left of it, or two such remains, as a search soon holds them."""
        sampler, inventor = self._sampler, self._inventor
        if self._chance(0.45):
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
        """A rule from one premise's literal to another's, which seldom follows."""
        found = [each for premise in premises for each in literals(premise)]
        named = [each.subject for each in found if each.subject != X]
        found += [
            part for each in found if each.predicate.parts for part in literals(spelled_out(each))
        ]
        last = list(literals(self._pick(premises)))[-1]
        first = self._pick([each for each in found if each.predicate != last.predicate] or found)
        clause = join(
            "if", *((first, last) if self._chance(0.8) else (first, negate(self._pick(found))))
        )
        return closed(
            about(clause, X, self._pick(named)) if named and self._chance(0.9) else clause
        )

    def recombined(self, formula: Formula, sources: Sequence[Formula]) -> Formula:
        """One phrase ends in a word of another, so that the words alone cannot tell."""
        found = [each for source in sources for each in literals(source)]
        phrases = [text for each in found for text in (each.predicate.rest, each.subject.name)]
        words = [text.split()[-1] for text in phrases if text and text not in ("x", "someone")]

        def change(literal: Literal) -> Literal:
            old = literal.predicate
            kept, _, last = old.rest.rpartition(" ")
            others = [word for word in words if word != last]
            if not (last and others) or old.measure or old.parts or old.implies or old.noun:
                return literal._replace(predicate=self._inventor.lookalike(old))
            rest = f"{kept * self._chance(0.6)} {self._pick(others)}".strip()
            key = rest if old.verb == "be" else f"{old.verb} {rest}"
            return literal._replace(predicate=in_mood(Predicate(key, old.verb, rest), old.mood))

        return self._change_one(formula, change)

    def _swapped(self, literal: Literal) -> Literal | None:
        """ "The cat sees the cow" for "the cow sees the cat"."""
        subject, predicate, positive = literal
        if (
            not predicate.rest.startswith("the ")
            or predicate.rest.count(" ") > 1
            or self._chance(0.3)
        ):
            return None
        other = dataclasses.replace(
            predicate, key=f"{predicate.verb} {subject.name}", rest=subject.name, implies=()
        )
        return Literal(Entity(predicate.rest), in_mood(other, predicate.mood), positive)

    def _restructured(self, clause: Compound) -> Clause:
        connective, parts = clause
        inner = [place for place, part in enumerate(parts) if isinstance(part, Compound)]
        if inner and self._chance(0.65):
            place = self._pick(inner)
            changed = self._restructured(parts[place])  # type: ignore[arg-type]
            if isinstance(changed, Literal) or changed.connective not in ("if", "iff"):
                return join(connective, *parts[:place], changed, *parts[place + 1 :])
        draw = self._inventor.rng.random()
        if draw < 0.22:
            return self._pick(parts)
        if len(parts) > 2:
            return (
                join(connective, *parts[1:])
                if draw < 0.6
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
        return join(self._pick(others), *(parts if draw < 0.8 else parts[::-1]))

    def _change_one(self, formula: Formula, change: Callable[[Literal], Literal]) -> Formula:
        old = self._pick(list(literals(formula)))
        return replaced(formula, old, change(old))
