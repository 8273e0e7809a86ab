"""One page of a PDF as lines and tables in reading order."""

import collections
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
    words += [Word("•", s["x0"], s["x1"], s["top"], s["bottom"], 0) for s in dots]
    return sorted([*lines, *_grouped(words, number)], key=lambda line: line.bottom)


def in_columns(lines: Sequence[PrintedLine]) -> list[PrintedLine]:
    """The lines in reading order, where prose runs down one column and then the next."""
    if not lines:
        return []
    left = min(line.words[0].left for line in lines)
    starts = collections.Counter(
        round(part[0].left)
        for line in lines
        for part in line.parts()
        if not line.cells and len(part) > 2 and part[0].left > left + 120
    )
    ordered = list(lines)
    for start in sorted(start for start, count in starts.items() if count > 1):
        gutter, runs = start - 2, []
        for crosses, group in itertools.groupby(ordered, lambda line, x=gutter: _crosses(line, x)):
            run = list(group)
            runs += run if crosses else _side_by_side(run, gutter)
        ordered = runs
    return ordered


def _crosses(line: PrintedLine, gutter: float) -> bool:
    return bool(line.cells) or any(p[0].left < gutter < p[-1].right for p in line.parts())


def _side_by_side(run: list[PrintedLine], gutter: float) -> list[PrintedLine]:
    sides = [
        [
            line._replace(words=words)
            for line in run
            if (words := tuple(w for w in line.words if (w.left < gutter) == is_left))
        ]
        for is_left in (True, False)
    ]
    return [*sides[0], *sides[1]] if all(map(_is_prose, sides)) else run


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


def _grouped(words: Iterable[Word], page: int) -> list[PrintedLine]:
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.top + word.bottom):
        tallest = max([word, *rows[-1]], key=lambda each: each.size) if rows else word
        apart = word.top + word.bottom - rows[-1][-1].top - rows[-1][-1].bottom if rows else 0
        if rows and apart < 0.8 * tallest.size:
            rows[-1].append(word)
        else:
            rows.append([word])
    lines = [_with_bullet(sorted(row, key=lambda word: word.left)) for row in rows]
    return [PrintedLine(line, page) for line in lines if line]


def _with_bullet(row: list[Word]) -> tuple[Word, ...]:
    """A bullet may be a drawn dot, an "o", or a glyph of a symbol font."""
    words = [word for n, word in enumerate(row) if word.size or not n]
    if len(words) < 2:
        return tuple(word for word in words if word.size)
    first, second = words[:2]
    is_apart = second.left - first.right > 0.5 * second.size
    if not first.size or _UNREADABLE.fullmatch(first.text) or (first.text == "o" and is_apart):
        words[0] = second._replace(text="•", left=first.left, right=first.right)
    return tuple(words)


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
