"""Gathers a command's theory from a file, a pipe and --fact."""

import argparse
import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from leap_jax._system.limits import check_statement_count
from leap_jax._system.locations import require_local
from leap_jax.documents.text_files import STANDARD_INPUT, display_name
from leap_jax.documents.theory_text import citation, read_theory, split_statements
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


def gather(arguments: argparse.Namespace) -> Document:
    path = arguments.theory
    for name, source in (("theory", path), ("claims", getattr(arguments, "claims", None))):
        if (
            arguments.html
            and source
            and require_local(arguments.html).resolve() == Path(source).resolve()
        ):
            raise InputError(f"{arguments.html}: --html would overwrite the {name}")
    if path is None and not arguments.fact:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("give a theory with --theory, --fact or standard input")
        path = STANDARD_INPUT
    lines = read_theory(path, arguments.encoding) if path is not None else []
    found = [(line.text, citation(line), f"{display_name(path)}:{line.number}") for line in lines]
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
