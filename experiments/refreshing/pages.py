"""Puts figures between the marks in a page: <!-- figures: NAME --> and <!-- end -->."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from experiments.refreshing.records import Figures, Folder
from leap_jax.errors import InputError

_MARKED = re.compile(r"^(<!-- figures: (\w+) -->\n)((?:(?!<!--).*\n)*)(<!-- end -->)?", re.M)
NOT_MEASURED = "not measured"


class Results:
    """Hands one block its results, and notes which it had and which it lacked."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.found: dict[str, None] = {}
        self.missing: dict[str, None] = {}

    def get(self, job: str, within: str = "") -> Figures | None:
        figures = self._folder.figures(job, within)
        (self.missing if figures is None else self.found)[job] = None
        return figures


Block = Callable[[Results], str]


class Outcome(NamedTuple):
    block: str
    written: bool
    missing: Sequence[str]  # jobs


def table(rows: Iterable[Sequence[object]]) -> str:
    """Markdown for `rows`, the first of which has the headings. Short rows get blank cells."""
    headings, *body = rows
    lines = [
        "|" + "".join(f" {cell} |" for cell in row) + " |" * (len(headings) - len(row))
        for row in (headings, *body)
    ]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def row(
    title: str, figures: Figures | None, cells: Callable[[Figures], Iterable[str]]
) -> list[str]:
    return [title, NOT_MEASURED] if figures is None else [title, *cells(figures)]


def rewrite(
    page: Path, blocks: Mapping[str, Block], folder: Folder, *, partial: bool
) -> tuple[str, list[Outcome]]:
    """The page's new text. A block changes if it has all its results, or with `partial` any."""
    text, outcomes = page.read_text("utf-8"), []

    def replace(found: re.Match[str]) -> str:
        opening, name, old, closing = found.groups()
        place = f"{page}:{text.count(chr(10), 0, found.start()) + 1}"
        if name not in blocks:
            raise InputError(f"{place}: no block {name!r}; choose from {', '.join(blocks)}")
        if not closing:
            raise InputError(f"{place}: the block {name} has no <!-- end -->")
        results = Results(folder)
        try:
            new = blocks[name](results) + "\n"
        except KeyError as error:
            jobs = ", ".join(results.found)
            raise InputError(f"{place}: the results of {jobs} have no figure {error}") from None
        written = bool(results.found) and (partial or not results.missing)
        outcomes.append(Outcome(name, written, list(results.missing)))
        return opening + (new if written else old) + closing

    return _MARKED.sub(replace, text), outcomes
