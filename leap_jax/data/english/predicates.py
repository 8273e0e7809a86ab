"""Invents subjects and predicates, and others that are near them in wording or meaning."""

import dataclasses
import math
import random
from collections.abc import Sequence
from typing import TypeVar

from leap_jax.data.english.formulas import STRICT, Entity, Measure, Predicate, in_mood
from leap_jax.data.english.grammar import Grammar, article
from leap_jax.data.english.phrases import Phrasebook, invented
from leap_jax.text.inflection import ED, ING, S
from leap_jax.text.lexicon import EN
from leap_jax.word_codes import WordClass

Item = TypeVar("Item")
_PREPOSITIONS = "in in in on at to for for with with from by by of about into through near".split()
_MOODS = "can can can may may must must should will will will past past past past might".split()
_POSSESSIVES = ("his", "her", "their", "its")
_UNITS = "$# $# €# £# #% #_kg #_km #_days #_hours #_years #_points #_dollars #_degrees".split()
_MORE = "more_than_# more_than_# over_# over_# above_# greater_than_#".split()
_LESS = "less_than_# less_than_# under_# under_# below_# fewer_than_#".split()
_AT_LEAST = "at_least_# at_least_# at_least_# #_or_more no_less_than_# #_or_above".split()
_AT_MOST = "at_most_# at_most_# #_or_less up_to_# no_more_than_# #_or_fewer".split()
_AGES = {"more": "older_than_#", "less": "younger_than_#", "from": "#_or_older", "to": "#_or_under"}


class Inventor:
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
        rest = f"{self.pick(_PREPOSITIONS)} {self.noun_phrase()}"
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
            return f"{self.pick(_POSSESSIVES)} {noun}"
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
            f"{self.word('noun')}-{self.pick(_PREPOSITIONS)}",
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
        is_age = self.chance(0.33)
        unit = self.pick(_UNITS) if self.chance(0.65) else f"#_{self.spell(self.word('noun'), S)}"
        unit = self.pick(("#", "#_years_old")) if is_age else unit
        verb = (
            "be"
            if is_age
            else self.pick(("be", "be", "have", self.word("verb"), self.word("verb")))
        )
        lead, mood = "", "past" * (verb != "be" and self.chance(0.3))
        if verb != "be" and self.chance(0.3):
            lead = (
                f"{article(self.word('noun'))} of "
                if verb == "have"
                else f"{self.place().rest} for "
            )
            unit = self.pick((unit, "#")) if verb == "have" else unit
        bound = int(10 ** self.rng.uniform(0.6, 2 if is_age else 4.5))
        offset = self.pick((0, 1, -1, bound // 3 + 2, -(bound // 4) - 1, bound, -(bound // 2)))

        def make(amount: int, relation: str, verb: str, lead: str) -> Predicate:
            low = {"more": amount + STRICT, "from": amount, "is": amount}.get(relation, -math.inf)
            high = {"less": amount - STRICT, "to": amount, "is": amount}.get(relation, math.inf)
            forms = {"more": _MORE, "less": _LESS, "from": _AT_LEAST, "to": _AT_MOST}
            form = self.pick(forms.get(relation, ("#", "#", "#", "#", "exactly_#")))
            own_unit = self.pick(("#", "#_years_old")) if is_age else unit
            if is_age and self.chance(0.25):
                form = _AGES.get(relation, "aged_#")
            rest = lead + form.replace("#", own_unit.replace("#", f"{amount:,}")).replace("_", " ")
            scale = Measure(
                mood + verb + lead if verb != "be" else verb, "age" if is_age else unit, low, high
            )
            return Predicate(str(scale), verb, rest, mood * (verb != "be"), measure=scale)

        relations = ("more", "less", "from", "to")
        given = make(bound + offset, self.pick(("is",) * 12 + relations), verb, lead)
        if self.chance(0.1) and not is_age:
            unit = self.pick(_UNITS[4:])
        bare = not (lead or mood) and self.chance(0.25)
        return given, make(bound, self.pick(relations), "be" if bare else verb, lead)

    def reworded(self, predicate: Predicate) -> Predicate:
        """The same meaning with a synonym, another possessive, or an article more or less."""
        if predicate.parts or predicate.measure:
            return predicate
        words, verb = predicate.rest.split(), predicate.verb
        if predicate.noun and predicate.key == "human":
            return dataclasses.replace(self.class_of("human being"), key=predicate.key)
        if predicate.noun:
            head = self.book.synonym(predicate.noun[0], self.rng)
            if head == predicate.noun[0]:
                return dataclasses.replace(predicate, rest=head)
            return dataclasses.replace(self.class_of(head), key=predicate.key)
        if len(words) > 1 and words[-2] in _POSSESSIVES and self.chance(0.3):
            words[-2:] = "their", self.spell(words[-1], S)
        elif "the" in words and not words[-1].endswith("s") and self.chance(0.3):
            words.remove("the")
        elif "in" in words[:-1] and self.chance(0.3):
            words[words.index("in")] = self.pick(("inside", "within"))
        elif (
            verb not in ("be", "have")
            and not predicate.mood
            and self.chance(0.25 if words else 0.6)
        ):
            verb, words = "be", [self.spell(verb, ING), *words]  # "it rains", "it is raining"
        elif verb != "be" and self.chance(0.4):
            verb = self.book.synonym(verb, self.rng) if verb != "have" else verb
        elif verb != "be" and len(words) > 1 and words[0] in ("a", "an") and self.chance(0.6):
            words = [*words[1:-1], self.spell(words[-1], S)]
        else:
            words = [
                self.pick(_POSSESSIVES) if w in _POSSESSIVES else self.book.synonym(w, self.rng)
                for w in words
            ]
        return dataclasses.replace(predicate, verb=verb, rest=" ".join(words))

    def related(self) -> tuple[Predicate, Predicate]:
        """Two predicates, of which the first has a bearing on the second."""
        draw = self.rng.random()
        if draw < 0.28:
            return self.quantities()
        if draw < 0.44:
            pool = self.book.opposed if draw < 0.38 else self.book.by_class[WordClass.COMPLEMENT]
            word = self.pick(pool)
            other = self.book.opposite(word) or word
            word, other = (other, word) if self.book.is_complement(other) else (word, other)
            if self.book.lexicon.word_class(other) != WordClass.COMPLEMENT and word.endswith("ed"):
                other = word[2:] if word.startswith("un") else other
            if other == word:
                return self.related()
            base = Predicate(other, "be", other)
            meaning = {"parts" if self.book.is_complement(word) else "implies": ((base, False),)}
            pair = Predicate(word, "be", word, **meaning), base  # type: ignore[arg-type]
            return pair if self.chance(0.5) else pair[::-1]
        if draw < 0.66:
            narrow = self.narrower_noun(base := self.class_of(self.word("noun")))
            return narrow, self.pick(narrow.parts)[0] if narrow.parts else base
        base = self.action()
        if draw < 0.83:
            able = in_mood(base, "can")
            pair = dataclasses.replace(base, implies=((able, True),)), able
            return pair if self.chance(0.6) else pair[::-1]
        words = base.rest.split()
        if words[-2:-1] in (["a"], ["an"]) and self.chance(0.5):
            rest = " ".join((*words[:-2], self.pick(("the", "the", *_POSSESSIVES)), words[-1]))
        elif len(words) == 2 and words[0] in ("a", "an") and self.chance(0.7):
            rest = article(f"{self.word('adjective')} {words[1]}")
        else:
            rest = f"{base.rest} {self.pick((self.word('adverb'), self.place().rest))}".strip()
        return Predicate(f"{base.verb} {rest}", base.verb, rest, implies=((base, True),)), base

    def lookalike(self, predicate: Predicate) -> Predicate:
        """Nearly the same words, with no bearing on the meaning."""
        draw, words = self.rng.random(), predicate.rest.split()
        verb, mood, base = predicate.verb, predicate.mood, in_mood(predicate, "")
        if predicate.measure:
            return self.predicate()
        if draw < 0.35:
            # Whoever does a thing can do it, and whoever must do it may and should.
            moods: tuple[str, ...] = (
                ("", "past", "will", "might") if mood else ("past", "will", "may", "must", "might")
            )
            if mood in ("may", "must", "should", "can"):
                moods = ("past", "will")
            changed = in_mood(predicate, self.pick([each for each in moods if each != mood]))
            return changed if changed.mood or not predicate.parts else self.predicate()
        if draw < 0.5 and not mood:
            if predicate.noun:
                fake = self.special(WordClass.PRIVATIVE)
                return self.class_of(*(f"{fake} {form}" for form in predicate.noun))
            if verb == "be":
                words.insert(0, self.pick((self.special(WordClass.HEDGE), "almost", "said to be")))
            else:
                words.insert(0, f"to {verb}")
                verb = self.pick(("want", "plan", "try", "hope", "claim", "intend", "pretend"))
        elif predicate.noun:
            (
                first,
                *_,
            ) = predicate.noun[0].split()
            other = self.word("noun")
            if (
                predicate.parts
                or " " not in predicate.noun[0]
                or first != predicate.noun[1].split()[0]
            ):
                return self.class_of(other)
            return self.class_of(f"{first} {other}")
        elif words and words[0] in _PREPOSITIONS and self.chance(0.4) and not predicate.implies:
            words[0] = self.pick(
                [each for each in (*_PREPOSITIONS, "under", "over", "behind") if each != words[0]]
            )
        elif words and (verb == "be" or draw < 0.8) and not predicate.implies:
            words[-1] = self.word("adjective" if verb == "be" and len(words) == 1 else "noun")
        elif base.verb != "be":
            verb = self.word("verb")
        else:
            return self.predicate()
        rest = " ".join(words)
        return in_mood(Predicate(f"{verb} {rest}" if verb != "be" else rest, verb, rest), mood)
