"""The labelled sentences and pairs from which the reader and the matcher learn."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from leap_jax.datasets.public import locate
from leap_jax.documents.benchmarks import Fields
from leap_jax.documents.rows import scan_rows
from leap_jax.documents.text_files import open_text
from leap_jax.errors import InputError
from leap_jax.lessons._limits import Match
from leap_jax.lessons._readings import Lesson
from leap_jax.reading._notation import NotationError
from leap_jax.reading._rules import rules_of

_READINGS = ("rules/readings/train.jsonl", "rules/readings/train_more.jsonl")
_FIELDS = {"meets": "meets", "misses": "neither", "denies": "denies"}
_MARKS = {"+ ": "meets", "0 ": "neither", "- ": "denies"}


def real_readings(data_dir: Path) -> list[Lesson]:
    rows = (row for name in _READINGS for row in _rows(data_dir, name, "sentence", "reading"))
    return [(row["sentence"], row["reading"]) for row in rows]


def real_matches(data_dir: Path) -> list[Match]:
    return [
        (row[field], row["clause"], label)
        for row in _rows(data_dir, "rules/matches/train.jsonl", "clause")
        for field, label in _FIELDS.items()
        if row.get(field)
    ]


def monotonicity_matches(data_dir: Path) -> list[Match]:
    """MED's pairs, which put a broader or a narrower phrase under "no", "every" and the like."""
    rows = _rows(data_dir, "english/pairs/med.jsonl", "premise", "hypothesis", "label")
    return [
        (row["premise"], row["hypothesis"], "meets" if row["label"] == "entailment" else "neither")
        for row in rows
    ]


def written_readings(folders: Iterable[Path]) -> list[Lesson]:
    """Of the files readings_*.txt, whose lines are `sentence => reading`."""
    lessons = []
    for place, line in _lines(folders, "readings_*.txt"):
        sentence, _, reading = map(str.strip, line.partition(" => "))
        try:
            rules_of(reading)
        except NotationError as error:
            raise InputError(f"{place}: not `sentence => reading`: {error}") from None
        lessons.append((sentence, reading))
    return lessons


def written_matches(folders: Iterable[Path]) -> list[Match]:
    """Of the files matches_*.txt, whose lines are `clause | + fact | 0 fact | - fact`."""
    matches = []
    for place, line in _lines(folders, "matches_*.txt"):
        clause, *facts = map(str.strip, line.split(" | "))
        if not facts or any(fact[:2] not in _MARKS for fact in facts):
            raise InputError(f"{place}: expected a clause, then facts after '| +', '| 0' or '| -'")
        matches += [(fact[2:], clause, _MARKS[fact[:2]]) for fact in facts]
    return matches


def _rows(data_dir: Path, name: str, *needed: str) -> Iterator[Fields]:
    for row in scan_rows(locate(data_dir, name), needed):
        if isinstance(row, InputError):
            raise row
        if absent := [field for field in needed if not row.fields.get(field)]:
            raise InputError(f"{row.source}: {absent[0]!r} is missing")
        yield row.fields


def _lines(folders: Iterable[Path], pattern: str) -> Iterator[tuple[str, str]]:
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"{folder}: no such folder of lessons")
        for path in sorted(folder.glob(pattern)):
            with open_text(path, None) as stream:
                for number, line in enumerate(stream, 1):
                    if line.strip() and not line.startswith("#"):
                        yield f"{path}:{number}", line
