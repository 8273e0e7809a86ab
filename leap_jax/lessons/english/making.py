"""Invents subjects and predicates."""

import random
from collections.abc import Sequence
from typing import TypeVar

from leap_jax.lessons._mix import Mix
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

_NAMES = Mix(first_name=45, invented=35, common_word=10, two_words=10)
_SUBJECTS = Mix(individual=50, real=12, plural=10, pronoun=8, indefinite=5, definite=15)
_NOUNS = Mix(
    letter=4, same_in_plural=4, human=1.5, those_who=2, with_trait=3.5, narrower=25, plain=60
)
_NARROWINGS = Mix(compound=14, owned=19, trait=67)
_ADJECTIVES = Mix(passive=11, active=3, prefixed=1, hyphenated=2, opposed=8, plain=75)
_NOUN_PHRASES = Mix(
    unusual=1.2, name=7.8, people=3, definite=22, indefinite=21, possessed=7, bare=18, plural=20
)
_ACTIONS = Mix(real=16, having=14, bare=18, adverb=8, place=11, two_parts=5, with_object=28)
_PREDICATES = Mix(noun=20, adjective=21, qualified=5, situated=7, quantity=2, action=45)

# How often each choice is made, where it arises.
_MALE = 0.5
_NAMED_AS_A_PLACE = 0.5
_TITLED = 0.15
_PERSON = 0.7
_LABELLED = 0.2
_LETTER_WITH_PLURAL = 0.3
_PARTICIPLE_AS_TRAIT = 0.4
_TRAIT_WITHOUT_NOUN = 0.6
_WITH_FOR_HAVE = 0.7
_PREPOSITION_BEFORE_BOUND = 0.2
_COMPOUND_NOUN = 0.25
_QUALIFIED_PARTICIPLE = 0.65
_QUALIFIED_BY_ADVERB = 0.08
_QUALIFIED_BY_GERUND = 0.12
_MODIFIER = 0.25
_SECOND_MODIFIER = 0.2
_UNUSUAL_MODIFIER = 0.05
_SEQUEL = 0.1
_ADVERB_BEFORE_VERB = 0.035
_PARTICLE = 0.08
_BOUND_FOR_VALUE = 0.5
_MOOD = 0.15


class Maker:
    def __init__(self, book: Phrasebook, rng: random.Random) -> None:
        self.book, self.rng, self.grammar = book, rng, Grammar(book.lexicon)
        self.spell = book.lexicon.spell

    def chance(self, probability: float) -> bool:
        """True with that `probability`."""
        return self.rng.random() < probability

    def pick(self, items: Sequence[Item]) -> Item:
        """One of `items`, each as likely."""
        return items[int(self.rng.random() * len(items))]

    def word(self, part: str) -> str:
        """A word of that `part` of speech: "noun", "verb", "adjective" or "adverb"."""
        return self.book.word(part, self.rng)

    def special(self, word_class: WordClass) -> str:
        """Any word of `word_class`."""
        return self.pick(self.book.by_class[word_class])

    def person(self) -> Entity:
        """Someone with a real or an invented name, and their pronoun."""
        kind = _NAMES.draw(self.rng)
        if kind.first_name:
            male = self.chance(_MALE)
            name = self.special(WordClass.MALE if male else WordClass.FEMALE)
            return Entity(name, "he" if male else "she")
        if kind.invented:
            name = invented(self.rng) + self.pick(("", "", "", "", "s"))
        elif kind.common_word:
            name = (
                self.special(WordClass.PLACE)
                if self.chance(_NAMED_AS_A_PLACE)
                else self.word("noun")
            )
        else:
            title = (
                self.pick(("dr.", "mr.", "ms."))
                if self.chance(_TITLED)
                else self.person().name.split()[0]
            )
            name = f"{title} {self.pick((invented(self.rng), self.word('noun')))}"
        return Entity(name, self.pick(("he", "she", "he", "she", "it")))

    def individual(self, kind: Predicate | None = None) -> Entity:
        """A person, or a thing such as "the parcel"; with `kind`, a thing of that class."""
        if not kind and self.chance(_PERSON):
            return self.person()
        kind = kind or self.class_of(self.word("noun"))
        noun = kind.noun[0] if kind.noun else kind.rest
        label = self.pick(("a", "b", "c", "q", *[str(int(200 ** self.rng.random()))] * 3))
        if self.chance(_LABELLED):
            return Entity(f"{noun} {label}", "it", kind=kind)
        owner = self.pick(("the",) * 9 + ("this", "this", "my", f"{self.person().name}'s"))
        return Entity(f"{owner} {noun}", self.pick(("it", "it", "it", "he", "she")), kind=kind)

    def any_subject(self) -> Entity:
        """For a clause that no rule about everyone is applied to."""
        kind = _SUBJECTS.draw(self.rng)
        if kind.individual:
            return self.individual()
        if kind.real and self.book.subjects:
            name, plural = self.pick(self.book.subjects)
            return Entity(name, "they" if plural else "it", plural)
        if kind.real or kind.plural:
            return Entity(self.pick(("", "the ")) + self.spell(self.word("noun"), S), "they", True)
        if kind.pronoun:
            name = self.pick(("i", "i", "we", "it", "it", "he", "she", "this"))
            return Entity(name, "", name in ("i", "we"))
        if kind.indefinite:
            return Entity(article(self.word("noun")))
        return Entity(
            f"the {self.pick(('', '', self.word('adjective') + ' '))}{self.word('noun')}", "it"
        )

    def class_of(self, singular: str, plural: str = "", **meaning: object) -> Predicate:
        """The predicate "is a `singular`". The `plural` is regular unless given.

        `meaning` is the predicate's `parts` or `implies`.
        """
        noun = singular, plural or self.spell(singular, S)
        return Predicate(singular, "be", article(singular), noun=noun, **meaning)  # type: ignore[arg-type]

    def noun(self) -> Predicate:
        """A predicate that names a class, plain or narrowed."""
        kind, head = _NOUNS.draw(self.rng), self.word("noun")
        if kind.letter:
            letter = self.pick("abcabcdfghmpqs")
            plural = letter + "s" if letter != "a" and self.chance(_LETTER_WITH_PLURAL) else letter
            return Predicate(letter, "be", letter, noun=(letter, plural))
        if kind.same_in_plural:
            return self.class_of(head, head)  # like "fish"
        if kind.human:
            return self.class_of("human")
        if kind.those_who:
            return self.those_who(self.pick((self.qualified, self.qualified, self.action))())
        if kind.with_trait:
            living = self.spell(self.word("verb"), ING)
            trait = (
                Predicate(living, "be", living)
                if self.chance(_PARTICIPLE_AS_TRAIT)
                else self.adjective()
            )
            return (
                self.those_who(trait)
                if self.chance(_TRAIT_WITHOUT_NOUN)
                else self.narrower_noun(self.class_of(head), trait)
            )
        plain = self.class_of(head)
        return self.narrower_noun(plain) if kind.narrower else plain

    def narrower_noun(self, noun: Predicate, trait: Predicate | None = None) -> Predicate:
        """A class within `noun`: its members with `trait`, or any narrowing without one."""
        one, many = noun.noun or ("", "")
        kind = _NARROWINGS.draw(self.rng)
        if not trait and kind.compound:
            other = self.word("noun")
            return self.class_of(f"{other} {one}", f"{other} {many}", implies=((noun, True),))
        if not trait and kind.owned:
            return self.owned(noun)
        makers = (*[self.adjective] * 4, self.place, self.qualified, self.qualified, self.action)
        trait = trait or self.pick(makers)()
        if trait.verb == "have" and not trait.mood and self.chance(_WITH_FOR_HAVE):
            forms = f"{one} with {trait.rest}", f"{many} with {trait.rest}"
        elif trait.verb != "be" or trait.mood or trait.noun:
            one_does, many_do = (self.grammar.verb_phrase(trait, True, n) for n in (False, True))
            forms = f"{one} that {one_does}", f"{many} that {many_do}"
        elif " " in trait.rest or trait.measure:
            exact = trait.measure and trait.measure.low == trait.measure.high
            link = (
                self.pick(("for ", "of "))
                if exact or (trait.measure and self.chance(_PREPOSITION_BEFORE_BOUND))
                else ""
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
        """`noun` with an owner, as in "friend of Ann"."""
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
        return f"{self.word('noun')} " * self.chance(_COMPOUND_NOUN) + self.word("noun")

    def qualified(self) -> Predicate:
        """ "Sold in town", "good at chess" or "devoted to healing"."""
        verb = self.word("verb")
        head = (
            self.spell(verb, EN) if self.chance(_QUALIFIED_PARTICIPLE) else self.word("adjective")
        )
        head = f"{self.word('adverb')} " * self.chance(_QUALIFIED_BY_ADVERB) + head
        doing = f"{self.pick(('to', 'in', 'at', 'for'))} {self.spell(self.word('verb'), ING)}"
        tail = doing if self.chance(_QUALIFIED_BY_GERUND) else self.place().rest
        return Predicate(f"{head} {tail}", "be", f"{head} {tail}")

    def those_who(self, trait: Predicate) -> Predicate:
        """ "Calm person": a noun that says no more than the trait does."""
        return self.narrower_noun(self.class_of(self.pick(("person", "thing"))), trait)

    def adjective(self) -> Predicate:
        """A predicate of "be" and one adjective or participle."""
        kind = _ADJECTIVES.draw(self.rng)
        if kind.passive or kind.active:
            word = self.spell(self.word("verb"), EN if kind.passive else ING)
        elif kind.prefixed:
            word = f"non-{self.word('adjective')}"
        elif kind.hyphenated:
            word = f"{self.word('adjective')}-{self.spell(self.word('noun'), ED)}"
        else:
            word = self.pick(self.book.opposed) if kind.opposed else self.word("adjective")
        return Predicate(word, "be", word)

    def place(self) -> Predicate:
        """A predicate of "be", a preposition and a noun phrase."""
        rest = f"{self.pick(PREPOSITIONS)} {self.noun_phrase()}"
        return Predicate(rest, "be", rest)

    def noun_phrase(self) -> str:
        """Words that can be an object, such as "the old key"."""
        kind, noun = _NOUN_PHRASES.draw(self.rng), self.word("noun")
        if kind.unusual:
            return self.pick(
                (
                    str(self.rng.randrange(1800, 2030)),
                    f'"{noun}"',
                    f"the {noun} of {self.noun_phrase()}",
                )
            )
        if kind.name or kind.people:
            return self.person().name if kind.name else self.pick(("others", "people"))
        if self.chance(_MODIFIER):
            noun = f"{self.word(self.pick(('adjective', 'adjective', 'noun')))} {noun}"
            if self.chance(_SECOND_MODIFIER):
                noun = f"{self.word('adjective')} {noun}"
        elif self.chance(_UNUSUAL_MODIFIER):
            noun = self.pick((
                f"{self.word('adjective')} {self.spell(self.word('verb'), ING)} {noun}",
                f"{self.word('noun')}'s {noun}",
                f"{self.word('noun')} of {noun}",
                f"{self.word('adjective')} {self.pick(('will', 'can', 'being', *[noun] * 6))}",
            ))  # fmt: skip
        if kind.definite or kind.indefinite:
            return f"the {noun}" if kind.definite else article(noun)
        if kind.possessed:
            return f"{self.pick(POSSESSIVES)} {noun}"
        return noun if kind.bare else self.spell(noun, S)

    def action(self) -> Predicate:
        """A predicate of a verb and what follows it."""
        kind, verb = _ACTIONS.draw(self.rng), self.word("verb")
        if kind.real and self.book.verb_phrases:
            verb, rest = min(
                (self.pick(self.book.verb_phrases) for _ in "12"), key=lambda p: len(p[1])
            )
        elif kind.real or kind.having:
            verb, rest = "have", self.noun_phrase()
        elif kind.bare:
            rest = ""
        elif kind.adverb:
            rest = self.pick((self.word("adverb"), self.pick(("up", "out", "well", "in", "hard"))))
        elif kind.place:
            rest = self.place().rest
        elif kind.two_parts:
            after = self.pick((self.place().rest, self.place().rest, self.word("adverb")))
            rest = self.pick((f"{self.noun_phrase()} {after}", f"to {self.word('verb')}"))
        else:
            rest = self.noun_phrase()
        if self.chance(_SEQUEL):
            rest = f"{rest} {self._sequel()}".strip()
        if verb not in ("be", "have") and self.chance(_ADVERB_BEFORE_VERB):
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
        """A predicate of any kind, at times in the past or with a modal verb."""
        kind = _PREDICATES.draw(self.rng)
        if kind.noun:
            base = self.noun()
        elif kind.adjective:
            base = self.adjective()
        elif kind.qualified:
            base = self.qualified()
        elif kind.situated:
            before = self.pick(("", self.adjective().rest + " ", self.word("adverb") + " "))
            is_adverb = before.endswith("ly ")
            rest = before + (self.adjective().rest if is_adverb else self.place().rest)
            rest = self.pick(("on", "off", "home", "up", "out")) if self.chance(_PARTICLE) else rest
            base = Predicate(rest, "be", rest)
        elif kind.quantity:
            return self.quantities()[self.chance(_BOUND_FOR_VALUE)]
        else:
            base = self.action()
        return in_mood(base, self.pick(_MOODS)) if self.chance(_MOOD) else base

    def quantities(self) -> tuple[Predicate, Predicate]:
        """A value or a bound, and a bound on the same scale that it may or may not meet."""
        return value_and_bound(self)
