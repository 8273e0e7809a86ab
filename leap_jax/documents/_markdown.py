"""Text as rows: each line with its Markdown taken off and its part noted."""

import re
from typing import NamedTuple

from leap_jax._system.limits import MAX_STATEMENT_CHARACTERS
from leap_jax.documents import _numbering, markup
from leap_jax.documents._headings import is_title

_LIST_MARK = re.compile(
    r"[-*+–—](?:\s+|$)|[•‣◦▪·●○■]\s*|\(?(?:\d+|[a-z]|[ivx]{2,4})\)\s+|\d+[.:]\s+|sent\d+:\s*"
    r"|(?:[a-z]|[ivx]{2,4})\.\s+(?![a-z]\.)"
)
BELOW_HEADINGS = 7  # the level of a line that only acts as a heading
_BELOW_NUMBERS = 8  # an indent past that of any clause number
_TABLE_RULE = re.compile(r"\|?(?: *:?-+:? *\|)+(?: *:?-+:?)?")


class Row(NamedTuple):
    text: str  # without its mark, label and Markdown
    indent: int
    is_item: bool
    level: int = 0  # of a heading
    is_reading: bool = False  # in the bracket notation
    cells: tuple[str, ...] = ()  # of a table


def split_rows(text: str) -> list[Row]:
    raws = re.split(r"\r\n|[\n\r\u2028\u2029\x85]", text)
    rows = _by_number([_row(raw) for raw in raws])
    for n, raw in enumerate(raws):
        if n and "|" in raws[n - 1] and not rows[n].cells and _TABLE_RULE.fullmatch(raw.strip()):
            end = next((m for m in range(n, len(raws)) if "|" not in raws[m]), len(raws))
            rows[n - 1 : end] = map(_table_row, raws[n - 1 : end])
        elif rule := re.fullmatch(r"\s*([-=*_])(?: ?\1){2,}\s*", raw):
            above = rows[n - 1] if n else rows[n]
            is_underlined = above.text and above.text[-1] not in ".!" and not above.is_item
            if is_underlined and rule[1] in "=-" and not above.is_reading:
                rows[n - 1] = above._replace(level=1 if rule[1] == "=" else 2)
            else:
                rows[n] = rows[n]._replace(level=1)  # a rule ends every section
    return rows


def _by_number(rows: list[Row]) -> list[Row]:
    """Takes clause numbers off, and indents each item as deep as it lies under them."""
    numbered, is_within = [], False
    for row, (length, depth) in zip(rows, _numbering.find([r.text for r in rows]), strict=True):
        if depth and not row.level:
            indent = row.indent + depth - 1
            row, is_within = row._replace(text=row.text[length:], indent=indent, is_item=True), True
        elif row.is_item and is_within:
            row = row._replace(indent=row.indent + _BELOW_NUMBERS)
        elif row.text:
            is_within = False
        numbered.append(row)
    return numbered


def _table_row(raw: str) -> Row:
    line = " ".join(raw.split())
    cells = re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|"))
    return Row(
        line,
        0,
        False,
        cells=tuple(markup.strip_inline(cell.strip().replace("\\|", "|")) for cell in cells),
    )


def _struck_sentences(struck: re.Match[str]) -> str:
    return re.sub(r"([.!?]) ", r"\1~~ ~~", struck[0])


def _row(raw: str) -> Row:
    raw = re.sub(r"^(\s*)(?:>\s?)+", r"\1", raw.strip("\ufeff\x1a"))
    line = " ".join(raw.split())
    mark = _LIST_MARK.match(line)
    text = line[mark.end() :] if mark else line
    indent = len(raw.expandtabs(4)) - len(raw.expandtabs(4).lstrip())
    if markup.is_reading(text):
        return Row(text, indent, bool(mark), is_reading=True)
    is_bold = not mark and re.fullmatch(r"(\*\*|__)[^*_]+(?<![.:])\1", text)
    if len(text) <= 20 * MAX_STATEMENT_CHARACTERS:
        text = markup.strip_inline(text).strip()
    text = re.sub(r"~~[^~]+~~", _struck_sentences, text)
    if hashes := re.match(r"(#+)(?:\s+|$)", text):
        return Row(text[hashes.end() :].rstrip("# "), indent, False, len(hashes[1]))
    if is_bold and is_title(text):
        return Row(text, indent, False, BELOW_HEADINGS)
    text = re.sub(r"^\\(?=[#|])", "", text)
    bare = text if markup.is_remark(text) and not mark else markup.strip_label(text)
    if re.fullmatch(r"[-=*_ ]{3,}|```\w*", line):
        return Row("", indent, False)
    return Row(bare, indent, bool(mark) or bare != text)


def next_row(rows: list[Row], number: int) -> int:
    return next((n for n in range(number, len(rows)) if rows[n].text or rows[n].level), len(rows))
