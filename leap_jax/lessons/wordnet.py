"""Builds the starter's lexicon from WordNet 3.0's database files and our own word lists."""

import collections
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from leap_jax.errors import InputError
from leap_jax.reading import word_lists
from leap_jax.reading.inflection import ED, ING, IRREGULAR, S, inflect
from leap_jax.reading.lexicon import ADJECTIVES, EN, ER, Lexicon, candidate_splits
from leap_jax.reading.word_codes import VARIANTS, WordClass, word_code

_PARTS = ("noun", "verb", "adj", "adv")
_PART_OF_SENSE_KEY = dict(zip("12345", (*_PARTS, "adj"), strict=True))
_CLASSES = {
    ("noun",): WordClass.NOUN,
    ("verb",): WordClass.VERB,
    ("adj",): WordClass.ADJECTIVE,
    ("adv",): WordClass.ADVERB,
    ("noun", "verb"): WordClass.NOUN_VERB,
    ("verb", "noun"): WordClass.VERB_NOUN,
    ("noun", "adj"): WordClass.NOUN_ADJECTIVE,
    ("adj", "noun"): WordClass.ADJECTIVE_NOUN,
    ("adj", "verb"): WordClass.ADJECTIVE_VERB,
}
_USES_PER_SENSE = 0.1  # ranks the words that WordNet never counted in use
_NOT_OPPOSED = ("hungry", "thirsty", "youthful", "vernal", "wintry")  # though WordNet pairs them
# These are irregular, or WordNet counts them as nouns.
_COMPARATIVES = {"better": "good", "worse": "bad", "lighter": "light", "cooler": "cool"}


class _WordNet:
    def __init__(self, directory: Path) -> None:
        self._directory = directory
        self.uses: dict[str, dict[str, float]] = collections.defaultdict(dict)
        self.first_sense: dict[tuple[str, str], str] = {}
        for part in _PARTS:
            for lemma, _, senses, *rest in self.rows(f"index.{part}"):
                if re.fullmatch("[a-z]{2,}", lemma):
                    self.uses[lemma][part] = _USES_PER_SENSE * int(senses)
                    self.first_sense[lemma, part] = rest[-int(senses)]
        for key, _, count in self.rows("cntlist.rev"):
            lemma, _, kind = key.partition("%")
            if _PART_OF_SENSE_KEY[kind[0]] in self.uses.get(lemma, ()):
                self.uses[lemma][_PART_OF_SENSE_KEY[kind[0]]] += int(count)
        self.synsets = {
            (part, row[0]): row for part in _PARTS[:3] for row in self.rows(f"data.{part}")
        }

    def rows(self, name: str) -> Iterator[list[str]]:
        path = self._directory / name
        if not path.is_file():
            raise InputError(f"{path} is missing; WordNet is Debian's package wordnet-base")
        for line in path.read_text("latin-1").splitlines():
            if not line.startswith(" "):
                yield line.partition("|")[0].split()

    def frequency(self, lemma: str) -> float:
        return sum(self.uses.get(lemma, {}).values())

    def parts(self, lemma: str) -> list[str]:
        return sorted(self.uses[lemma], key=lambda part: -self.uses[lemma][part])

    def main_synset(self, lemma: str) -> list[str]:
        part = self.parts(lemma)[0]
        return self.synsets.get((part, self.first_sense[lemma, part]), [])

    def word_class(self, lemma: str) -> WordClass:
        parts = tuple(self.parts(lemma))
        if parts[0] == "noun" and lemma not in _members(self.main_synset(lemma)):
            return WordClass.PLACE  # WordNet writes it with a capital
        if parts[0] == "noun" and "verb" in parts:
            return WordClass.NOUN_VERB
        return _CLASSES.get(parts[:2]) or _CLASSES[parts[:1]]

    def opposites(self, lemma: str) -> Iterator[str]:
        row = self.main_synset(lemma)
        for place, symbol in enumerate(row):
            if symbol == "!" and row[2] == "a" and lemma not in _NOT_OPPOSED:
                source, target = divmod(int(row[place + 3], 16), 256)
                if _members(row)[source - 1] == lemma:
                    yield _members(self.synsets["adj", row[place + 1]])[target - 1]


def _members(row: list[str]) -> list[str]:
    return [word.partition("(")[0] for word in row[4 : 4 + 2 * int(row[3], 16) : 2]]


def build_lexicon(directory: Path, sentences: Iterable[str]) -> Lexicon:
    """A lexicon from the WordNet files in `directory`.

    It has the words that WordNet counted in use or that the folded `sentences` hold.
    """
    wordnet = _WordNet(directory)
    seen = collections.Counter(word for text in sentences for word in re.findall("[a-z]+", text))
    for word, count in list(seen.items()):
        seen.update({lemma: count for lemma, _ in candidate_splits(word) if lemma in wordnet.uses})
    common = [word for word in wordnet.uses if wordnet.frequency(word) >= 1 or seen[word]]
    common.sort(key=lambda word: (-wordnet.frequency(word), word))
    forms = _forms(wordnet, common)
    classes = {
        word: wordnet.word_class(word)
        for word in common
        if not (forms.get(word) or _is_inflected(wordnet, word))
    }
    complements = word_lists.groups(word_lists.COMPLEMENTS) + [
        [positive, word]
        for word in common
        if (positive := _complement_of(wordnet, word)) in classes
    ]
    classes |= {negative: WordClass.COMPLEMENT for _, negative in complements}
    for word_class, words in word_lists.SPECIAL_WORDS.items():
        classes |= dict.fromkeys(words.split(), word_class)
    return Lexicon(_codes(wordnet, classes, complements), forms)


def _is_inflected(wordnet: _WordNet, word: str) -> bool:
    """Whether a word with an entry of its own, such as "building", is best read as a form."""
    return any(
        inflect(lemma, ending) == word
        and (ending == S or "verb" in wordnet.uses.get(lemma, ()))
        and wordnet.frequency(lemma) > wordnet.frequency(word) / (1 if ending == S else 8)
        for lemma, ending in candidate_splits(word)
    )


def _complement_of(wordnet: _WordNet, word: str) -> str | None:
    """ "Marry" for "unmarried", and "toxic" for "nontoxic"."""
    if word.startswith("non") and "adj" in wordnet.uses[word] and len(word) > 7:
        return word[3:]
    if word.startswith("un") and word.endswith("ed") and wordnet.parts(word)[0] == "adj":
        lemmas = [
            lemma for lemma, _ in candidate_splits(word[2:]) if inflect(lemma, ED) == word[2:]
        ]
        return max(lemmas, key=wordnet.frequency, default=None)
    return None


def _forms(wordnet: _WordNet, common: list[str]) -> dict[str, list[str]]:
    spellings = {key: word for key, word in IRREGULAR.items() if word != key[0]}
    spellings["do", S] = "does"
    for lemma, past, participle in word_lists.groups(word_lists.STRONG_VERBS):
        spellings[lemma, EN], spellings[lemma, ED] = participle, past
        if participle == past:
            del spellings[lemma, EN]
    spellings |= {(lemma, ER): word for word, lemma in _COMPARATIVES.items()}
    known = set(common)
    for word, lemma, *_ in wordnet.rows("verb.exc"):
        for ending in (ED, ING):
            doubled = word == lemma + lemma[-1] + ending[1:] and not lemma.endswith(("el", "s"))
            if lemma in known and (doubled or word.endswith("ying")) and word.endswith(ending[1:]):
                spellings.setdefault((lemma, ending), word)
    regular = Lexicon({}, {})
    for lemma in common:
        word = regular.spell(lemma, ER)
        short = len(lemma) <= 5 or (lemma.endswith("y") and len(lemma) <= 7) or word in known
        is_adjective = wordnet.word_class(lemma) in ADJECTIVES or "adj" in wordnet.uses.get(
            word, ()
        )
        if (
            short
            and is_adjective
            and wordnet.uses.get(word, {}).get("noun", 0) < 2
            and "adj" in wordnet.uses[lemma]
            and wordnet.frequency(lemma) >= 1
        ):
            spellings.setdefault((lemma, ER), word)
    return {word: list(key) for key, word in spellings.items()}


def _codes(
    wordnet: _WordNet, classes: dict[str, WordClass], complements: list[list[str]]
) -> dict[str, int]:
    """Synonyms share their commonest sense. Concepts are numbered from the commonest word."""
    sense: dict[str, str] = {word: word for word in classes}
    for word, word_class in classes.items():
        ordinary = word_class in _CLASSES.values() and word not in word_lists.FUNCTION_WORDS
        if (
            ordinary
            and len(word) > 3
            and wordnet.uses.get(word)
            and (row := wordnet.main_synset(word))
        ):
            sense[word] = f"{row[2]} {row[0]}"
    for first, *others in word_lists.groups(word_lists.SYNONYMS):
        sense |= {word: sense[first] for word in others if word in sense and first in sense}
    adjectives = [word for word in classes if classes[word] in ADJECTIVES]
    pairs = [*complements, *word_lists.groups(word_lists.OPPOSITES)]
    pairs += [[word, other] for word in adjectives for other in wordnet.opposites(word)]
    opposed: dict[str, str] = {}
    taken: set[str] = set()
    for pair in pairs:
        if sense.keys() >= set(pair):
            first, second = (sense[word] for word in pair)
            if first != second and taken.isdisjoint((first, second)):
                opposed[second] = first
                taken |= {first, second}
    concepts: dict[str, int] = {}
    variants: collections.Counter[str] = collections.Counter()
    codes = {}
    for word, word_class in classes.items():
        own = sense[word] if variants[sense[word]] < VARIANTS else word
        concept = concepts.setdefault(opposed.get(own, own), len(concepts) + 1)
        codes[word] = word_code(word_class, concept, own in opposed, variants[own])
        variants[own] += 1
    return codes
