"""Draws words and phrases for one problem."""

import random
import zlib
from collections.abc import Sequence

from leap_jax._legacy.curriculum.logic import TRANSITIVE, Predicate, Term, is_transitive
from leap_jax.lessons import words
from leap_jax.reading.inflection import ED, S, inflect

_ONSETS = ("", *"b bl br ch d dr f fl g gl gr j k l m n p pl r s sh sn t tr v w y z".split())
_ENDINGS = "b ck d g m mp n nt p rk t x sh ff le er et on ard in ic ent y o a pus mus ly".split()


class Vocabulary:
    """Training never sees one real word in eight; a held-out vocabulary draws only those."""

    def __init__(self, rng: random.Random, *, held_out: bool = False) -> None:
        self.rng = rng
        self.held_out = held_out
        self._invented_share = rng.choice((0.0, 0.1, 0.5, 0.9))

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def noun(self) -> str:
        if self.chance(0.02):
            return "person"
        if self.chance(0.04):
            return f"{self._word(words.NOUNS)} {self._word(words.NOUNS)}"
        return self._word(words.NOUNS)

    def adjective(self) -> str:
        return self._word(words.ADJECTIVES)

    def verb(self) -> str:
        return self._word(words.VERBS)

    def individual(self) -> Term:
        draw = self.rng.random()
        if draw < 0.56:
            return Term("name", self._word(words.NAMES))
        if draw < 0.6:
            label = self.rng.choice((self._number(), self.rng.choice("bcdxyz")))
            return Term("name", self.rng.choice((label, f"{self.noun()} {label}")))
        if draw < 0.64:
            return Term("names", f"the {inflect(self.noun(), S)}")
        owner = self.rng.choice(("my", "our", "this", f"{self._word(words.NAMES)}'s"))
        determiner = owner if self.chance(0.15) else "the"
        modifier = f"{self.adjective()} " if self.chance(0.12) else ""
        return Term("name", f"{determiner} {modifier}{self.noun()}")

    def thing(self) -> Term:
        kind = self.rng.choices(("name", "plural", "a", "all"), (5, 3, 2, 0.4))[0]
        if kind == "name":
            return self.individual()
        modifier = f"{self.adjective()} " if self.chance(0.12) else ""
        return Term(kind, modifier + self.noun())

    def class_predicate(self) -> Predicate:
        return Predicate("noun", self.noun())

    def predicate(self) -> Predicate:
        draw = self.rng.random()
        if draw < 0.2:
            return self.class_predicate()
        if draw < 0.48:
            return Predicate("was" if self.chance(0.05) else "be", self.adjective())
        if draw < 0.6:
            return self._action(self.verb(), None)
        if draw < 0.63:
            bound = self.rng.choice(("", "over ", "under ", "at least ", "more than "))
            amount = f"{bound}{self._number()} {self.rng.choice(('', *words.UNITS))}"
            return Predicate("be", amount.strip())
        if draw < 0.66:
            counted = f"{self._number()} {inflect(self.noun(), S)}"
            return Predicate("verb", self.rng.choice(("have", self.verb())), None, counted)
        if draw < 0.675:
            return self._action(self.verb(), Term("own", self.noun()))
        return self.relation(self.thing())

    def relation(self, target: Term) -> Predicate:
        draw = self.rng.random()
        if draw < 0.08:
            return self.transitive_relation(target)
        if draw < 0.22:
            form = "was" if self.chance(0.1) else "be"
            return Predicate(form, self.rng.choice(words.RELATIONS), target)
        preposition = self.rng.choice(words.PREPOSITIONS)
        if draw < 0.28:
            heads = (
                f"{inflect(self.verb(), ED)} {preposition}",
                f"{self.adjective()} {preposition}",
                f"{self.rng.choice(('allowed', 'able', 'required'))} to {self.verb()}",
            )
            return Predicate("be", self.rng.choice(heads), target)
        head = self.verb()
        if self.chance(0.25):
            head += f" {preposition}" if self.chance(0.85) else f" to {self.verb()}"
        return self._action(head, target)

    def transitive_relation(self, target: Term) -> Predicate:
        head = self.rng.choice(TRANSITIVE)
        if self.chance(0.45):
            degree = self.rng.choice((f"more {self.adjective()}", *words.COMPARATIVES[:3]))
            head = f"{self.rng.choice(words.COMPARATIVES) if self.chance(0.7) else degree} than"
            if self.chance(0.12):
                return Predicate(self.rng.choice(("verb", "past")), f"{self.verb()} {head}", target)
        return Predicate("verb" if head in ("cause", "lead to", "contain") else "be", head, target)

    def intransitive_relation(self) -> Predicate:
        while True:
            predicate = self.relation(self.individual())
            if not is_transitive(predicate):
                return predicate._replace(tail="")

    def tail(self) -> str:
        if self.chance(0.35):
            return self.rng.choice(words.PARTICLES)
        place = self.rng.choice((self.individual().text, f"a {self.noun()}", self._number()))
        return f"{self.rng.choice(words.PREPOSITIONS)} {place}"

    def _action(self, head: str, target: Term | None) -> Predicate:
        tail = self.tail() if self.chance(0.12 if target else 0.3) else ""
        form = self.rng.choices(("verb", "past", "modal"), (7, 1.2, 1.5))[0]
        if form == "modal":
            head = f"{self.rng.choice(words.MODALS)} {head}"
        return Predicate(form, head, target, tail)

    def _number(self) -> str:
        spelled = self.rng.choice(("two", "three", "four", "six", "eight", "ten"))
        return self.rng.choice(
            (spelled, str(self.rng.randrange(2, 200)), f"{self.rng.random():.1f}")
        )

    def _word(self, real: Sequence[str]) -> str:
        while True:
            word = self._invent() if self.chance(self._invented_share) else self.rng.choice(real)
            if (zlib.crc32(word.encode()) % 8 == 0 and len(word) > 4) == self.held_out:
                return word

    def _invent(self) -> str:
        count = self.rng.randint(1, 2)
        stem = "".join(self.rng.choice(_ONSETS) + self.rng.choice("aeiou") for _ in range(count))
        return stem + self.rng.choice(("", "l", "r", "m", "n")) + self.rng.choice(_ENDINGS)
