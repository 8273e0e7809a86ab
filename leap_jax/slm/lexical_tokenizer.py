"""A word tokenizer whose ids also tell a word's class, synonyms and opposites."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from leap_jax.reading import word_lists
from leap_jax.reading.inflection import S
from leap_jax.reading.lexicon import EN, ENDINGS, ER, Lexicon
from leap_jax.reading.word_codes import CLASSES, CONCEPT, CONCEPTS, SENSE, WordClass, number_code
from leap_jax.slm.word_tokenizer import FIXED_A, MARKS, WordTokenizer

_FIRST_HASHED = 2**17 * CONCEPT // CLASSES  # the lexicon's concepts lie below
_NUMBER = re.compile(r"(\d{1,3}(?:,\d{3}){1,3}|[1-9]\d{0,10}|0)(?:\.(\d\d?))?", re.ASCII)
# No article comes before these, so there "a" is a letter, as in "rope a is long".
_AFTER_A_LETTER = frozenset(
    """is are was were and or nor then than that which who has have does do can cannot will must
    may also but if in to implies , ) ? : ; 's""".split()
)


class LexicalTokenizer(WordTokenizer):
    endings = ENDINGS

    def __init__(
        self,
        vocabulary: Sequence[str],
        codes: Mapping[str, int],
        forms: Mapping[str, Sequence[str]],
    ) -> None:
        super().__init__(vocabulary, {})
        self.lexicon = Lexicon(codes, forms)

    @classmethod
    def from_lexicon(cls, lexicon: Lexicon) -> "LexicalTokenizer":
        vocabulary = dict.fromkeys([*MARKS, EN, ER, *word_lists.FUNCTION_WORDS])
        return cls(list(vocabulary), lexicon.codes, lexicon.forms)

    def to_json(self) -> dict[str, Any]:
        lexicon = self.lexicon
        return {"vocabulary": self.vocabulary, "codes": lexicon.codes, "forms": lexicon.forms}

    def _article(self, following: str) -> str:
        if re.match("uni[^nmd]|us[eu]|uti|eu|one$", following):
            return "a"
        return "an" if re.match("hour|hon[eo]|heir", following) else super()._article(following)

    def _article_pieces(self, word: str, following: str) -> Iterator[str]:
        """Both articles are one piece, which is spelled anew to suit the next word."""
        is_letter = word == "a" and (not following or following in _AFTER_A_LETTER)
        yield FIXED_A if is_letter else "a"

    def _split_word(self, word: str) -> tuple[str, ...]:
        if re.fullmatch("[b-df-hj-z]s", word) and word != "vs":
            return word[0], S
        split = () if word in self._ids else self.lexicon.split(word)
        if not split:
            return (word,)
        lemma, ending = split
        if ending == S and lemma.endswith(("ing", "ed")):
            return (*self._word_pieces(lemma), ending)
        return split

    def _spell(self, lemma: str, ending: str) -> str:
        return lemma + "s" if len(lemma) == 1 and ending == S else self.lexicon.spell(lemma, ending)

    def _identify(self, piece: str) -> int:
        if piece in self._ids and piece != FIXED_A:
            return self._ids[piece]
        if code := _number(piece) or self.lexicon.codes.get(piece):
            return code
        if piece.startswith("non-") and (code := self.lexicon.codes.get(piece[4:])):
            return (code ^ SENSE) - code % CLASSES + WordClass.COMPLEMENT
        digest = hashlib.blake2b(piece.encode(errors="surrogatepass"), digest_size=8).digest()
        room = CONCEPTS * CONCEPT // CLASSES - _FIRST_HASHED
        return (_FIRST_HASHED + int.from_bytes(digest) % room) * CLASSES + self._guess_class(piece)

    def _guess_class(self, piece: str) -> int:
        if any(map(str.isdigit, piece)):
            return WordClass.CODE
        if piece == FIXED_A or (len(piece) == 1 and piece.isalpha()):
            return WordClass.LETTER
        if not piece[0].isalnum():
            return WordClass.SYMBOL
        if piece.startswith("ex-"):
            return WordClass.PRIVATIVE
        return WordClass.ADJECTIVE_NOUN if "-" in piece else WordClass.UNKNOWN


def _number(piece: str) -> int | None:
    if piece in word_lists.NUMBER_WORDS:
        return number_code(100 * word_lists.NUMBER_WORDS[piece])
    if match := _NUMBER.fullmatch(piece):
        return number_code(int(match[1].replace(",", "") + (match[2] or "").ljust(2, "0")))
    return None
