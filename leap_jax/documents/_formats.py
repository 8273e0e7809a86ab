"""Tells what kind of file some bytes are, and hands them to its reader."""

import importlib
import re
from pathlib import PurePath

from leap_jax.documents._draft import Draft
from leap_jax.errors import InputError, import_advice

_HTML_START = re.compile(
    rb"\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)*<(?:!doctype html|html[\s>])", re.I
)
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def convert(data: bytes, name: str, encoding: str | None = None) -> Draft | None:
    """An HTML, Word or PDF file as Markdown; None for plain text. `name` is never opened."""
    suffix, start = PurePath(name).suffix.lower(), data[:1024].removeprefix(b"\xef\xbb\xbf")
    if start.startswith((_OLD_OFFICE, b"{\\rtf")) or suffix in (".odt", ".pages"):
        raise InputError(
            f"{name}: this format, or a file with a password, cannot be read; "
            "save it as .docx or PDF without a password"
        )
    is_word = start.startswith(b"PK") and b"word/document" in data
    if start.lstrip().startswith(b"%PDF-") or (suffix == ".pdf" and not is_word):
        _require("pdfplumber", name)
        from leap_jax.documents._pdf import read_pdf

        return read_pdf(data, name)
    if is_word or suffix == ".docx":
        _require("docx", name)
        from leap_jax.documents._word import read_word

        return read_word(data, name)
    if suffix in (".html", ".htm", ".xhtml") or _HTML_START.match(start):
        _require("lxml", name)
        from leap_jax.documents._html import read_html

        return read_html(data, name, encoding)
    return None


def _require(package: str, name: str) -> None:
    try:
        importlib.import_module(package)
    except ImportError as error:
        advice = import_advice(error, package, "documents")
        raise InputError(f"{name}: reading this file needs {package}; {advice}") from None
