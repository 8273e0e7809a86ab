"""The plain form that models read, and the way back to the user's own style."""

import re
import unicodedata
from collections.abc import Iterable

_PLAIN_PUNCTUATION = str.maketrans(
    {"\u2018": "'", "\u2019": "'", "\u201c": '"', "\u201d": '"', "\u2010": "-", "\u2011": "-"}
    | dict.fromkeys("\u200b\ufeff\u00ad", "")
)
_CONTRACTIONS = (
    (re.compile(r"\b(can't|can not)\b"), "cannot"),
    (re.compile(r"\bwon't\b"), "will not"),
    (re.compile(r"(?<=\w)n't\b"), " not"),
    (re.compile(r"\bit's\b"), "it is"),
    (re.compile(r"\bi'm\b"), "i am"),
    (re.compile(r"(?<=\w)'re\b"), " are"),
    (re.compile(r" (?=[,;:)]|'s\b)|(?<=\() "), ""),
)
# Variables, "I", and an "a" that no article could be.
_LETTER = re.compile(r"(?<![\w'-])([xyzi]|a(?= (?:is|are|and|or|has)\b|,|$))(?![\w-])")
_WORD = re.compile(r"\w+")
_OPENERS = frozenset(
    """a an the all every each any no some most many if when whenever either only it there
    everyone everything anyone anything someone something nobody nothing people we you for to
    unless not none whoever both neither this that those therefore is are does do did can""".split()
)


def tidy(text: str) -> str:
    """Straightens quotes, collapses white space and drops the final stop."""
    text = unicodedata.normalize("NFC", text).translate(_PLAIN_PUNCTUATION)
    return " ".join(text.split()).rstrip(". ")


def fold(text: str) -> str:
    """`tidy`, in lower case and with contractions written out."""
    text = tidy(text).lower()
    for pattern, replacement in _CONTRACTIONS:
        text = pattern.sub(replacement, text)
    return text


class Style:
    """The capitals and final stops of some sentences, for writing new ones to match."""

    def __init__(self, sentences: Iterable[str], *, restore_case: bool) -> None:
        sentences = [sentence.strip() for sentence in sentences]
        self._stop = "." if 2 * sum(s.endswith(".") for s in sentences) >= len(sentences) else ""
        self._capital = any(sentence[:1].isupper() for sentence in sentences)
        self._restores_capitals = restore_case and self._capital
        self._spellings = _spellings(sentences) if restore_case else {}

    def apply(self, text: str) -> str:
        text = _WORD.sub(lambda word: self._spellings.get(word[0], word[0]), text)
        if self._restores_capitals:
            text = _LETTER.sub(lambda letter: letter[0].upper(), text)
        if self._capital:
            text = text[:1].upper() + text[1:]
        return text + self._stop


def _spellings(sentences: list[str]) -> dict[str, str]:
    opening: dict[str, str] = {}
    inner: dict[str, str] = {}
    for sentence in sentences:
        words = _WORD.findall(unicodedata.normalize("NFC", sentence))
        for word in words[1:]:
            if word.islower() or word.lower() not in inner:
                inner[word.lower()] = word
        # An opening capital marks a name only before a verb in the singular.
        if len(words) > 1 and words[0].lower() not in _OPENERS:
            plural = words[0].endswith("s") and words[1] not in ("is", "has", "does", "was")
            if not plural and words[1] not in ("are", "things", "people"):
                opening[words[0].lower()] = words[0]
    return opening | inner | {"a": "a"}
