"""Reads a PDF: takes off the page furniture, and rebuilds headings, lists and paragraphs."""

import collections
import io
import itertools
import logging
import re
from collections.abc import Sequence

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError

from leap_jax.documents import markup
from leap_jax.documents._draft import LOWEST_HEADING, Draft, reads_as_heading
from leap_jax.documents._pdf_limits import check_streams
from leap_jax.documents._pdf_page import MARK, PrintedLine, in_columns, page_lines
from leap_jax.errors import InputError

MAX_PAGES = 500
_MARGIN = 0.1  # of a page's height
_PAGE_NUMBER = re.compile(r"[-–— ]*(?:page |p\. ?)?(?:\d+|[ivx]+)(?: ?(?:of|/) ?\d+)?[-–— ]*", re.I)
_CONTENTS = re.compile(r"(?:\. ?){5}\s*\d+$")
_OPENS_SENTENCE = re.compile(r"(?:The|A|An|All|Every|Each|No|If|When|You|We|It|They|This)\b")
_POINTS_PER_DEPTH = 6

# Its remarks on fonts and colours are of no use to a reader of the text.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def read_pdf(data: bytes, name: str) -> Draft:
    draft = Draft(name, "page")
    try:
        check_streams(data, name)
        pages = _pages(data, draft)
    except InputError:
        raise
    except PDFEncryptionError:
        raise InputError(f"{name}: the PDF needs a password; save a copy without one") from None
    except Exception:  # on a damaged file the parser raises errors of every kind
        raise InputError(f"{name}: the file is damaged, or is not a PDF") from None
    if not any(lines for lines, _ in pages):
        raise InputError(f"{name}: the PDF has no text; if it is a scan, run OCR on it first")
    sizes: collections.Counter[float] = collections.Counter()
    for lines, _ in pages:
        for line in lines:
            sizes[line.size] += len(line.text)
    size = sizes.most_common(1)[0][0]
    bodies = _without_furniture(pages, size, draft)
    _Writer(draft, [line for body in bodies for line in in_columns(body)], size).write()
    return draft


def _pages(data: bytes, draft: Draft) -> list[tuple[list[PrintedLine], float]]:
    """The lines and the height of each page."""
    pages = []
    with pdfplumber.open(io.BytesIO(data)) as document:
        if len(document.pages) > MAX_PAGES:
            raise InputError(f"{draft.name}: more pages than the limit of {MAX_PAGES}")
        for page in document.pages:
            lines = page_lines(page, draft)
            if page.images or (page.curves and not lines):
                kind = "pictures" if lines else "pages without text, which may be scans"
                draft.leave_out(kind, page.page_number)
            pages.append((lines, float(page.height)))
            page.close()
    return pages


def _without_furniture(
    pages: Sequence[tuple[list[PrintedLine], float]], size: float, draft: Draft
) -> list[list[PrintedLine]]:
    def key(line: PrintedLine) -> tuple[str, int]:
        # A running head may hold the page's number; a sentence must recur exactly.
        text = line.text if line.text.endswith(".") else re.sub(r"\d+", "0", line.text)
        return text, round(line.bottom / 6)

    margins = [
        [
            line
            for line in lines
            if not (line.cells or _MARGIN * height < line.bottom < (1 - _MARGIN) * height)
        ]
        for lines, height in pages
    ]
    repeats = collections.Counter(key(line) for margin in margins for line in margin)
    bodies = []
    for (lines, height), margin in zip(pages, margins, strict=True):
        body = []
        for line in lines:
            is_outermost = line in (lines[0], lines[-1])
            if (line in margin or is_outermost) and _PAGE_NUMBER.fullmatch(line.text):
                continue
            recurs = repeats[key(line)] > max(1, len(pages) // 4)
            if line in margin and (recurs or line.size < 0.9 * size) and line.size <= 1.1 * size:
                draft.leave_out("headers and footers", text=line.text)
            elif _CONTENTS.search(line.text):
                draft.leave_out("the table of contents", line.page)
            else:
                body.append(line)
        notes = []
        while body and body[-1].size < 0.85 * size and body[-1].bottom > 0.7 * height:
            notes.append(body.pop())
        if notes:
            draft.leave_out("footnotes and small print", notes[-1].page, notes[-1].text)
        bodies.append(body)
    return bodies


class _Writer:
    def __init__(self, draft: Draft, lines: list[PrintedLine], size: float) -> None:
        self._draft, self._lines, self._size = draft, lines, size
        self._heading_sizes = sorted(
            {line.size for line in lines if line.size > 1.1 * size}, reverse=True
        )
        self._vocabulary = markup.vocabulary(" ".join(line.text for line in lines))
        steps = [
            step
            for above, line in itertools.pairwise(lines)
            if (step := line.bottom - above.bottom) > 0.9 * size and line.text[:1].islower()
        ]
        self._leading = min(steps, default=1.3 * size) / size
        self._rights: dict[int, float] = {}
        for page, group in itertools.groupby(lines, lambda line: line.page):
            rights = sorted(line.words[-1].right for line in group)
            self._rights[page] = rights[len(rights) * 9 // 10]  # a title may span the columns

    def write(self) -> None:
        start = 0
        while start < len(self._lines):
            start = self._table(start) or self._paragraph(start)

    def _table(self, start: int) -> int | None:
        """Writes the table that opens at line `start`, if one does, and returns where it ends."""
        lines, end = self._lines, start
        is_ruled = bool(lines[start].cells)
        rows: list[tuple[Sequence[str], int]] = []
        while end < len(lines) and bool(lines[end].cells) == is_ruled:
            line = lines[end]
            cells = line.cells or line.part_texts()
            is_wrapped = rows and line.text[:1].islower() and self._is_close(lines[end - 1], line)
            is_far = rows and line.words[0].top - lines[end - 1].bottom > 2 * line.size
            if is_far or not (is_ruled or len(cells) > 1 or is_wrapped):
                break
            if not rows or cells != rows[0][0]:  # the header comes again on a new page
                rows.append((cells, line.page))
            end += 1
        if not is_ruled and sum(len(cells) > 1 for cells, _ in rows) < 2:
            return None
        if not is_ruled and not _are_aligned(lines[start], lines[start + 1]):
            return None  # justified prose
        self._draft.table(rows)
        return end

    def _paragraph(self, start: int) -> int:
        lines, end = self._lines, start + 1
        first, text = lines[start], lines[start].text
        while end < len(lines) and self._runs_on(first, lines[end - 1], lines[end]):
            text, end = markup.unwrap(text, lines[end].text, self._vocabulary), end + 1
        draft, last = self._draft, lines[end - 1].page
        depth = round(first.words[0].left / _POINTS_PER_DEPTH)
        if first.size in self._heading_sizes and not text.endswith("."):
            draft.heading(text, self._heading_sizes.index(first.size) + 1, first.page)
        elif _is_bold(first) and reads_as_heading(text):
            draft.heading(text, LOWEST_HEADING, first.page)
        elif _is_item(first):
            draft.item(text.partition(" ")[2], depth, first.page, last)
        else:
            if start and not self._is_close(lines[start - 1], first):
                draft.gap()
            draft.line(text, first.page, last, indent=depth)
        return end

    def _is_close(self, above: PrintedLine, line: PrintedLine) -> bool:
        """True too at the top of a page or column, where the distance tells nothing."""
        step = line.bottom - above.bottom
        return line.page != above.page or step < (self._leading + 0.25) * line.size

    def _runs_on(self, first: PrintedLine, above: PrintedLine, line: PrintedLine) -> bool:
        """Whether `line` goes on with the paragraph that `first` opened."""
        if line.cells or abs(line.size - above.size) > 0.6 or not self._is_close(above, line):
            return False
        opening, is_lower = line.words[0], line.text[:1].islower()
        left, right = first.words[0].left, self._rights[above.page]
        is_full = above.words[-1].right + opening.right - opening.left > left + 0.8 * (right - left)
        if _is_item(line):  # or a sentence that wraps just before "18."
            is_number = opening.text[0].isdigit() and not _is_item(first) and not _is_bold(first)
            return is_number and is_full and above.text[-1:].islower() and opening.text != "1."
        if _is_bold(above) != _is_bold(line) and not (is_lower and is_full):
            return False
        if _is_item(first) and abs(opening.left - first.words[1].left) < 2:
            return True
        if above.text[-1:] in ".!?:" or line.text.lower() in ("and", "or"):
            return False
        if _is_item(first):
            return is_full and is_lower and not line.text.startswith("then ")
        return is_full and not _OPENS_SENTENCE.match(line.text)


def _is_item(line: PrintedLine) -> bool:
    return len(line.words) > 1 and bool(MARK.fullmatch(line.words[0].text))


def _is_bold(line: PrintedLine) -> bool:
    return all(word.is_bold for word in line.words)


def _are_aligned(above: PrintedLine, below: PrintedLine) -> bool:
    """Whether two lines have a gap in the same place, as the rows of a table do."""
    gaps = [
        [(left[-1].right, right[0].left) for left, right in itertools.pairwise(line.parts())]
        for line in (above, below)
    ]
    return not gaps[1] or any(
        min(one[1], other[1]) - max(one[0], other[0]) > 0.8 * above.size
        for one, other in itertools.product(*gaps)
    )
