"""Gathers a command's theory from files, a pipe and --fact."""

import argparse
import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from leap_jax._system.limits import check_statement_count
from leap_jax._system.locations import require_local
from leap_jax.cli._waiting import OPENING, stage
from leap_jax.documents.text_files import STANDARD_INPUT, display_name
from leap_jax.documents.theory_text import PlacedLine, citation, read_theory, split_statements
from leap_jax.errors import InputError, StatementError


class Document(NamedTuple):
    statements: list[str]
    citations: list[str]  # how a proof cites each
    sources: list[str]  # how an error names each

    def cited(self) -> dict[str, str]:
        return dict(zip(self.statements[::-1], self.citations[::-1], strict=True))

    @contextlib.contextmanager
    def naming_lines(self) -> Iterator[None]:
        try:
            yield
        except StatementError as error:
            raise InputError(f"{self.sources[error.index]}: the statement {error.cause}") from None


@stage(OPENING)
def gather(arguments: argparse.Namespace) -> Document:
    """The statements of every --theory and --fact, or of standard input."""
    given = arguments.theory or []
    paths = list(dict.fromkeys(given if isinstance(given, list) else [given]))
    inputs = [("theory", path) for path in paths] + [("claims", getattr(arguments, "claims", None))]
    for name, source in inputs:
        if (
            arguments.html
            and source
            and require_local(arguments.html).resolve() == Path(source).resolve()
        ):
            raise InputError(f"{arguments.html}: --html would overwrite the {name}")
    if not paths and not arguments.fact:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("give a theory with --theory, --fact or standard input")
        paths = [STANDARD_INPUT]
    found = [each for path in paths for each in _cited(path, paths, arguments.encoding)]
    for number, fact in enumerate(arguments.fact, 1):
        if fact.rstrip().endswith(":"):
            raise InputError(
                f"--fact {number} leads into a list; give both in one --fact, or in a file"
            )
        texts = [line.text for line in split_statements(fact, f"--fact {number}")]
        found += [
            (text, f"fact {number}", f"--fact {number}")
            for text in texts or [fact] * (not fact.strip(". "))
        ]
    check_statement_count(len(found))
    if not found:
        raise InputError("the theory has no statements")
    return Document(*map(list, zip(*found, strict=True)))


def _cited(path: str, paths: list[str], encoding: str | None) -> Iterator[tuple[str, str, str]]:
    """Each statement of a file, how a proof cites it, and how an error names it."""
    name = display_name(path)
    is_unique = sum(Path(other).name == Path(path).name for other in paths) == 1
    short = Path(name).name if is_unique else name
    for line in read_theory(path, encoding):
        place = citation(line)
        if isinstance(line, PlacedLine):
            yield line.text, f"{short}, {place}", f"{name}, {place}"
        else:
            yield line.text, f"{short}, {place}" if paths[1:] else place, f"{name}:{line.number}"
