"""Plain text to statements: one a line, a list, or running prose."""

import itertools
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from leap_jax._system.limits import MAX_STATEMENT_CHARACTERS, MAX_STATEMENTS, check_statement_count
from leap_jax.documents import lists, markup
from leap_jax.documents.text_files import display_name, open_text, read_whole
from leap_jax.errors import InputError

_LIST_MARK = re.compile(r"[-*+–—](?:\s+|$)|[•‣◦▪·]\s*|\(?(?:\d+|[a-z])\)\s+|\d+[.:]\s+|sent\d+:\s*")
_SENTENCE_END = re.compile(r"""[.!?]+["'”’)]*\s+""")
_TITLES = frozenset("dr mr mrs ms prof st mt sr jr rev gen capt vs e.g i.e cf approx fig".split())
_ABBREVIATIONS = frozenset("etc inc ltd co corp dept ave ft lb lbs oz a.m p.m".split())
_OPENERS = frozenset("a an the all every each no some if when it he she they".split())
_VERBS = frozenset("is are was were has have does can".split())
_UNFINISHED = re.compile(r"(,|\b(?:the|an|of|and|or|if|then|than|is|are|that|every))$")
_WITHDRAWN = re.compile(
    r"~~.+~~|^(?:myth|misconception|false|wrong|incorrect|rumou?r)(?: \d+)?:\s", re.I
)
_BARE_LABEL = re.compile(r"(?i:premise|fact|rule|statement|step) \d+\.|[A-Z]{1,2}\d+\.")
_DEEPEST_LIST = 8


class Line(NamedTuple):
    text: str
    number: int  # the line on which the statement starts


class ListLine(Line):
    """A statement made of a lead-in and its list."""

    last: int

    @classmethod
    def spanning(cls, text: str, first: int, last: int) -> "ListLine":
        line = cls(text, first)
        line.last = last
        return line


class _Row(NamedTuple):
    text: str  # without its mark, label and Markdown
    indent: int
    is_item: bool
    is_heading: bool


def citation(line: Line) -> str:
    return (
        f"lines {line.number}-{line.last}" if isinstance(line, ListLine) else f"line {line.number}"
    )


def read_theory(path: str | Path, encoding: str | None = None) -> list[Line]:
    with open_text(path, encoding) as stream:
        text = read_whole(stream, display_name(path))
    try:
        statements = split_statements(text, display_name(path))
    except InputError as error:
        raise InputError(f"{display_name(path)}: {error}") from None
    if not statements:
        raise InputError(f"{display_name(path)}: the theory has no statements")
    return statements


def split_statements(text: str, source: str = "") -> list[Line]:
    """A list under a lead-in becomes one statement. `source` names the text in warnings."""
    rows = [_row(raw) for raw in re.split(r"\r\n|[\n\r\u2028\u2029\x85]", text)]
    statements: list[Line] = []
    may_continue = in_prose = False
    number = 0
    while number < len(rows):
        row, number = rows[number], number + 1
        if row.is_heading and lists.is_doubtful(row.text):
            end = next((n for n in range(number, len(rows)) if rows[n].is_heading), len(rows))
            _warn_unclear(source, number, row.text, end)
            number = end
        if row.is_heading or not row.text.strip(". "):
            may_continue = False
            continue
        line, start = row.text, number
        if may_continue and not row.is_item and _continues(statements[-1].text, line, in_prose):
            previous, start = statements.pop()
            line = f"{previous} {line}"
        sentences = list(itertools.islice(_sentences(line), MAX_STATEMENTS + 1))
        for n, sentence in enumerate(map(markup.strip_label, sentences)):
            if _WITHDRAWN.search(sentence):
                _warn_unclear(source, number, sentence, number)
            elif not _BARE_LABEL.fullmatch(sentence):
                statements.append(Line(sentence, number if n else start))
        check_statement_count(len(statements))
        in_prose, last = len(sentences) > 1, statements[-1].text if statements else ""
        may_continue = bool(last) and len(last) <= MAX_STATEMENT_CHARACTERS and line.endswith(last)
        if may_continue and last.endswith(":"):
            may_continue, number = False, _read_list(statements, rows, number, source)
    return statements


def _row(raw: str) -> _Row:
    raw = re.sub(r"^(\s*)(?:>\s?)+", r"\1", raw.strip("\ufeff\x1a"))
    line = " ".join(raw.split())
    mark = _LIST_MARK.match(line)
    text = line[mark.end() :] if mark else line
    if len(text) <= 20 * MAX_STATEMENT_CHARACTERS:
        text = markup.strip_inline(text)
    bare = markup.strip_label(text)
    indent = len(raw.expandtabs(4)) - len(raw.expandtabs(4).lstrip())
    if re.fullmatch(r"[-=*_ ]{3,}|```\w*", line):
        bare = ""
    return _Row(bare, indent, bool(mark) or bare != text, bool(re.match(r"#+(\s|$)", text)))


def _read_list(statements: list[Line], rows: list[_Row], number: int, source: str) -> int:
    """Takes the lead-in off `statements`, and returns the number of its list's last line."""
    lead_in, start = statements.pop()
    if lists.is_plain_heading(lead_in):
        return number
    own = rows[number - 1]
    first = next((n for n in range(number, len(rows)) if rows[n].text), len(rows))
    items, end = _items(rows, first, own.indent if own.is_item else -1)
    if not items:
        # Without marks, only indentation shows where the list ends.
        end = next((n for n in range(first, len(rows)) if not rows[n].text), len(rows))
        indented = list(itertools.takewhile(lambda row: row.indent > own.indent, rows[first:end]))
        if indented:
            items, end = [lists.Item(row.text) for row in indented], first + len(indented)
    if sentence := lists.as_sentence(lead_in, items):
        statements.append(ListLine.spanning(f"{sentence[0].upper()}{sentence[1:]}.", start, end))
    else:
        _warn_unclear(source, start, lead_in, end)
    return end


def _items(
    rows: list[_Row], start: int, outer: int, depth: int = 0
) -> tuple[list[lists.Item], int]:
    """The items from row `start` that are indented past `outer`, and the row after the last."""
    items: list[lists.Item] = []
    place = end = start
    while place < len(rows):
        row = rows[place]
        if not row.text:
            place += 1
            continue
        deeper = bool(items) and row.indent > rows[start].indent
        if row.is_item and deeper and depth < _DEEPEST_LIST:
            children, place = _items(rows, place, rows[start].indent, depth + 1)
            items[-1] = items[-1]._replace(children=(*items[-1].children, *children))
        elif row.is_item and row.indent > outer:
            items.append(lists.Item(row.text))
            place += 1
        elif (
            items
            and place == end
            and not row.is_item
            and (deeper or (row.text[0].islower() and not items[-1].text.endswith(".")))
        ):
            items[-1] = items[-1]._replace(text=f"{items[-1].text} {row.text}")
            place += 1
        else:
            break
        end = place
    return items, end


def _warn_unclear(source: str, number: int, text: str, last: int) -> None:
    where = f"{source}:{number}" if source else f"line {number}"
    lines = f"lines {number} to {last}" if last > number else "it"
    warnings.warn(
        f"{where}: cannot tell what {text[:80]!r} asserts, so nothing is taken from {lines}",
        stacklevel=3,
    )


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
