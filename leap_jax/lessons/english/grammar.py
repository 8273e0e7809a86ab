"""Plain English: the few wordings in which the search holds its statements."""

from leap_jax.lessons.english.formulas import (
    SOMEONE,
    Clause,
    Compound,
    Every,
    Formula,
    Literal,
    Predicate,
    Some,
    class_terms,
    conditional,
)
from leap_jax.reading.inflection import ED, S, indefinite_article
from leap_jax.reading.lexicon import Lexicon

_DENIED_MODALS = {"can": "cannot", "must": "need not"}


def article(noun: str) -> str:
    """`noun` after "a" or "an"."""
    return f"{indefinite_article(noun)} {noun}"


class Grammar:
    def __init__(self, lexicon: Lexicon) -> None:
        self._spell = lexicon.spell

    def complement(self, predicate: Predicate, plural: bool) -> str:
        """What follows the verb of `predicate`, for a singular or `plural` subject."""
        return predicate.noun[1] if plural and predicate.noun else predicate.rest

    def verb_phrase(self, predicate: Predicate, positive: bool, plural: bool = False) -> str:
        """`predicate`, denied unless `positive`, for a singular or `plural` subject."""
        verb, mood = predicate.verb, predicate.mood
        if mood not in ("", "past"):
            head = f"{mood if positive else _DENIED_MODALS.get(mood, f'{mood} not')} {verb}"
        elif verb == "be":
            head = (("is", "are"), ("was", "were"))[bool(mood)][plural] + " not" * (not positive)
        elif not positive:
            head = f"{'did' if mood else 'do' if plural else 'does'} not {verb}"
        else:
            head = self._spell(verb, ED) if mood else verb if plural else self._spell(verb, S)
        return f"{head} {self.complement(predicate, plural)}".rstrip()

    def plain(self, formula: Formula) -> str:
        """The wording of `formula` that deductions and restatements have."""
        if isinstance(formula, Some):
            assert formula.noun.noun
            return f"some {formula.noun.noun[0]} {self.verb_phrase(*formula.claim[1:])}"
        if isinstance(formula, Every):
            if terms := class_terms(formula):
                return self.class_wordings(*terms)[0]
            return "for every x, " * (not conditional(formula)) + self._clause(formula.body)
        return self._clause(formula)

    def variants(self, formula: Formula) -> list[str]:
        """Every wording of `formula` that is plain enough to stay as it is."""
        if terms := class_terms(formula):
            return self.class_wordings(*terms)
        wordings = [self.plain(formula)]
        if isinstance(formula, Some):
            assert formula.noun.noun
            claim = self.verb_phrase(*formula.claim[1:], plural=True)
            wordings.append(f"some {formula.noun.noun[1]} {claim}")
        elif isinstance(formula, Literal) and not formula.positive:
            first, _, noun = formula.subject.name.partition(" ")
            if first in ("a", "an"):
                wordings.append(f"no {noun} {self.verb_phrase(formula.predicate, True)}")
        return wordings

    def class_wordings(self, noun: Predicate, claim: Literal) -> list[str]:
        """The plain ways to say `claim` of every `noun`, the usual one first."""
        assert noun.noun
        (one, many), (_, predicate, positive) = noun.noun, claim
        singular, plural = (self.verb_phrase(predicate, positive, n) for n in (False, True))
        generic = [f"{many} {plural}", f"{article(one)} {singular}"]
        if one == many or len(one) == 1:
            generic = generic[:1] * (len(one) > 1)
        if positive:
            return [
                f"every {one} {singular}",
                f"all {many} {plural}",
                f"each {one} {singular}",
                *generic,
            ]
        one_does, many_do = (self.verb_phrase(predicate, True, n) for n in (False, True))
        return [f"no {one} {one_does}", f"no {many} {many_do}", f"every {one} {singular}", *generic]

    def _clause(self, clause: Clause, nested: bool = False) -> str:
        if isinstance(clause, Literal):
            subject, predicate, positive = clause
            if subject == SOMEONE and not positive:
                return f"no one {self.verb_phrase(predicate, True)}"
            text = f"{subject.name} {self.verb_phrase(predicate, positive, subject.plural)}"
            return first_person(text) if subject.name == "i" else text
        return self._compound(clause, nested)

    def _compound(self, clause: Compound, nested: bool) -> str:
        connective = clause.connective
        parts = [self._clause(part, connective not in ("if", "iff")) for part in clause.parts]
        if connective == "if":
            return "if {}, then {}".format(*parts)
        if connective == "iff":
            return "{} if and only if {}".format(*parts)
        if connective == "xor":
            return "either {} or {} but not both".format(*parts)
        opener = ("both " if connective == "and" else "either ") if nested else ""
        return opener + f" {connective} ".join(parts)


def first_person(text: str) -> str:
    """`text` with "i am" and "i was" for the plural's "i are" and "i were"."""
    return text.replace("i are", "i am", 1).replace("i were", "i was", 1)
