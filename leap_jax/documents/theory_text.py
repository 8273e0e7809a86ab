"""Plain text to statements: one a line, a list, or running prose."""

import itertools
import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from leap_jax._system.limits import MAX_STATEMENT_CHARACTERS, MAX_STATEMENTS, check_statement_count
from leap_jax.documents import lists, markup
from leap_jax.documents._headings import (
    Sections,
    is_bare_condition,
    is_lead_in,
    is_title,
    lists_conditions,
    under,
)
from leap_jax.documents._lead_ins import lacks_main_clause
from leap_jax.documents.text_files import display_name, open_text, read_whole
from leap_jax.errors import InputError

_LIST_MARK = re.compile(
    r"[-*+–—](?:\s+|$)|[•‣◦▪·●○■]\s*|\(?(?:\d+|[a-z]|[ivx]{2,4})\)\s+|\d+[.:]\s+|sent\d+:\s*"
)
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
_TAIL = re.compile(r"(?:then|and|but|unless|except|provided|as long as)\b.")
_DEEPEST_LIST = 8
_BELOW_HEADINGS = 7  # the level of a line that only acts as a heading

# From a first and a last line to how a warning names that place, and its extent.
Locator = Callable[[int, int], tuple[str, str]]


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
    level: int = 0  # of a heading
    is_reading: bool = False  # in the bracket notation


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
    """The statements of plain text or Markdown. `source` names the text in warnings."""
    return split_located(text, lambda first, last: _lines(source, first, last))


def split_located(text: str, locate: Locator) -> list[Line]:
    """As `split_statements`, for text whose lines are not those of its file."""
    rows = _rows(text)
    statements: list[Line] = []
    sections = Sections()
    may_continue = in_prose = False
    number = 0
    while number < len(rows):
        row, number = rows[number], number + 1
        if row.is_reading:
            statements.append(Line(row.text, number))
        elif row.level:
            sections.enter(row.level, row.text, len(statements))
            number = _read_heading(statements, rows, number, locate)
        if row.is_reading or row.level or not row.text.strip(". "):
            may_continue = False
            continue
        line, start = row.text, number
        if may_continue and not row.is_item and _continues(statements[-1].text, line, in_prose):
            previous, start = statements.pop()
            line = f"{previous} {line}"
        sentences = list(itertools.islice(_sentences(line), MAX_STATEMENTS + 1))
        for n, sentence in enumerate(map(markup.strip_label, sentences)):
            if _WITHDRAWN.search(sentence):
                _warn_unclear(locate, number, sentence, number)
            elif not _BARE_LABEL.fullmatch(sentence):
                statements.append(Line(sentence, number if n else start))
        check_statement_count(len(statements))
        in_prose, last = len(sentences) > 1, statements[-1].text if statements else ""
        may_continue = bool(last) and len(last) <= MAX_STATEMENT_CHARACTERS and line.endswith(last)
        if not may_continue:
            continue
        has_list = _list_follows(rows, number)
        if not has_list and is_bare_condition(last, _next_text(rows, number), row.is_item):
            statements.pop()
            sections.enter(_BELOW_HEADINGS, last, len(statements))
            may_continue = False
        elif last.endswith(":") or (has_list and lists.leads_in(last)):
            may_continue, number = False, _read_list(statements, rows, number, locate)
    check_statement_count(len(statements))
    return [
        _reworded(line, under(conditions, line.text)) if conditions else line
        for line, conditions in zip(statements, sections.conditions(len(statements)), strict=True)
    ]


def _reworded(line: Line, text: str) -> Line:
    if isinstance(line, ListLine):
        return ListLine.spanning(text, line.number, line.last)
    return Line(text, line.number)


def _rows(text: str) -> list[_Row]:
    raws = re.split(r"\r\n|[\n\r\u2028\u2029\x85]", text)
    rows = [_row(raw) for raw in raws]
    for n, raw in enumerate(raws):
        if rule := re.fullmatch(r"\s*([-=*_])(?: ?\1){2,}\s*", raw):
            above = rows[n - 1] if n else rows[n]
            is_underlined = above.text and above.text[-1] not in ".!" and not above.is_item
            if is_underlined and rule[1] in "=-" and not above.is_reading:
                rows[n - 1] = above._replace(level=1 if rule[1] == "=" else 2)
            else:
                rows[n] = rows[n]._replace(level=1)  # a rule ends every section
    return rows


def _row(raw: str) -> _Row:
    raw = re.sub(r"^(\s*)(?:>\s?)+", r"\1", raw.strip("\ufeff\x1a"))
    line = " ".join(raw.split())
    mark = _LIST_MARK.match(line)
    text = line[mark.end() :] if mark else line
    indent = len(raw.expandtabs(4)) - len(raw.expandtabs(4).lstrip())
    if markup.is_reading(text):
        return _Row(text, indent, bool(mark), is_reading=True)
    is_bold = not mark and re.fullmatch(r"(\*\*|__)[^*_]+(?<![.:])\1", text)
    if len(text) <= 20 * MAX_STATEMENT_CHARACTERS:
        text = markup.strip_inline(text)
    if hashes := re.match(r"(#+)(?:\s+|$)", text):
        return _Row(text[hashes.end() :].rstrip("# "), indent, False, len(hashes[1]))
    if is_bold and is_title(text):
        return _Row(text, indent, False, _BELOW_HEADINGS)
    bare = markup.strip_label(text)
    if re.fullmatch(r"[-=*_ ]{3,}|```\w*", line):
        return _Row("", indent, False)
    return _Row(bare, indent, bool(mark) or bare != text)


def _next_row(rows: list[_Row], number: int) -> int:
    return next((n for n in range(number, len(rows)) if rows[n].text or rows[n].level), len(rows))


def _next_text(rows: list[_Row], number: int) -> str:
    following = _next_row(rows, number)
    return rows[following].text if following < len(rows) else ""


def _list_follows(rows: list[_Row], number: int) -> bool:
    """Whether row `number`, or the next with text, opens a list under the row before it."""
    own, first = rows[number - 1], _next_row(rows, number)
    if first == len(rows):
        return False
    is_deeper = rows[first].indent > own.indent
    if rows[first].is_item:
        return is_deeper or not own.is_item
    return is_deeper and own.text.endswith(":")


def _read_heading(statements: list[Line], rows: list[_Row], number: int, locate: Locator) -> int:
    """Returns the number of the last line that the heading on line `number` takes with it."""
    heading = rows[number - 1]
    if lists.is_doubtful(heading.text):
        ends = (n for n in range(number, len(rows)) if 0 < rows[n].level <= heading.level)
        _warn_unclear(locate, number, heading.text, end := next(ends, len(rows)))
        return end
    if not _list_follows(rows, number):
        return number
    items, end = _items(rows, _next_row(rows, number), -1)
    if is_lead_in(heading.text):
        statements.append(Line(heading.text, number))
        return _read_list(statements, rows, number, locate)
    if lists_conditions(heading.text, [item.text for item in items]):
        _warn_unclear(locate, number, heading.text, end)
        return end
    return number


def _read_list(statements: list[Line], rows: list[_Row], number: int, locate: Locator) -> int:
    """Takes the lead-in off `statements`, and returns the number of its list's last line."""
    lead_in, start = statements.pop()
    if lists.is_plain_heading(lead_in.rstrip(".")):
        return number
    own, first = rows[number - 1], _next_row(rows, number)
    items, end = _items(rows, first, own.indent if own.is_item else -1)
    if not items:
        # Without marks, only indentation shows where the list ends.
        ends = (n for n in range(first, len(rows)) if not rows[n].text or rows[n].level)
        end = max(next(ends, len(rows)), number)
        indented = list(itertools.takewhile(lambda row: row.indent > own.indent, rows[first:end]))
        if indented:
            items = [lists.Item(row.text, (), n) for n, row in enumerate(indented, first + 1)]
            end = first + len(indented)
    reading = lists.as_sentences(lead_in, items)
    if items and (tail := _tail(rows, end, is_needed=not reading and lacks_main_clause(lead_in))):
        following = _next_row(rows, end)
        reading, end = lists.as_sentences(lead_in, items, tail), following + 1
        if rest := rows[following].text.removeprefix(tail).strip():
            rows[following], end = rows[following]._replace(text=rest), following
        elif tail.endswith(":"):
            items, end = _items(rows, _next_row(rows, end), -1)
            reading = reading and lists.continued(reading, items)
    if not reading:
        _warn_unclear(locate, start, lead_in, end)
        return end
    for text, own_line in reading.sentences:
        sentence = f"{text[0].upper()}{text[1:]}."
        if own_line and len(reading.sentences) > 1:
            statements.append(Line(sentence, own_line))
        else:
            statements.append(ListLine.spanning(sentence, start, end))
    if reading.guessed:
        warnings.warn(
            f"{locate(start, start)[0]}: {lead_in[:80]!r} does not say whether all or any of its "
            f'items are meant, so they are joined by "{reading.guessed}", which holds either way; '
            'write "all of the following" or "any of the following"',
            stacklevel=4,
        )
    return end


def _tail(rows: list[_Row], end: int, *, is_needed: bool) -> str:
    """How a sentence goes on after its list: "If: ... then you must pay."."""
    following = _next_row(rows, end)
    if following == len(rows):
        return ""
    row = rows[following]
    is_prose = not (row.level or row.is_item or row.is_reading)
    return next(_sentences(row.text)) if is_prose and (is_needed or _TAIL.match(row.text)) else ""


def _items(
    rows: list[_Row], start: int, outer: int, depth: int = 0
) -> tuple[list[lists.Item], int]:
    """The items from row `start` that are indented past `outer`, and the row after the last."""
    items: list[lists.Item] = []
    place = end = start
    while place < len(rows):
        row = rows[place]
        if row.level:
            break
        if not row.text:
            place += 1
            continue
        deeper = bool(items) and row.indent > rows[start].indent
        if row.is_item and deeper and depth < _DEEPEST_LIST:
            children, place = _items(rows, place, rows[start].indent, depth + 1)
            items[-1] = items[-1]._replace(children=(*items[-1].children, *children))
        elif (row.is_item and row.indent > outer) or (
            items and not depth and row.text.lower() in ("and", "or")
        ):
            items.append(lists.Item(row.text, (), place + 1))
            place += 1
        elif (
            items
            and place == end
            and not (row.is_item or row.is_reading)
            and (deeper or (row.text[0].islower() and not items[-1].text.endswith(".")))
            and (deeper or not _TAIL.match(row.text))
        ):
            items[-1] = items[-1]._replace(text=f"{items[-1].text} {row.text}")
            place += 1
        else:
            break
        end = place
    return items, end


def _lines(source: str, first: int, last: int) -> tuple[str, str]:
    where = f"{source}:{first}" if source else f"line {first}"
    return where, f"lines {first} to {last}" if last > first else "it"


def _warn_unclear(locate: Locator, number: int, text: str, last: int) -> None:
    where, extent = locate(number, last)
    warnings.warn(
        f"{where}: cannot tell what {text[:80]!r} asserts, so nothing is taken from {extent}",
        stacklevel=4,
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
