"""Invents subjects and predicates."""

import random
from collections.abc import Sequence
from typing import TypeVar

from leap_jax.lessons.english.formulas import Entity, Predicate, in_mood
from leap_jax.lessons.english.grammar import Grammar, article
from leap_jax.lessons.english.phrases import Phrasebook, invented
from leap_jax.lessons.english.quantities import value_and_bound
from leap_jax.reading.inflection import ED, ING, S
from leap_jax.reading.lexicon import EN
from leap_jax.reading.word_codes import WordClass

Item = TypeVar("Item")
PREPOSITIONS = "in in in on at to for for with with from by by of about into through near".split()
_MOODS = "can can can may may must must should will will will past past past past might".split()
POSSESSIVES = ("his", "her", "their", "its")


class Maker:
    def __init__(self, book: Phrasebook, rng: random.Random) -> None:
        self.book, self.rng, self.grammar = book, rng, Grammar(book.lexicon)
        self.spell = book.lexicon.spell

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def pick(self, items: Sequence[Item]) -> Item:
        return items[int(self.rng.random() * len(items))]

    def word(self, part: str) -> str:
        return self.book.word(part, self.rng)

    def special(self, word_class: WordClass) -> str:
        return self.pick(self.book.by_class[word_class])

    def person(self) -> Entity:
        draw = self.rng.random()
        if draw < 0.45:
            male = self.chance(0.5)
            name = self.special(WordClass.MALE if male else WordClass.FEMALE)
            return Entity(name, "he" if male else "she")
        if draw < 0.8:
            name = invented(self.rng) + self.pick(("", "", "", "", "s"))
        elif draw < 0.9:
            name = self.special(WordClass.PLACE) if self.chance(0.5) else self.word("noun")
        else:
            title = (
                self.pick(("dr.", "mr.", "ms."))
                if self.chance(0.15)
                else self.person().name.split()[0]
            )
            name = f"{title} {self.pick((invented(self.rng), self.word('noun')))}"
        return Entity(name, self.pick(("he", "she", "he", "she", "it")))

    def individual(self, kind: Predicate | None = None) -> Entity:
        if not kind and self.chance(0.7):
            return self.person()
        kind = kind or self.class_of(self.word("noun"))
        noun = kind.noun[0] if kind.noun else kind.rest
        label = self.pick(("a", "b", "c", "q", *[str(int(200 ** self.rng.random()))] * 3))
        if self.chance(0.2):
            return Entity(f"{noun} {label}", "it", kind=kind)
        owner = self.pick(("the",) * 9 + ("this", "this", "my", f"{self.person().name}'s"))
        return Entity(f"{owner} {noun}", self.pick(("it", "it", "it", "he", "she")), kind=kind)

    def any_subject(self) -> Entity:
        """For a clause that no rule about everyone is applied to."""
        draw = self.rng.random()
        if draw < 0.5:
            return self.individual()
        if draw < 0.62 and self.book.subjects:
            name, plural = self.pick(self.book.subjects)
            return Entity(name, "they" if plural else "it", plural)
        if draw < 0.72:
            return Entity(self.pick(("", "the ")) + self.spell(self.word("noun"), S), "they", True)
        if draw < 0.8:
            name = self.pick(("i", "i", "we", "it", "it", "he", "she", "this"))
            return Entity(name, "", name in ("i", "we"))
        if draw < 0.85:
            return Entity(article(self.word("noun")))
        return Entity(
            f"the {self.pick(('', '', self.word('adjective') + ' '))}{self.word('noun')}", "it"
        )

    def class_of(self, singular: str, plural: str = "", **meaning: object) -> Predicate:
        noun = singular, plural or self.spell(singular, S)
        return Predicate(singular, "be", article(singular), noun=noun, **meaning)  # type: ignore[arg-type]

    def noun(self) -> Predicate:
        draw, head = self.rng.random(), self.word("noun")
        if draw < 0.04:
            letter = self.pick("abcabcdfghmpqs")
            plural = letter + "s" if letter != "a" and self.chance(0.3) else letter
            return Predicate(letter, "be", letter, noun=(letter, plural))
        if draw < 0.08:
            return self.class_of(head, head)  # like "fish"
        if draw < 0.095:
            return self.class_of("human")
        if draw < 0.115:
            return self.those_who(self.pick((self.qualified, self.qualified, self.action))())
        if draw < 0.15:
            living = self.spell(self.word("verb"), ING)
            trait = Predicate(living, "be", living) if self.chance(0.4) else self.adjective()
            return (
                self.those_who(trait)
                if self.chance(0.6)
                else self.narrower_noun(self.class_of(head), trait)
            )
        plain = self.class_of(head)
        return self.narrower_noun(plain) if draw < 0.4 else plain

    def narrower_noun(self, noun: Predicate, trait: Predicate | None = None) -> Predicate:
        one, many = noun.noun or ("", "")
        draw = self.rng.random()
        if not trait and draw < 0.14:
            other = self.word("noun")
            return self.class_of(f"{other} {one}", f"{other} {many}", implies=((noun, True),))
        if not trait and draw < 0.33:
            return self.owned(noun)
        makers = (*[self.adjective] * 4, self.place, self.qualified, self.qualified, self.action)
        trait = trait or self.pick(makers)()
        if trait.verb == "have" and not trait.mood and self.chance(0.7):
            forms = f"{one} with {trait.rest}", f"{many} with {trait.rest}"
        elif trait.verb != "be" or trait.mood or trait.noun:
            one_does, many_do = (self.grammar.verb_phrase(trait, True, n) for n in (False, True))
            forms = f"{one} that {one_does}", f"{many} that {many_do}"
        elif " " in trait.rest or trait.measure:
            exact = trait.measure and trait.measure.low == trait.measure.high
            link = (
                self.pick(("for ", "of ")) if exact or (trait.measure and self.chance(0.2)) else ""
            )
            forms = f"{one} {link}{trait.rest}", f"{many} {link}{trait.rest}"
        else:
            forms = f"{trait.rest} {one}", f"{trait.rest} {many}"
        if one in ("person", "thing"):
            return self.class_of(*forms, parts=((trait, True),))
        first_trait = forms[0].endswith(f" {one}")
        parts = ((trait, True), (noun, True)) if first_trait else ((noun, True), (trait, True))
        return self.class_of(*forms, parts=parts)

    def owned(self, noun: Predicate) -> Predicate:
        owner = self.pick(
            (
                f"{self.pick(('the', 'the', 'this'))} {self.compound()}",
                self.person().name,
                self.compound(),
            )
        )
        return self.class_of(
            *(f"{form} of {owner}" for form in noun.noun or ()), implies=((noun, True),)
        )

    def compound(self) -> str:
        """A noun, at times with another before it."""
        return f"{self.word('noun')} " * self.chance(0.25) + self.word("noun")

    def qualified(self) -> Predicate:
        """ "Sold in town", "good at chess" or "devoted to healing"."""
        verb, draw = self.word("verb"), self.rng.random()
        head = self.spell(verb, EN) if draw < 0.65 else self.word("adjective")
        head = f"{self.word('adverb')} " * self.chance(0.08) + head
        doing = f"{self.pick(('to', 'in', 'at', 'for'))} {self.spell(self.word('verb'), ING)}"
        tail = doing if self.chance(0.12) else self.place().rest
        return Predicate(f"{head} {tail}", "be", f"{head} {tail}")

    def those_who(self, trait: Predicate) -> Predicate:
        """ "Calm person": a noun that says no more than the trait does."""
        return self.narrower_noun(self.class_of(self.pick(("person", "thing"))), trait)

    def adjective(self) -> Predicate:
        draw = self.rng.random()
        if draw < 0.14:
            word = self.spell(self.word("verb"), EN if draw < 0.11 else ING)
        elif draw < 0.15:
            word = f"non-{self.word('adjective')}"
        elif draw < 0.17:
            word = f"{self.word('adjective')}-{self.spell(self.word('noun'), ED)}"
        else:
            word = self.pick(self.book.opposed) if draw < 0.25 else self.word("adjective")
        return Predicate(word, "be", word)

    def place(self) -> Predicate:
        rest = f"{self.pick(PREPOSITIONS)} {self.noun_phrase()}"
        return Predicate(rest, "be", rest)

    def noun_phrase(self) -> str:
        draw, noun = self.rng.random(), self.word("noun")
        if draw < 0.012:
            return self.pick(
                (
                    str(self.rng.randrange(1800, 2030)),
                    f'"{noun}"',
                    f"the {noun} of {self.noun_phrase()}",
                )
            )
        if draw < 0.12:
            return self.person().name if draw < 0.09 else self.pick(("others", "people"))
        if self.chance(0.25):
            noun = f"{self.word(self.pick(('adjective', 'adjective', 'noun')))} {noun}"
            if self.chance(0.2):
                noun = f"{self.word('adjective')} {noun}"
        elif self.chance(0.05):
            noun = self.pick((
                f"{self.word('adjective')} {self.spell(self.word('verb'), ING)} {noun}",
                f"{self.word('noun')}'s {noun}",
                f"{self.word('noun')} of {noun}",
                f"{self.word('adjective')} {self.pick(('will', 'can', 'being', *[noun] * 6))}",
            ))  # fmt: skip
        if draw < 0.55:
            return f"the {noun}" if draw < 0.34 else article(noun)
        if draw < 0.62:
            return f"{self.pick(POSSESSIVES)} {noun}"
        return noun if draw < 0.8 else self.spell(noun, S)

    def action(self) -> Predicate:
        draw, verb = self.rng.random(), self.word("verb")
        if draw < 0.16 and self.book.verb_phrases:
            verb, rest = min(
                (self.pick(self.book.verb_phrases) for _ in "12"), key=lambda p: len(p[1])
            )
        elif draw < 0.3:
            verb, rest = "have", self.noun_phrase()
        elif draw < 0.48:
            rest = ""
        elif draw < 0.56:
            rest = self.pick((self.word("adverb"), self.pick(("up", "out", "well", "in", "hard"))))
        elif draw < 0.67:
            rest = self.place().rest
        elif draw < 0.72:
            after = self.pick((self.place().rest, self.place().rest, self.word("adverb")))
            rest = self.pick((f"{self.noun_phrase()} {after}", f"to {self.word('verb')}"))
        else:
            rest = self.noun_phrase()
        if self.chance(0.1):
            rest = f"{rest} {self._sequel()}".strip()
        if verb not in ("be", "have") and self.chance(0.035):
            verb = f"{self.word('adverb')} {verb}"
        return Predicate(f"{verb} {rest}", verb, rest)

    def _sequel(self) -> str:
        """What makes a verb phrase as long as people's are."""
        verb, thing = self.word("verb"), self.noun_phrase()
        return self.pick((
            self.place().rest,
            f"{self.word('adverb')} {self.place().rest}",
            f"to {verb} {thing}",
            f"{self.pick(('by', 'in', 'for', ''))} {self.spell(verb, ING)} {thing}".strip(),
            f"{self.word('noun')}-{self.pick(PREPOSITIONS)}",
        ))  # fmt: skip

    def predicate(self) -> Predicate:
        draw = self.rng.random()
        if draw < 0.2:
            base = self.noun()
        elif draw < 0.41:
            base = self.adjective()
        elif draw < 0.46:
            base = self.qualified()
        elif draw < 0.53:
            before = self.pick(("", self.adjective().rest + " ", self.word("adverb") + " "))
            is_adverb = before.endswith("ly ")
            rest = before + (self.adjective().rest if is_adverb else self.place().rest)
            rest = self.pick(("on", "off", "home", "up", "out")) if self.chance(0.08) else rest
            base = Predicate(rest, "be", rest)
        elif draw < 0.55:
            return self.quantities()[self.chance(0.5)]
        else:
            base = self.action()
        return in_mood(base, self.pick(_MOODS)) if self.chance(0.15) else base

    def quantities(self) -> tuple[Predicate, Predicate]:
        """A value or a bound, and a bound on the same scale that it may or may not meet."""
        return value_and_bound(self)
