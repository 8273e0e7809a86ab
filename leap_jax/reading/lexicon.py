"""What the starter knows of words: their classes, forms, synonyms and opposites."""

import functools
import re
from collections.abc import Mapping, Sequence

from leap_jax.reading.inflection import ED, ING, S, guess_singular, inflect
from leap_jax.reading.word_codes import CLASSES, WordClass

EN, ER = "+en", "+er"  # a participle that differs from the past; a comparative
ENDINGS = (S, ING, ED, EN, ER)
NOUNS = frozenset((WordClass.NOUN, WordClass.NOUN_VERB, WordClass.NOUN_ADJECTIVE))
VERBS = frozenset((WordClass.VERB, WordClass.VERB_NOUN))
ADJECTIVES = frozenset((WordClass.ADJECTIVE, WordClass.ADJECTIVE_NOUN, WordClass.ADJECTIVE_VERB))
_TAKES_VERB_ENDINGS = VERBS | {WordClass.NOUN_VERB, WordClass.ADJECTIVE_VERB, WordClass.ATTITUDE}


class Lexicon:
    def __init__(self, codes: Mapping[str, int], forms: Mapping[str, Sequence[str]]) -> None:
        """`forms` has [lemma, ending] for words that the spelling rules miss, [] for none."""
        self.codes, self.forms = dict(codes), dict(forms)
        self._spellings = {(split[0], split[1]): word for word, split in forms.items() if split}
        self.split = functools.lru_cache(2**16)(self._split)
        self.spell = functools.lru_cache(2**16)(self._spell)

    def word_class(self, lemma: str) -> int:
        return self.codes.get(lemma, WordClass.UNKNOWN) % CLASSES

    def _spell(self, lemma: str, ending: str) -> str:
        if (lemma, ending) in self._spellings:
            return self._spellings[lemma, ending]
        if ending == EN:
            return self._spell(lemma, ED)
        return inflect(lemma, ending) if ending != ER else _comparative(lemma)

    def _split(self, word: str) -> tuple[str, ...]:
        """The lemma and ending that spell `word`, or nothing if it has no ending."""
        if word in self.forms:
            return tuple(self.forms[word])
        if word in self.codes or not word[-1].isalpha():
            return ()
        found = [split for split in candidate_splits(word) if self._spell(*split) == word]
        known = [
            (lemma, ending)
            for lemma, ending in found
            if lemma in self.codes
            and (ending == S or self.word_class(lemma) in _TAKES_VERB_ENDINGS)
        ]
        if known:
            return min(known, key=lambda split: self.codes[split[0]])  # the commonest
        if (singular := guess_singular(word)) and self._spell(singular, S) == word:
            return singular, S
        return next((split for split in found if split[1] != S), ())


def candidate_splits(word: str) -> list[tuple[str, str]]:
    found = []
    for ending in (S, ED, ING):
        stem = word.removesuffix(ending[1:])
        if stem != word and not word.endswith("ss") and re.search("[aeiouy]", stem):
            lemmas = (stem, stem + "e", stem[:-1], stem[:-1] + "y", stem[:-2] + "y")
            found += [(lemma, ending) for lemma in lemmas if len(lemma) > 2]
    return found


def _comparative(lemma: str) -> str:
    """It is spelled like a regular past: "bigger", "happier", "later"."""
    past = inflect(lemma, ED)
    return past[:-1] + "r" if past.endswith("ed") else lemma + "er"
