"""One page of a PDF as lines and tables in reading order."""

import collections
import functools
import itertools
import re
import statistics
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pdfplumber.page import Page

from leap_jax.documents._draft import Draft, raised

MARK = re.compile(r"[•‣◦▪·●○■□➢✓*–—-]|\(?(?:\d{1,3}|[a-z]|[ivx]{2,4})[.)]|\d+(?:\.\d+)+\.?")
_UNREADABLE = re.compile(r"\(cid:\d+\)|[\ue000-\uf8ff\ufffd\0]")
_LIGATURE = re.compile("[\ufb00-\ufb06]")


class Word(NamedTuple):
    text: str
    left: float
    right: float
    top: float
    bottom: float
    size: float
    is_bold: bool = False


class PrintedLine(NamedTuple):
    words: tuple[Word, ...]
    page: int
    cells: tuple[str, ...] = ()  # of a row in a ruled table

    @property
    def text(self) -> str:
        return _text(self.words)

    @property
    def size(self) -> float:
        return round(statistics.median(word.size for word in self.words), 1)

    @property
    def bottom(self) -> float:
        return max(word.bottom for word in self.words)

    def parts(self) -> list[list[Word]]:
        """The runs of words between wide gaps. A list's mark goes with its text."""
        parts = [[self.words[0]]]
        for before, word in itertools.pairwise(self.words):
            is_marked = len(parts[-1]) == 1 and MARK.fullmatch(before.text)
            is_close = word.left - before.right < (4 if is_marked else 1) * word.size
            if is_close:
                parts[-1].append(word)
            else:
                parts.append([word])
        return parts

    def part_texts(self) -> list[str]:
        return [_text(part) for part in self.parts()]


def page_lines(page: Page, draft: Draft) -> list[PrintedLine]:
    """From top to bottom, across any columns."""
    number = page.page_number
    level = page.filter(lambda shape: not _is_slanted(shape))
    if slanted := "".join(char["text"] for char in page.chars if _is_slanted(char)).strip():
        draft.leave_out("slanted text", text=slanted)
    shapes = [*page.lines, *page.rects, *page.curves]
    strokes = [s for s in shapes if s["height"] < 1.5 and s["width"] > 3]
    found = level.extract_words(x_tolerance_ratio=0.15, y_tolerance=2, return_chars=True)
    words = [_word(each, strokes) for each in found]
    lines = []
    for table in level.find_tables():
        if len(table.rows) < 2 or max(len(row.cells) for row in table.rows) < 2:
            continue  # a box around text
        for row in table.rows:
            cells = [[w for w in words if _is_inside(w, box)] for box in row.cells if box]
            if inside := tuple(itertools.chain(*cells)):
                texts = (" ".join(line.text for line in _grouped(cell, number)) for cell in cells)
                lines.append(PrintedLine(inside, number, tuple(texts)))
                words = [word for word in words if word not in inside]
    dots = [s for s in shapes if 1.5 < s["width"] < 7 and abs(s["width"] - s["height"]) < 1]
    words += [bullet for dot in dots if (bullet := _bullet(dot, words))]
    return sorted([*lines, *_grouped(words, number)], key=lambda line: line.bottom)


def in_columns(lines: Sequence[PrintedLine]) -> list[PrintedLine]:
    """The lines in reading order, where prose runs down one column and then the next."""
    if not lines:
        return []
    left = _left_edge(lines)
    starts = collections.Counter(
        round(part[0].left)
        for line in lines
        for part in line.parts()
        if not line.cells and len(part) > 2 and part[0].left > left + 120
    )
    for start in sorted(start for start, count in starts.items() if count > 1):
        ordered = []
        for crosses, group in itertools.groupby(lines, functools.partial(_crosses, start - 2)):
            run = list(group)
            ordered += run if crosses else _side_by_side(run, start - 2)
        if ordered != list(lines):
            return ordered
    return list(lines)


def _crosses(gutter: float, line: PrintedLine) -> bool:
    return bool(line.cells) or any(p[0].left < gutter < p[-1].right for p in line.parts())


def _side_by_side(run: list[PrintedLine], gutter: float) -> list[PrintedLine]:
    words, page = [word for line in run for word in line.words], run[0].page
    sides = [
        _grouped((word for word in words if (word.left < gutter) == is_left), page)
        for is_left in (True, False)
    ]
    if not all(map(_is_prose, sides)):
        return run
    # Moved under the first column, the second can be compared with it for indents.
    shift = _left_edge(sides[1]) - _left_edge(sides[0])
    return sides[0] + [
        line._replace(
            words=tuple(w._replace(left=w.left - shift, right=w.right - shift) for w in line.words)
        )
        for line in in_columns(sides[1])
    ]


def _left_edge(lines: Sequence[PrintedLine]) -> float:
    return min(line.words[0].left for line in lines)


def _is_prose(lines: Sequence[PrintedLine]) -> bool:
    """As against a column of a table."""
    if len(lines) < 2 or statistics.median(len(line.words) for line in lines) < 3:
        return False
    return any(re.search(r"[a-z][.:](?: |$)", line.text) for line in lines)


def _is_slanted(shape: dict) -> bool:
    return "matrix" in shape and (not shape["upright"] or _is_tilted(*shape["matrix"][:2]))


def _is_tilted(across: float, up: float) -> bool:
    return abs(up) > 0.2 * abs(across)


def _word(found: dict, strokes: Iterable[dict]) -> Word:
    chars = found["chars"]
    size = max(char["size"] for char in chars)
    text = ""
    for is_small, run in itertools.groupby(chars, lambda char: char["size"] < 0.75 * size):
        letters = "".join(char["text"] for char in run)
        text += raised(letters, text) if is_small and letters.isdigit() else letters
    text = _LIGATURE.sub(lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    middle, height = (found["x0"] + found["x1"]) / 2, found["bottom"] - found["top"]
    if any(
        stroke["x0"] < middle < stroke["x1"] and 0.3 < (stroke["top"] - found["top"]) / height < 0.7
        for stroke in strokes
    ):
        text = f"~~{text}~~"
    is_bold = all("bold" in str(char["fontname"]).lower() for char in chars)
    return Word(text, found["x0"], found["x1"], found["top"], found["bottom"], size, is_bold)


def _is_inside(word: Word, box: tuple[float, float, float, float]) -> bool:
    x, y = (word.left + word.right) / 2, (word.top + word.bottom) / 2
    return box[0] <= x < box[2] and box[1] <= y < box[3]


def _bullet(dot: dict, words: Sequence[Word]) -> Word | None:
    """A drawn dot as a word, if it stands just before a line."""
    middle = (dot["top"] + dot["bottom"]) / 2
    level = [word for word in words if word.top < middle < word.bottom]
    after = [word for word in level if 0 <= word.left - dot["x1"] < 2.5 * word.size]
    if not after or any(word.left < dot["x1"] < word.right + word.size for word in level):
        return None
    return after[0]._replace(text="•", left=dot["x0"], right=dot["x1"])


def _grouped(words: Iterable[Word], page: int) -> list[PrintedLine]:
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.top + word.bottom):
        tallest = max(rows[-1], key=lambda each: each.size) if rows else word
        apart = (word.top + word.bottom - tallest.top - tallest.bottom) / 2
        if rows and apart < 0.4 * max(word.size, tallest.size):
            rows[-1].append(word)
        else:
            rows.append([word])
    return [PrintedLine(_with_bullet(sorted(row, key=lambda w: w.left)), page) for row in rows]


def _with_bullet(row: list[Word]) -> tuple[Word, ...]:
    """A bullet may be an "o", or a glyph of a symbol font."""
    if len(row) > 1:
        first, second = row[:2]
        is_apart = second.left - first.right > 0.5 * second.size
        if _UNREADABLE.fullmatch(first.text) or (first.text == "o" and is_apart):
            return second._replace(text="•", left=first.left, right=first.right), *row[1:]
    return tuple(row)


def _text(words: Sequence[Word]) -> str:
    text = words[0].text
    for before, word in itertools.pairwise(words):
        is_raised = word.size < 0.8 * before.size and word.bottom < before.bottom - 0.2 * word.size
        if is_raised:
            text += raised(word.text, text)
        else:
            text += " " * (word.left - before.right > 0.1 * word.size) + word.text
    # Marked as struck out, a sentence with a letter that has no text is left out and named.
    return _UNREADABLE.sub("~~?~~", text).replace("~~ ~~", " ")
