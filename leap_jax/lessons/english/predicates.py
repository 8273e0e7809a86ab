"""Invents predicates that are near another in wording or meaning."""

import dataclasses

from leap_jax.lessons._mix import Mix
from leap_jax.lessons.english.formulas import Predicate, in_mood
from leap_jax.lessons.english.grammar import article
from leap_jax.lessons.english.making import POSSESSIVES, PREPOSITIONS, Maker
from leap_jax.lessons.english.making import Item as Item  # its former home
from leap_jax.reading.inflection import ING, S
from leap_jax.reading.word_codes import WordClass

_BEARINGS = Mix(
    quantities=28, opposites=10, complements=6, narrower_noun=22, ability=17, narrower_action=17
)
_LOOKALIKES = Mix(other_mood=35, unasserted=15, other_object=30, other_verb=20)

# How often each choice is made, where it arises.
_THEIR_PLURAL = 0.3
_THE_DROPPED = 0.3
_INSIDE_FOR_IN = 0.3
_PROGRESSIVE = 0.25
_PROGRESSIVE_OF_BARE_VERB = 0.6
_VERB_SYNONYM = 0.4
_PLURAL_OBJECT = 0.6
_OPPOSITES_IN_ORDER = 0.5
_DEED_BEFORE_ABILITY = 0.6
_DEFINITE_OBJECT = 0.5
_ADJECTIVE_ON_OBJECT = 0.7
_OTHER_PREPOSITION = 0.4


class Inventor(Maker):
    def reworded(self, predicate: Predicate) -> Predicate:
        """`predicate` with a synonym, another possessive, or an article more or less."""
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
        if len(words) > 1 and words[-2] in POSSESSIVES and self.chance(_THEIR_PLURAL):
            words[-2:] = "their", self.spell(words[-1], S)
        elif "the" in words and not words[-1].endswith("s") and self.chance(_THE_DROPPED):
            words.remove("the")
        elif "in" in words[:-1] and self.chance(_INSIDE_FOR_IN):
            words[words.index("in")] = self.pick(("inside", "within"))
        elif (
            verb not in ("be", "have")
            and not predicate.mood
            and self.chance(_PROGRESSIVE if words else _PROGRESSIVE_OF_BARE_VERB)
        ):
            verb, words = "be", [self.spell(verb, ING), *words]  # "it rains", "it is raining"
        elif verb != "be" and self.chance(_VERB_SYNONYM):
            verb = self.book.synonym(verb, self.rng) if verb != "have" else verb
        elif (
            verb != "be"
            and len(words) > 1
            and words[0] in ("a", "an")
            and self.chance(_PLURAL_OBJECT)
        ):
            words = [*words[1:-1], self.spell(words[-1], S)]
        else:
            words = [
                self.pick(POSSESSIVES) if w in POSSESSIVES else self.book.synonym(w, self.rng)
                for w in words
            ]
        return dataclasses.replace(predicate, verb=verb, rest=" ".join(words))

    def related(self) -> tuple[Predicate, Predicate]:
        """Two predicates, of which the first has a bearing on the second."""
        kind = _BEARINGS.draw(self.rng)
        if kind.quantities:
            return self.quantities()
        if kind.opposites or kind.complements:
            pool = self.book.opposed if kind.opposites else self.book.by_class[WordClass.COMPLEMENT]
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
            return pair if self.chance(_OPPOSITES_IN_ORDER) else pair[::-1]
        if kind.narrower_noun:
            narrow = self.narrower_noun(base := self.class_of(self.word("noun")))
            return narrow, self.pick(narrow.parts)[0] if narrow.parts else base
        base = self.action()
        if kind.ability:
            able = in_mood(base, "can")
            pair = dataclasses.replace(base, implies=((able, True),)), able
            return pair if self.chance(_DEED_BEFORE_ABILITY) else pair[::-1]
        words = base.rest.split()
        if words[-2:-1] in (["a"], ["an"]) and self.chance(_DEFINITE_OBJECT):
            rest = " ".join((*words[:-2], self.pick(("the", "the", *POSSESSIVES)), words[-1]))
        elif len(words) == 2 and words[0] in ("a", "an") and self.chance(_ADJECTIVE_ON_OBJECT):
            rest = article(f"{self.word('adjective')} {words[1]}")
        else:
            rest = f"{base.rest} {self.pick((self.word('adverb'), self.place().rest))}".strip()
        return Predicate(f"{base.verb} {rest}", base.verb, rest, implies=((base, True),)), base

    def lookalike(self, predicate: Predicate) -> Predicate:
        """A predicate in nearly the words of `predicate`, with no bearing on its meaning."""
        kind, words = _LOOKALIKES.draw(self.rng), predicate.rest.split()
        verb, mood, base = predicate.verb, predicate.mood, in_mood(predicate, "")
        if predicate.measure:
            return self.predicate()
        if kind.other_mood:
            # Whoever does a thing can do it, and whoever must do it may and should.
            moods: tuple[str, ...] = (
                ("", "past", "will", "might") if mood else ("past", "will", "may", "must", "might")
            )
            if mood in ("may", "must", "should", "can"):
                moods = ("past", "will")
            changed = in_mood(predicate, self.pick([each for each in moods if each != mood]))
            return changed if changed.mood or not predicate.parts else self.predicate()
        if kind.unasserted and not mood:
            if predicate.noun:
                fake = self.special(WordClass.PRIVATIVE)
                return self.class_of(*(f"{fake} {form}" for form in predicate.noun))
            if verb == "be":
                words.insert(0, self.pick((self.special(WordClass.HEDGE), "almost", "said to be")))
            else:
                words.insert(0, f"to {verb}")
                verb = self.pick(("want", "plan", "try", "hope", "claim", "intend", "pretend"))
        elif predicate.noun:
            first = predicate.noun[0].split()[0]
            other = self.word("noun")
            if (
                predicate.parts
                or " " not in predicate.noun[0]
                or first != predicate.noun[1].split()[0]
            ):
                return self.class_of(other)
            return self.class_of(f"{first} {other}")
        elif (
            words
            and words[0] in PREPOSITIONS
            and self.chance(_OTHER_PREPOSITION)
            and not predicate.implies
        ):
            words[0] = self.pick(
                [each for each in (*PREPOSITIONS, "under", "over", "behind") if each != words[0]]
            )
        elif words and (verb == "be" or not kind.other_verb) and not predicate.implies:
            words[-1] = self.word("adjective" if verb == "be" and len(words) == 1 else "noun")
        elif base.verb != "be":
            verb = self.word("verb")
        else:
            return self.predicate()
        rest = " ".join(words)
        return in_mood(Predicate(f"{verb} {rest}" if verb != "be" else rest, verb, rest), mood)
