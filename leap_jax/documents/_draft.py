"""A document rewritten as Markdown, with the place in its file of every line."""

import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from leap_jax.documents._lead_ins import FINITE, lacks_main_clause

LOWEST_HEADING = 6
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u2060\ufeff"))
_NAMED_AT_MOST = 5


class Span(NamedTuple):
    first: int
    last: int


class Draft:
    def __init__(self, name: str, unit: str) -> None:
        """`unit` is what the file is counted in: "line", "page" or "paragraph"."""
        self.name, self.unit = name, unit
        self._lines: list[str] = []
        self._spans: list[Span] = []
        self._left_out: dict[str, dict[str, None]] = {}

    @property
    def text(self) -> str:
        return "\n".join(self._lines)

    def span(self, first: int, last: int) -> Span:
        """Where the lines `first` to `last` of the text, counted from 1, stand in the file."""
        spans = self._spans[first - 1 : max(first, last)]
        return Span(spans[0].first, max(span.last for span in spans))

    def place(self, span: Span) -> str:
        if span.last > span.first:
            return f"{self.unit}s {span.first}-{span.last}"
        return f"{self.unit} {span.first}"

    def line(self, text: str, first: int, last: int = 0, *, indent: int = 0) -> None:
        if text := tidy(text):
            self._add("  " * indent + re.sub(r"^([#|])", r"\\\1", text), first, last)

    def gap(self) -> None:
        if self._lines and self._lines[-1]:
            self._add("", self._spans[-1].last)

    def heading(self, text: str, level: int, number: int) -> None:
        """An empty heading ends the section of its level."""
        self._add(f"{'#' * min(level, LOWEST_HEADING)} {tidy(text)}", number)

    def item(self, text: str, depth: int, first: int, last: int = 0) -> None:
        if text := tidy(text):
            self._add(f"{'  ' * depth}- {text}", first, last)

    def table(self, rows: Sequence[tuple[Sequence[str], int]]) -> None:
        """Each row is its cells and its place."""
        self.gap()
        for index, (cells, number) in enumerate(rows):
            escaped = (tidy(cell).replace("|", r"\|") for cell in cells)
            self._add(f"| {' | '.join(escaped)} |", number)
            if not index:
                self._add("|---|", number)
        self.gap()

    def leave_out(self, kind: str, number: int | None = None, text: str = "") -> None:
        words = tidy(text)
        shown = [repr(words[:60] + "..." * (len(words) > 60))] * bool(words)
        shown += [f"{self.unit} {number}"] * (number is not None)
        self._left_out.setdefault(kind, {})[", ".join(shown)] = None

    def warn(self) -> None:
        """One warning for each kind of thing that was left out."""
        for kind, found in self._left_out.items():
            named = "; ".join(list(found)[:_NAMED_AT_MOST])
            if len(found) > _NAMED_AT_MOST:
                named += f"; and {len(found) - _NAMED_AT_MOST} more"
            warnings.warn(f"{self.name}: left out {kind} ({named})", stacklevel=4)

    def _add(self, line: str, first: int, last: int = 0) -> None:
        self._lines.append(line)
        self._spans.append(Span(first, max(first, last)))


def tidy(text: str) -> str:
    return " ".join(text.translate(_INVISIBLE).replace("~~~~", "").split())


def reads_as_heading(text: str) -> bool:
    """Whether a line that is only bold is a title, and no statement."""
    text = tidy(text)
    if not text or text[-1] in ".!:;," or len(text.split()) > 12:
        return False
    return lacks_main_clause(text) or text[-1] == "?" or not re.search(rf"\b{FINITE}\b", text)


def raised(text: str, before: str) -> str:
    """A superscript as plain text: a power or an ending stays, and a note's mark goes."""
    if text.strip().isalpha() and len(text.strip()) > 1:
        return text
    return f"^{text}" if re.search(r"(?:\d|\b(?:[ck]?m|ft))$", before) else ""
