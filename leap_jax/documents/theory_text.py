"""Plain text to statements: one a line, a list, or running prose."""

import itertools
import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from leap_jax._system.limits import MAX_STATEMENT_CHARACTERS, MAX_STATEMENTS, check_statement_count
from leap_jax.documents import _tables, lists, markup
from leap_jax.documents._draft import Draft
from leap_jax.documents._formats import convert
from leap_jax.documents._headings import (
    Sections,
    is_bare_condition,
    is_lead_in,
    lists_conditions,
    under,
)
from leap_jax.documents._lead_ins import lacks_main_clause
from leap_jax.documents._markdown import BELOW_HEADINGS, Row, next_row, split_rows
from leap_jax.documents.text_files import (
    MAX_WHOLE_FILE_BYTES,
    decode,
    display_name,
    read_bytes,
    too_large,
)
from leap_jax.errors import InputError

_SENTENCE_END = re.compile(r"""[.!?]+["'”’)~]*\s+""")
_TITLES = frozenset("dr mr mrs ms prof st mt sr jr rev gen capt vs e.g i.e cf approx fig".split())
_ABBREVIATIONS = frozenset("etc inc ltd co corp dept ave ft lb lbs oz a.m p.m".split())
_BEFORE_A_NUMBER = frozenset("no nos cl ext tel para ch vol pp".split())
_ALSO_WORDS = frozenset("art sec reg p".split())  # references only as "Art." or "see p."
_OPENERS = frozenset("a an the all every each no some if when it he she they".split())
_VERBS = frozenset("is are was were has have does can".split())
_AWAITS_A_NOUN = re.compile(r"\b(?:the|an|of|every|our|your|their|its|my)$")
_UNFINISHED = re.compile(rf"(,|\b(?:and|or|if|then|than|is|are|that))$|{_AWAITS_A_NOUN.pattern}")
_WITHDRAWN = re.compile(
    r"~~.+~~|^(?:myth|misconception|false|wrong|incorrect|rumou?r)(?: \d+)?:\s", re.I
)
_BARE_LABEL = re.compile(
    r"(?i:premise|fact|rule|statement|step|section|article|clause) [\d.]+\.|[A-Z]{1,2}\d+\."
)
_TAIL = re.compile(r"(?:then|and|but|unless|except|provided|as long as)\b.")
_DEEPEST_LIST = 8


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


class PlacedLine(Line):
    """A statement of an HTML, Word or PDF file; `number` is its line, paragraph or page."""

    place: str


def citation(line: Line) -> str:
    """Where a statement stands in its file: "line 3", "lines 3-5", "page 2" or "paragraph 7"."""
    if isinstance(line, PlacedLine):
        return line.place
    return (
        f"lines {line.number}-{line.last}" if isinstance(line, ListLine) else f"line {line.number}"
    )


def read_theory(path: str | Path, encoding: str | None = None) -> list[Line]:
    """The statements of a text, Markdown, HTML, Word or PDF file, or of "-"."""
    return read_upload(read_bytes(path), display_name(path), encoding)


def read_upload(data: bytes, name: str, encoding: str | None = None) -> list[Line]:
    """As `read_theory`, for a file's bytes. `name` hints at the format, and is never opened."""
    if len(data) > MAX_WHOLE_FILE_BYTES:
        raise too_large(name, MAX_WHOLE_FILE_BYTES)
    if draft := convert(data, name, encoding):
        draft.warn()
    text = "" if draft else decode(data, name, encoding)
    try:
        statements = _split_draft(draft) if draft else split_statements(text, name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not statements:
        raise InputError(f"{name}: the theory has no statements")
    return statements


def _split_draft(draft: Draft) -> list[Line]:
    def locate(first: int, last: int) -> tuple[str, str]:
        where = f"{draft.name}, {draft.place(draft.span(first, first))}"
        return where, "it or what it governs" if last > first else "it"

    statements: list[Line] = []
    for line in _split(draft.text, locate):
        span = draft.span(line.number, line.last if isinstance(line, ListLine) else line.number)
        statements.append(placed := PlacedLine(line.text, span.first))
        placed.place = draft.place(span)
    return statements


def split_statements(text: str, source: str = "") -> list[Line]:
    """The statements of plain text or Markdown. `source` names the text in warnings."""
    return _split(text, lambda first, last: _lines(source, first, last))


def _split(text: str, locate: Locator) -> list[Line]:
    rows = split_rows(text)
    statements: list[Line] = []
    sections = Sections()
    may_continue = in_prose = False
    number = 0
    while number < len(rows):
        row, number = rows[number], number + 1
        if row.cells:
            number = _read_table(statements, rows, number, locate)
        elif row.is_reading:
            statements.append(Line(row.text, number))
        elif row.level:
            sections.enter(row.level, row.text, len(statements))
            number = _read_heading(statements, rows, number, locate)
        if row.cells or row.is_reading or row.level or not row.text.strip(". "):
            may_continue = False
            continue
        line, start = row.text, number
        if may_continue and not row.is_item and _continues(statements[-1].text, line, in_prose):
            previous, start = statements.pop()
            line = markup.unwrap(previous, line)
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
            sections.enter(BELOW_HEADINGS, last, len(statements))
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


def _next_text(rows: list[Row], number: int) -> str:
    following = next_row(rows, number)
    return rows[following].text if following < len(rows) else ""


def _list_follows(rows: list[Row], number: int) -> bool:
    """Whether row `number`, or the next with text, opens a list under the row before it."""
    own, first = rows[number - 1], next_row(rows, number)
    if first == len(rows):
        return False
    is_deeper = rows[first].indent > own.indent
    if rows[first].is_item:
        return is_deeper or not own.is_item
    return is_deeper and own.text.endswith(":")


def _read_heading(statements: list[Line], rows: list[Row], number: int, locate: Locator) -> int:
    """Returns the number of the last line that the heading on line `number` takes with it."""
    heading = rows[number - 1]
    if lists.is_doubtful(heading.text):
        ends = (n for n in range(number, len(rows)) if 0 < rows[n].level <= heading.level)
        _warn_unclear(locate, number, heading.text, end := next(ends, len(rows)))
        return end
    if not _list_follows(rows, number):
        return number
    items, end = _items(rows, next_row(rows, number), -1)
    if is_lead_in(heading.text):
        statements.append(Line(heading.text, number))
        return _read_list(statements, rows, number, locate)
    if lists_conditions(heading.text, [item.text for item in items]):
        _warn_unclear(locate, number, heading.text, end)
        return end
    return number


def _read_table(statements: list[Line], rows: list[Row], number: int, locate: Locator) -> int:
    """Reads the table whose header is on line `number`, and returns its last line."""
    end = next((n for n in range(number, len(rows)) if not rows[n].cells), len(rows))
    body = [row.cells for row in rows[number + 1 : end]]
    if (found := _tables.as_sentences(rows[number - 1].cells, body)) is None:
        _warn_unclear(locate, number, rows[number - 1].text, end)
    for line, sentences in enumerate(found or (), number + 2):
        for sentence in filter(None, sentences):
            if _WITHDRAWN.search(sentence):
                _warn_unclear(locate, line, sentence, line)
            else:
                statements.append(Line(sentence, line))
    return end


def _read_list(statements: list[Line], rows: list[Row], number: int, locate: Locator) -> int:
    """Takes the lead-in off `statements`, and returns the number of its list's last line."""
    lead_in, start = statements.pop()
    if lists.is_plain_heading(lead_in.rstrip(".")):
        return number
    own, first = rows[number - 1], next_row(rows, number)
    if first < len(rows) and rows[first].cells and _tables.only_introduces(lead_in):
        return number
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
        following = next_row(rows, end)
        reading, end = lists.as_sentences(lead_in, items, tail), following + 1
        if rest := rows[following].text.removeprefix(tail).strip():
            rows[following], end = rows[following]._replace(text=rest), following
        elif tail.endswith(":"):
            items, end = _items(rows, next_row(rows, end), -1)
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


def _tail(rows: list[Row], end: int, *, is_needed: bool) -> str:
    """How a sentence goes on after its list: "If: ... then you must pay."."""
    following = next_row(rows, end)
    if following == len(rows):
        return ""
    row = rows[following]
    is_prose = not (row.level or row.is_item or row.is_reading or row.cells)
    return next(_sentences(row.text)) if is_prose and (is_needed or _TAIL.match(row.text)) else ""


def _items(rows: list[Row], start: int, outer: int, depth: int = 0) -> tuple[list[lists.Item], int]:
    """The items from row `start` that are indented past `outer`, and the row after the last."""
    items: list[lists.Item] = []
    place = end = start
    while place < len(rows):
        row = rows[place]
        if row.level or row.cells:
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
        elif items and markup.is_remark(row.text) and _item_follows(rows, place + 1, outer):
            items[-1] = items[-1]._replace(text=f"{items[-1].text} ({row.text.rstrip('.')})")
            place += 1
        elif (
            items
            and not (row.is_item or row.is_reading)
            and (deeper or (place == end and _wraps(items[-1].text, rows[place : place + 2])))
        ):
            items[-1] = items[-1]._replace(text=markup.unwrap(items[-1].text, row.text))
            place += 1
        else:
            break
        end = place
    return items, end


def _item_follows(rows: list[Row], number: int, outer: int) -> bool:
    following = next_row(rows, number)
    return following < len(rows) and rows[following].is_item and rows[following].indent > outer


def _wraps(item: str, rows: list[Row]) -> bool:
    """Whether the first of `rows`, though not indented, is the rest of an item."""
    text = rows[0].text
    if item.endswith(".") or _TAIL.match(text):
        return False
    if _AWAITS_A_NOUN.search(item):
        return True
    return text[0].islower() or (rows[-1].is_item and text[-1] not in ".:")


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
    if (
        previous.endswith(".")
        or re.search(r"[a-z][-\xad]$", previous[-2:])
        or _UNFINISHED.search(previous)
    ):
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
    is_cited = before[-1] != word or "".join(before[-2:-1]).lower().lstrip("(") == "see"
    is_reference = word in _BEFORE_A_NUMBER or (word in _ALSO_WORDS and is_cited)
    if word in _TITLES or (is_reference and following[0].isdigit()):
        return False
    if word in _ABBREVIATIONS or re.fullmatch(r"([a-z]\.)+[a-z]", word):
        return following[0].isupper() and (word in _ABBREVIATIONS or following.lower() in _OPENERS)
    if len(word) == 1 and before[-1].isupper():
        # An initial opens a name or follows one; "x is in A." and "takes vitamin C." end there.
        return len(before) > 1 and not before[-2][0].isupper() and following[1:2] != "."
    return True
