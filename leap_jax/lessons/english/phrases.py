"""The words and real phrases that generated sentences are filled with."""

import collections
import random
import re
from collections.abc import Iterable

from leap_jax.lessons import words as everyday
from leap_jax.lessons._mix import Mix
from leap_jax.reading import word_lists
from leap_jax.reading.inflection import S
from leap_jax.reading.lexicon import ADJECTIVES, EN, ER, NOUNS, VERBS, Lexicon
from leap_jax.reading.word_codes import CONCEPT, SENSE, WordClass

# These have embeddings of their own, so they must be met as ordinary words too.
_ALSO_CONTENT = {
    "noun": """human member object creature item part form type number cause order result case
        condition fact group set class year age time event option statement example person way""",
    "verb": """cause lead contain include need require follow hold make allow permit call know
        give get go provide count ensure describe consider form order say fail exceed mean""",
    "adjective": "kind single common necessary separate exclusive possible human equal near",
}
_RESERVED = frozenset(word_lists.FUNCTION_WORDS)
_LOGICAL = frozenset(
    """and or but not no never nor neither if then when unless only all every each any some most
    many few both either that which who whose where because while cannot can may must will should
    is are was were also always he she it they them i you we than as without except such""".split()
)
_LINKING = ("of", "in", "on", "to", "for", "with", "their", "its")
_DETERMINERS = ("a", "an", "the", *_LINKING)
_VERB_FORMS = {"is": "be", "are": "be", "has": "have", "have": "have"}
_SOURCES = {
    "noun": Mix(also_content=5, invented=7, usual=76, rarer_use=9, everyday=3),
    "verb": Mix(also_content=5, invented=2.5, usual=62.5, rarer_use=30, everyday=0),
    "adjective": Mix(also_content=5, invented=2.5, usual=80.5, rarer_use=12, everyday=0),
    "adverb": Mix(also_content=0, invented=0, usual=100, rarer_use=0, everyday=0),
}


class Phrasebook:
    def __init__(self, lexicon: Lexicon, sentences: Iterable[str] = ()) -> None:
        """Folded `sentences` supply real subjects and verb phrases."""
        self.lexicon = lexicon
        ranked = sorted(lexicon.codes.keys() - _RESERVED, key=lexicon.codes.__getitem__)
        self.by_class: dict[int, list[str]] = collections.defaultdict(list)
        self._synonyms: dict[int, list[str]] = collections.defaultdict(list)
        for word in ranked:
            self.by_class[lexicon.word_class(word)].append(word)
            self._synonyms[lexicon.codes[word] // SENSE].append(word)
        # A word is also met in its rarer use, as "bark" is as a verb.
        classes = {
            "noun": (NOUNS, {WordClass.VERB_NOUN, WordClass.ADJECTIVE_NOUN, WordClass.PLACE}),
            "verb": (VERBS, {WordClass.NOUN_VERB, WordClass.ADJECTIVE_VERB}),
            "adjective": (ADJECTIVES, {WordClass.NOUN_ADJECTIVE, WordClass.COMPLEMENT}),
            "adverb": ({WordClass.ADVERB}, {WordClass.ADVERB}),
        }
        self._words = {
            part: [[word for word in ranked if lexicon.word_class(word) in use] for use in uses]
            for part, uses in classes.items()
        }
        self._words["adverb"] = [[w for w in self._words["adverb"][0] if w.endswith("ly")]] * 2
        self._also = {part: text.split() for part, text in _ALSO_CONTENT.items()}
        self.opposed = [w for w in self._words["adjective"][0] if self.opposite(w)]
        self.comparable = [split[0] for split in lexicon.forms.values() if split[1:] == [ER]]
        self.strong_verbs = [split[0] for split in lexicon.forms.values() if split[1:] == [EN]]
        self.subjects: list[tuple[str, bool]] = []  # and whether it is plural
        self.verb_phrases: list[tuple[str, str]] = []  # the verb's lemma and the rest
        for sentence in sentences:
            self._mine(sentence)

    def word(self, part: str, rng: random.Random) -> str:
        """A word of that `part` of speech: mostly a common one, at times an invented one."""
        source = _SOURCES[part].draw(rng)
        if source.also_content:
            return rng.choice(self._also[part])
        if source.invented:
            return invented(rng)
        if source.everyday:
            return rng.choice([noun for noun in everyday.NOUNS if " " not in noun])
        pool = self._words[part][source.rarer_use]
        return pool[int(len(pool) * rng.random() ** 2)]

    def synonym(self, word: str, rng: random.Random) -> str:
        """One of the synonyms of `word`, which may be the word itself."""
        return rng.choice(self.synonyms(word))

    def synonyms(self, word: str) -> list[str]:
        """The words with the sense of `word`, itself among them."""
        return self._synonyms.get(self.lexicon.codes.get(word, 0) // SENSE) or [word]

    def opposite(self, word: str) -> str | None:
        """A word with the opposite sense of `word`, or None."""
        code = self.lexicon.codes.get(word, 0)
        others = self._synonyms.get((code // SENSE) ^ 1) if code >= CONCEPT else None
        return others[0] if others else None

    def is_first_name(self, word: str) -> bool:
        """Whether `word` is a man's or a woman's name."""
        return self.lexicon.word_class(word) in (WordClass.MALE, WordClass.FEMALE)

    def is_complement(self, word: str) -> bool:
        """Whether `word` means just "not" another, as "unmarried" does."""
        return self.lexicon.word_class(word) == WordClass.COMPLEMENT

    def _mine(self, sentence: str) -> None:
        tokens = sentence.split()
        if not re.fullmatch(r"[a-z '-]+", sentence):
            return
        for place, token in enumerate(tokens[1:6], 1):
            lemma, *ending = self.lexicon.split(token) or (token,)
            before = self.lexicon.split(tokens[place - 1])
            plural = token in ("are", "have") or (not ending and before[1:] == (S,))
            is_verb = self.lexicon.word_class(lemma) in VERBS and (plural or ending == [S])
            if token in _VERB_FORMS or (is_verb and tokens[place - 1] not in _DETERMINERS):
                subject, rest = tokens[:place], tokens[place + 1 :]
                if _LOGICAL.isdisjoint(subject) and subject[0] not in ("a", "an", "someone"):
                    self.subjects.append((" ".join(subject), plural))
                verb = _VERB_FORMS.get(token, lemma)
                # After "be", a noun phrase would have to agree with its subject.
                agrees = verb == "be" and not any(word in _LINKING for word in rest[1:2])
                hedged = any(self.lexicon.word_class(word) >= WordClass.PRIVATIVE for word in rest)
                if (
                    0 < len(rest) <= 9
                    and _LOGICAL.isdisjoint(rest)
                    and not (agrees or hedged)
                    and (verb != "be" or (rest[0] not in ("a", "an") and not rest[0].endswith("s")))
                ):
                    self.verb_phrases.append((verb, " ".join(rest)))
                return


def invented(rng: random.Random) -> str:
    """A made-up word that can be pronounced."""
    syllables = (rng.choice("bdfgjklmnprstvwz") + rng.choice("aeiou") for _ in range(2))
    return "".join(syllables) + rng.choice(("mpus", "n", "p", "t", "x", "g", "rk", "lo"))
