"""A word tokenizer: lossless, with an open vocabulary.

Function words have ids of their own. Any other word's id is a hash, so the models can match and
copy words that they never saw. Endings are split off, which lets "mouse" match "mice".
"""

import collections
import functools
import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from leap_jax.reading.inflection import (
    ED,
    ING,
    IRREGULAR,
    S,
    guess_singular,
    indefinite_article,
    inflect,
)

OPEN_CLASSES = 4
_GLUE, _SPACE, FIXED_A, _FIXED_AN = "<glue>", "<space>", "<a>", "<an>"
MARKS = ("<pad>", "<end>", "<cls>", _GLUE, _SPACE, FIXED_A, _FIXED_AN, S, ING, ED)
_FUNCTION_WORDS = """. , ? / ( ) 's a the is are am was were be do does did have will can cannot
    must may should not no never neither nor nobody nothing none if then when whenever unless only
    as long provided and or but both either all every each any some most many few one everyone
    everything everybody anyone anything anybody someone something whoever who which that what
    where how why it they he she i we you this my our his her its their there thing person
    kind type also always than more of in on at to for with from by into through over under about
    during above below before after inside behind ahead north south east west left right
    ancestor located part equal cause lead contain near next rain snow because mean""".split()
_PIECE = re.compile(r"\d+(?:[.,]\d+)+|'s\b|\w+(?:(?:-|'(?!s\b))\w+)*|.", re.DOTALL)
_CLOSING = frozenset((".", ",", "?", "!", ";", ":", ")", "'s"))
_HASHED_IDS = 2**28


class WordTokenizer:
    end_id, cls_id = 1, 2
    folds_case = True
    endings: tuple[str, ...] = (S, ING, ED)

    def __init__(self, vocabulary: Sequence[str], lemmas: Mapping[str, Sequence[str]]) -> None:
        """`lemmas` has [lemma, ending] for words that the spelling rules get wrong, [] for none."""
        self.vocabulary = list(vocabulary)
        self._ids = {word: index for index, word in enumerate(vocabulary)}
        self._lemmas = dict(lemmas)
        self._forms = {(split[0], split[1]): word for word, split in lemmas.items() if split}
        self.stop_ids: tuple[int, ...] = (self._ids["."],)
        self._word_pieces = functools.lru_cache(2**15)(self._split_word)
        self._id = functools.lru_cache(2**15)(self._identify)

    @classmethod
    def learn(cls, sentences: Iterable[str]) -> "WordTokenizer":
        """Learns from folded text which words are inflections of which."""
        counts = collections.Counter(w for text in sentences for w in re.findall("[a-z]+", text))
        lemmas: dict[str, Sequence[str]] = {}
        for word in sorted(counts):
            attested = [s for s in _analyses(word) if counts[s[0]] >= max(2, counts[word] / 50)]
            best: Sequence[str] = max(attested, key=lambda s: counts[s[0]], default=_guess(word))
            if word.endswith("s") and counts[word + "es"] and not attested:
                best = ()
            if tuple(best) != _guess(word) or (best and inflect(*best) != word):
                lemmas[word] = list(best)
        for (lemma, ending), word in IRREGULAR.items():
            if word != lemma:
                lemmas[word] = [lemma, ending]
        return cls([*MARKS, *_FUNCTION_WORDS], lemmas)

    def to_json(self) -> dict[str, Any]:
        return {"vocabulary": self.vocabulary, "lemmas": self._lemmas}

    def encode(self, text: str) -> list[int]:
        return [self._id(piece) for piece in self._pieces(text)]

    def decode(self, ids: Sequence[int], sources: Sequence[str] = ()) -> str:
        """`sources` are texts that hold the words outside the vocabulary."""
        known = {self._id(piece): piece for text in sources for piece in self._pieces(text)}
        words: list[str] = []
        gaps: list[str] = []
        gap = None
        for token in ids:
            piece = self.vocabulary[token] if token < len(self.vocabulary) else known[token]
            if piece in (_GLUE, _SPACE):
                gap = "" if piece == _GLUE else " "
            elif piece in self.endings:
                words[-1:] = [self._spell(word, piece) for word in words[-1:]]
            elif piece not in MARKS[:3]:
                gaps.append(_usual_gap(words[-1] if words else None, piece) if gap is None else gap)
                words.append(piece)
                gap = None
        following = [word.strip("<") for word in words[1:]] + [""]
        spelled = [
            self._article(after) if word == "a" else _unmark(word)
            for word, after in zip(words, following, strict=False)
        ]
        return "".join(gap + word for gap, word in zip(gaps, spelled, strict=True))

    def unrepresentable(self, text: str) -> str:
        return ""

    def _pieces(self, text: str) -> Iterator[str]:
        words, gaps, gap = [], [], ""
        for match in _PIECE.finditer(text):
            if match[0] == " " and not gap and match.end() < len(text):
                gap = " "
            else:
                words.append(match[0])
                gaps.append(gap)
                gap = ""
        for index, word in enumerate(words):
            if gaps[index] != _usual_gap(words[index - 1] if index else None, word):
                yield _SPACE if gaps[index] else _GLUE
            if word in ("a", "an"):
                yield from self._article_pieces(word, "".join(words[index + 1 : index + 2]))
            else:
                yield from self._word_pieces(word)

    def _article(self, following: str) -> str:
        return indefinite_article(following)

    def _article_pieces(self, word: str, following: str) -> Iterator[str]:
        yield "a" if word == indefinite_article(following) else f"<{word}>"

    def _split_word(self, word: str) -> tuple[str, ...]:
        split = () if word in self._ids else self._lemmas.get(word, _guess(word))
        if not split or split[0] in ("a", "an") or self._spell(*split) != word:
            return (word,)
        lemma, ending = split
        # "Buildings" must share its first piece with "building".
        if ending == S and lemma.endswith(("ing", "ed")):
            return (*self._word_pieces(lemma), ending)
        return (lemma, ending)

    def _spell(self, lemma: str, ending: str) -> str:
        return self._forms.get((lemma, ending)) or inflect(lemma, ending)

    def _identify(self, piece: str) -> int:
        if piece in self._ids:
            return self._ids[piece]
        digest = hashlib.blake2b(piece.encode(errors="surrogatepass"), digest_size=4).digest()
        number = len(self.vocabulary) + int.from_bytes(digest) % _HASHED_IDS
        return number * OPEN_CLASSES + _open_class(piece)


def _open_class(piece: str) -> int:
    if piece[0].isdigit():
        return 1
    return 0 if piece[0].isalnum() else 2


def _usual_gap(previous: str | None, piece: str) -> str:
    return "" if previous in (None, "(") or piece in _CLOSING else " "


def _unmark(word: str) -> str:
    return word[1:-1] if word in (FIXED_A, _FIXED_AN) else word


def _analyses(word: str) -> list[tuple[str, str]]:
    """Each lemma and ending that could be spelled as `word`."""
    found = []
    for ending in (S, ED, ING):
        stem = word.removesuffix(ending[1:])
        if stem == word or word.endswith("ss") or (word.endswith("eed") and len(word) < 6):
            continue
        doubled = ending != S and stem[-1:] == stem[-2:-1]
        for lemma in (stem, stem + "e", stem[:-1], stem[:-1] + "y", stem[:-2] + "y"):
            plausible = len(lemma) > 2 and re.search("[aeiouy]", stem)
            if plausible and (inflect(lemma, ending) == word or (doubled and lemma == stem[:-1])):
                found.append((lemma, ending))
    return found


def _guess(word: str) -> tuple[str, ...]:
    if singular := guess_singular(word):
        return (singular, S)
    return next((s for s in _analyses(word) if s[1] != S and inflect(*s) == word), ())
