"""JSON, JSON Lines, CSV and TSV files as rows of named fields."""

import csv
import itertools
import json
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from leap_jax.documents.text_files import display_name, open_text, read_whole
from leap_jax.errors import InputError

_HEADER_SEARCH_LINES = 20
_SEPARATOR = re.compile(r"[\s,]*")


class Row(NamedTuple):
    fields: dict[str, Any]  # names are in lower case
    source: str  # "file:line"


def scan_rows(
    path: str | Path, key_columns: Collection[str], encoding: str | None = None
) -> Iterator[Row | InputError]:
    """Yields an error in place of a bad row; a table's header names one of `key_columns`."""
    name = display_name(path)
    with open_text(path, encoding) as stream:
        opening = list(itertools.islice(filter(str.strip, iter(stream.readline, "")), 3))
        stream.seek(0)
        suffix = Path(path).suffix.lower()
        if not opening:
            return
        if suffix in (".jsonl", ".ndjson") and not opening[0].lstrip().startswith("["):
            yield from (
                _json_lines(stream, name) if opening[0].strip() != "{" else _json(stream, name)
            )
        elif suffix in (".csv", ".tsv") or (
            suffix != ".json" and opening[0].lstrip()[0] not in "[{"
        ):
            yield from _table(stream, name, key_columns)
        elif len(opening) > 1 and all(line.startswith("{") for line in opening):
            yield from _json_lines(stream, name)
        else:
            yield from _json(stream, name)


def _field_name(text: str) -> str:
    return "_".join(text.strip("\ufeff").lower().split())


def _row(value: object, source: str) -> Row | InputError:
    if not isinstance(value, dict):
        return InputError(f"{source}: expected a JSON object, found {json.dumps(value)[:40]}")
    return Row({_field_name(key): item for key, item in value.items()}, source)


def _json_lines(stream: TextIO, name: str) -> Iterator[Row | InputError]:
    for number, line in enumerate(stream, 1):
        if line := line.strip("\ufeff\x1a").strip():
            try:
                yield _row(json.loads(line), f"{name}:{number}")
            except (ValueError, RecursionError) as error:
                yield InputError(f"{name}:{number}: not valid JSON: {getattr(error, 'msg', error)}")


def _json(stream: TextIO, name: str) -> Iterator[Row | InputError]:
    """An array of rows, rows one after another, or an object whose values are all rows."""
    text = read_whole(stream, name).rstrip("\x1a \n\t")
    is_array = text.lstrip().startswith("[")
    position, line, counted = (text.index("[") + 1 if is_array else 0), 1, 0
    try:
        if is_array:
            json.loads(text)
        while (position := _skip(text, position)) < len(text) - is_array:
            line, counted = line + text.count("\n", counted, position), position
            value, position = json.JSONDecoder().raw_decode(text, position)
            nested = isinstance(value, dict) and all(isinstance(v, dict) for v in value.values())
            if nested and value and not is_array:
                yield from (_row({"id": key, **row}, f"{name}:{key}") for key, row in value.items())
            else:
                yield _row(value, f"{name}:{line}")
    except (ValueError, RecursionError) as error:
        where, cause = getattr(error, "lineno", line), getattr(error, "msg", error)
        raise InputError(f"{name}:{where}: not valid JSON: {cause}") from None


def _skip(text: str, position: int) -> int:
    match = _SEPARATOR.match(text, position)
    return match.end() if match else position


def _table(stream: TextIO, name: str, key_columns: Collection[str]) -> Iterator[Row | InputError]:
    csv.field_size_limit(2**26)
    header, delimiter, offset = _find_header(stream, name, key_columns)
    reader = csv.reader(stream, delimiter=delimiter, strict=True, skipinitialspace=True)
    while True:
        source = f"{name}:{offset + reader.line_num + 1}"
        try:
            cells = [cell.strip().strip("\x1a") for cell in next(reader)]
        except StopIteration:
            return
        except csv.Error as error:
            last = offset + reader.line_num
            yield InputError(f"{source}: bad quoting in the row that runs to line {last}: {error}")
            continue
        if any(cell for key, cell in itertools.zip_longest(header, cells) if key is None):
            yield InputError(
                f"{source}: more cells than the header has; quote a cell that holds {delimiter!r}"
            )
        elif any(cells) and list(map(_field_name, cells)) != header:
            yield Row({key: cell for key, cell in zip(header, cells, strict=False) if cell}, source)


def _find_header(
    stream: TextIO, name: str, key_columns: Collection[str]
) -> tuple[list[str], str, int]:
    for number, line in enumerate(itertools.islice(stream, _HEADER_SEARCH_LINES), 1):
        for delimiter in ",;\t|":
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            header = [_field_name(cell) for cell in cells]
            named = [column for column in header if column]
            if len(named) > 1 and not set(named).isdisjoint(key_columns):
                if repeated := [column for column in named if named.count(column) > 1]:
                    raise InputError(f"{name}:{number}: the column {repeated[0]!r} appears twice")
                return header, delimiter, number
    wanted = next(iter(key_columns))
    raise InputError(f"{name}:1: neither JSON nor a table with a header that names {wanted!r}")
