"""The one place where bytes become text."""

import codecs
import io
import re
import sys
import warnings
from pathlib import Path
from typing import BinaryIO, TextIO

from leap_jax.errors import InputError

STANDARD_INPUT = "-"
MAX_WHOLE_FILE_BYTES = 64 * 2**20  # for theories and JSON documents; other formats are streamed
MAX_UNPACKED_BYTES = 256 * 2**20  # of a Word or PDF file, with its pictures
_BLOCK = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def display_name(path: str | Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def open_text(path: str | Path, encoding: str | None = None) -> TextIO:
    """Opens a file, or "-", in the encoding that it shows, with every line end as a line feed."""
    name, stream = display_name(path), _open_bytes(path)
    try:
        chosen = _detect(stream, name, encoding)
    except BaseException:
        stream.close()
        raise
    stream.seek(0)
    return io.TextIOWrapper(stream, chosen)


def read_whole(stream: TextIO, name: str) -> str:
    if stream.buffer.seek(0, io.SEEK_END) > MAX_WHOLE_FILE_BYTES:
        raise too_large(name, MAX_WHOLE_FILE_BYTES)
    stream.seek(0)
    return stream.read()


def read_bytes(path: str | Path) -> bytes:
    """All of a file, or of "-"."""
    with _open_bytes(path) as stream:
        data = stream.read(MAX_WHOLE_FILE_BYTES + 1)
    if len(data) > MAX_WHOLE_FILE_BYTES:
        raise too_large(display_name(path), MAX_WHOLE_FILE_BYTES)
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """As `open_text`, for bytes in hand."""
    chosen = _detect(io.BytesIO(data), name, encoding)
    return io.TextIOWrapper(io.BytesIO(data), chosen).read()


def too_large(name: str, limit: int, measured: str = "") -> InputError:
    return InputError(f"{name}: larger than the limit of {limit >> 20} MiB{measured}")


def _open_bytes(path: str | Path) -> BinaryIO:
    try:
        stream = sys.stdin.buffer if path == STANDARD_INPUT else Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if path != STANDARD_INPUT and stream.seekable():
        return stream
    piped = stream.read(MAX_WHOLE_FILE_BYTES + 1)
    if len(piped) > MAX_WHOLE_FILE_BYTES:
        limit = MAX_WHOLE_FILE_BYTES >> 20
        raise InputError(f"{display_name(path)}: a pipe may carry at most {limit} MiB")
    return io.BytesIO(piped)


def _detect(stream: BinaryIO, name: str, requested: str | None) -> str:
    start = stream.read(_BLOCK)
    declared = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), requested)
    if declared is None and b"\0" in start:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 20:
            raise InputError(f"{name}: this is not a text file")
        declared = "utf-16-be" if even > odd else "utf-16-le"
    line = _first_bad_line(stream, declared or "utf-8")
    if line is None:
        return declared or "utf-8"
    if declared is None and _looks_western(stream):
        warnings.warn(f"{name}:{line}: not UTF-8, so read as Windows-1252", stacklevel=2)
        return "cp1252"
    raise InputError(
        f"{name}:{line}: not valid {declared or 'UTF-8'}; save the file as UTF-8, "
        "or name its encoding with --encoding"
    )


def _first_bad_line(stream: BinaryIO, encoding: str) -> int | None:
    try:
        "".encode(encoding)
    except LookupError:
        raise InputError(f"unknown text encoding {encoding!r}") from None
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    stream.seek(0)
    try:
        while block := stream.read(_BLOCK):
            line += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    return None


def _looks_western(stream: BinaryIO) -> bool:
    """Other scripts show as runs of high bytes, and a UTF-8 sequence means mixed encodings."""
    stream.seek(0)
    foreign = re.compile(
        rb"[\xc0-\xff]{3}|[\xa1-\xff]{4}|[\xc2\xc3][\x80-\xbf]|\xe2\x80|[\x81\x8d\x8f\x90\x9d]"
    )
    return not any(map(foreign.search, iter(lambda: stream.read(_BLOCK), b"")))
