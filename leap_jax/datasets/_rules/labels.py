"""Rows of `rules/` to and from the files of pointers that the package holds.

A file's first line names a row's fields. Each other line is a JSON list: the source, the ids of the
texts that it points into, and the values. A value that is null is a field that the row lacks.
"""

import functools
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from leap_jax._system import storage
from leap_jax._system.journal import read_rows
from leap_jax.datasets._rules import pointers
from leap_jax.datasets._rules.cutting import identify
from leap_jax.datasets._rules.sources import BORROWED, REPOSITORIES
from leap_jax.documents.benchmarks import Fields
from leap_jax.errors import InputError

OURS = Path(__file__).with_name("labels")
KINDS = ("readings", "matches", "applied", "cases")
_NAMES = ("id", "source", "group", "verdict")  # these fields quote nobody
_SHORTEST_QUOTE = 60  # characters that make a line of a passage a part of a longer one
Value = str | list[str] | None


def texts_of(folder: Path, kind: str, source: str) -> Path:
    """The file in `rules/` that rows of this kind point into."""
    return folder / ("lines" if kind == "cases" else "sentences") / f"{source}.txt"


def join(path: Path, folder: Path) -> Iterator[Fields | None]:
    """The rows of a file of pointers, with None for one whose text `folder` does not have."""
    kind, texts = path.parent.name, functools.cache(_by_id)
    rows = read_rows(path)
    header: list[str] = next(rows, [])
    for number, row in enumerate(rows, 2):
        try:
            source, ids, *values = row
            if source not in REPOSITORIES | BORROWED:
                raise ValueError(f"there is no source {source!r}")
            known = texts(texts_of(folder, kind, source))
            if not all(each in known for each in ids.split()):
                yield None
                continue
            text = "\n".join(known[each] for each in ids.split())
            given = {"id": ids, "source": source, "sentence": text}
            # An empty value says that the field is the row's own id, source or text.
            fields = {
                k: v or given[k] for k, v in zip(header, values, strict=True) if v is not None
            }
            yield _changed(fields, functools.partial(pointers.resolve, source=text))
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise InputError(f"{path}:{number}: not a row of pointers: {error}") from None


def write_pointers(rows: Sequence[Fields], folder: Path, path: Path) -> None:
    """The inverse of `join`. An id starts with its sentence's; a case's group is its source."""
    kind, texts = path.parent.name, functools.cache(_by_id)
    header = list(dict.fromkeys(name for row in rows for name in row))
    lines: list[Sequence[Value]] = [header]
    for row in rows:
        if kind == "cases":
            source = row["group"]
            known = texts(texts_of(folder, kind, source))
            ids = list(dict.fromkeys(_quoted(row["theory"], known)))
        else:
            ids = [row["id"].partition("-")[0]]
            sources = [row["source"]] if "source" in row else [*REPOSITORIES, *BORROWED]
            source = next((s for s in sources if ids[0] in texts(texts_of(folder, kind, s))), "")
            if not source:
                raise InputError(f"no source in {folder} has the sentence {ids[0]}")
            known = texts(texts_of(folder, kind, source))
        text = "\n".join(known[each] for each in ids)
        given = {"id": " ".join(ids), "source": source, "sentence": text}
        pointed = _changed(row, functools.partial(pointers.point, source=text))
        values = ("" if k in given and row[k] == given[k] else pointed.get(k) for k in header)
        lines.append([source, given["id"], *values])
    compact = functools.partial(json.dumps, ensure_ascii=False, separators=(",", ":"))
    storage.write_text(path, (compact(line) + "\n" for line in lines))


def _changed(row: Fields, change: Callable[[str], str]) -> Fields:
    def changed(value: str | list[str]) -> Value:
        return change(value) if isinstance(value, str) else list(map(change, value))

    return {k: v if k in (*_NAMES, "sentence") else changed(v) for k, v in row.items()}


def _quoted(passage: str, known: Mapping[str, str]) -> Iterable[str]:
    for line in map(str.strip, passage.splitlines()):
        bare = re.sub(r"^(\*|#+) ", "", line)
        if whole := [each for each in map(identify, (line, bare)) if each in known]:
            yield whole[0]
        elif len(bare) >= _SHORTEST_QUOTE:
            yield from [each for each, text in known.items() if bare[:_SHORTEST_QUOTE] in text][:1]


def _by_id(path: Path) -> dict[str, str]:
    if not path.is_file():
        raise InputError(f"it needs {path}")
    return {identify(text): text for text in path.read_text("utf-8").splitlines()}
