"""Plain text to statements: one a line, a list, or running prose."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from leap_jax.data.text_files import display_name, open_text, read_whole
from leap_jax.errors import InputError
from leap_jax.limits import MAX_STATEMENT_CHARACTERS, MAX_STATEMENTS, check_statement_count

_LIST_MARK = re.compile(r"[-*+–—](?:\s+|$)|[•‣◦▪·]\s*|\(?(?:\d+|[a-z])\)\s+|\d+[.:]\s+|sent\d+:\s*")
_SENTENCE_END = re.compile(r"""[.!?]+["'”’)]*\s+""")
_TITLES = frozenset("dr mr mrs ms prof st mt sr jr rev gen capt vs e.g i.e cf approx fig".split())
_ABBREVIATIONS = frozenset("etc inc ltd co corp dept ave ft lb lbs oz a.m p.m".split())
_OPENERS = frozenset("a an the all every each no some if when it he she they".split())
_VERBS = frozenset("is are was were has have does can".split())
_UNFINISHED = re.compile(r"(,|\b(?:the|an|of|and|or|if|then|than|is|are|that|every))$")


class Line(NamedTuple):
    text: str
    number: int  # the line on which the statement starts


def read_theory(path: str | Path, encoding: str | None = None) -> list[Line]:
    with open_text(path, encoding) as stream:
        text = read_whole(stream, display_name(path))
    try:
        statements = split_statements(text)
    except InputError as error:
        raise InputError(f"{display_name(path)}: {error}") from None
    if not statements:
        raise InputError(f"{display_name(path)}: the theory has no statements")
    return statements


def split_statements(text: str) -> list[Line]:
    statements: list[Line] = []
    may_continue = in_prose = False
    for number, raw in enumerate(re.split(r"\r\n|[\n\r\u2028\u2029\x85]", text), 1):
        line = " ".join(raw.strip("\ufeff\x1a").split())
        mark = _LIST_MARK.match(line)
        line = line[mark.end() :] if mark else line
        if not line.strip(". ") or re.match(r"#+(\s|$)", line):
            may_continue = False
            continue
        start = number
        if may_continue and not mark and _continues(statements[-1].text, line, in_prose):
            previous, start = statements.pop()
            line = f"{previous} {line}"
        sentences = list(itertools.islice(_sentences(line), MAX_STATEMENTS + 1))
        statements += [Line(s, number if n else start) for n, s in enumerate(sentences)]
        check_statement_count(len(statements))
        may_continue, in_prose = len(sentences[-1]) <= MAX_STATEMENT_CHARACTERS, len(sentences) > 1
    return statements


def _continues(previous: str, line: str, in_prose: bool) -> bool:
    """Whether `line` is the rest of a sentence that was wrapped."""
    if next(_sentences(f"{previous} {line}")) == previous:
        return False
    if previous.endswith(".") or _UNFINISHED.search(previous):
        return True
    if in_prose:
        return not (line[0].isupper() and line.split()[0].lower() in _OPENERS)
    opens_sentence = line.split()[0] in _OPENERS or not _VERBS.isdisjoint(line.split()[1:2])
    return previous[0].isupper() and line[0].islower() and "." in line and not opens_sentence


def _sentences(line: str) -> Iterator[str]:
    start = 0
    for end in _SENTENCE_END.finditer(line):
        before = line[max(start, end.start() - 40) : end.start()].split()
        after = line[end.end() : end.end() + 40].split()
        if before and (end[0][0] != "." or _stop_ends_sentence(before, after[0])):
            yield line[start : end.end()].strip()
            start = end.end()
    yield line[start:]


def _stop_ends_sentence(before: list[str], following: str) -> bool:
    word = before[-1].lstrip("(\"'“‘").lower()
    if word in _TITLES or (word == "no" and following[0].isdigit()):
        return False
    if word in _ABBREVIATIONS or re.fullmatch(r"([a-z]\.)+[a-z]", word):
        return following[0].isupper() and (word in _ABBREVIATIONS or following.lower() in _OPENERS)
    if len(word) == 1 and before[-1].isupper():
        # An initial opens a name or follows one; "x is in A." and "takes vitamin C." end there.
        return len(before) > 1 and not before[-2][0].isupper() and following[1:2] != "."
    return True
