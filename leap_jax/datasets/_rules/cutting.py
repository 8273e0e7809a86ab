"""Cuts a source's files into sentences and lines.

A label finds its text by a digest of that text, so any change here can orphan labels.
"""

import hashlib
import html
import json
import re
from collections.abc import Iterator

_TAG = re.compile(r"</?\w+[^>]*>")
_TEMPLATE_CODE = re.compile(r"<%.*?%>")
_LINK = re.compile(r"\[(?P<label>[^\]]*)\]\([^)]*\)")
_LIST_MARKS = re.compile(r"(?:[-*^%] ?|\d+\. |\(\w+\) )*(?:\w+\+*\) )?")
_STRAIGHT_QUOTES = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"'})
_BLOCK_END = re.compile(r"\n\s*\n|\n\s*(?=[-*] |\d+\. )")
_SENTENCE_END = re.compile(r"(?<=[a-z0-9)\"]\.) (?=[A-Z])")
_PROSE = re.compile(r"[A-Z][-A-Za-z0-9 ,.'\"()$£%/]*[^.]\.")
_ADDRESS = re.compile(r"www|\.(?:com|gov|io|org)\b")
_LENGTHS = range(5, 33)


def identify(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:10]


def sentences(path: str, text: str) -> Iterator[str]:
    """The sentences of plain prose, of 5 to 32 words, in the file at `path`."""
    for block in _blocks(path, text):
        for sentence in _SENTENCE_END.split(_without_markup(block)):
            if (
                _PROSE.fullmatch(sentence)
                and len(sentence.split()) in _LENGTHS
                and not _ADDRESS.search(sentence)
            ):
                yield sentence


def lines(path: str, text: str) -> Iterator[str]:
    """What a passage can quote: lines of Markdown, or ConditionalQA's elements without tags."""
    found = [_TAG.sub("", each) for each in _evidence(text)] if _is_guides(path) else [text]
    return filter(None, (line.strip() for each in found for line in each.splitlines()))


def _blocks(path: str, text: str) -> list[str]:
    if _is_guides(path):
        return [element for element in _evidence(text) if element.startswith("<p>")]
    match path.rpartition(".")[2]:
        case "md" | "rst" | "xml":
            return _BLOCK_END.split(text)
        case "erb":
            return text.split("\n")
        case "conllu":
            return re.findall(r"# text = (.*)", text)
        case "json":
            return "\n".join(_texts_in(json.loads(text))).split("\n")
        case "tsv":
            return [line.split("\t")[1] for line in text.splitlines()]
    return [each for line in text.strip().split("\n") for each in _statements(json.loads(line))]


def _is_guides(path: str) -> bool:
    return path.startswith("v1_0/")


def _evidence(text: str) -> list[str]:
    return [element for question in json.loads(text) for element in question["evidences"]]


def _texts_in(value: object) -> list[str]:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return [text for item in value for text in _texts_in(item)]
    return [value] if isinstance(value, str) else []


def _statements(row: dict[str, str]) -> list[str]:
    if "theory" in row:
        return [*row["theory"], row["goal"]]
    facts = (row[name].strip().rstrip(". ") for name in ("fact1", "fact2"))
    return [f"{fact[:1].upper()}{fact[1:]}." for fact in facts]


def _without_markup(block: str) -> str:
    # No prose has "@", so a sentence with a template's code in it is never taken.
    text = html.unescape(_TAG.sub(" ", _TEMPLATE_CODE.sub("@", block)))
    text = " ".join(_LINK.sub(r"\g<label>", text).replace("**", "").split())
    return _LIST_MARKS.sub("", text, count=1).translate(_STRAIGHT_QUOTES)
