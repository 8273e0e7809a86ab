"""The questions of each set in the evaluation on real rule text."""

import dataclasses
import functools
import itertools
import random
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from leap_jax.datasets.public import locate
from leap_jax.documents.benchmarks import NOT_PROVED, Fields
from leap_jax.documents.rows import scan_rows
from leap_jax.errors import InputError
from leap_jax.evaluation._rule_books import Shape, plain_wording, real_wording, write_book
from leap_jax.proof import Verdict
from leap_jax.reading._notation import VARIABLE, NotationError

SETS = ("applied", "cases", "matches", "faults", "books", "real_books", "hidden", "missing")
HAYSTACK = 1000
_NAMES = {"X": "Robin", "Y": "Sasha"}
_MATCHES = {"meets": Verdict.PROVED, "misses": NOT_PROVED, "denies": Verdict.REFUTED}
# Three sources have too few sentences, and borrow from these in turn. Dev never borrows from test.
_LENDERS = {"dev": ("guides_train",), "test": ("guides_dev", "clef", "guides_train")}


@dataclasses.dataclass(frozen=True)
class Question:
    set: str
    id: str  # the same in every run
    group: str
    theory: str | list[str]
    goal: str
    answer: str  # a verdict, or "not_proved"; in the set `missing`, the labelled fact


@dataclasses.dataclass(frozen=True)
class Sets:
    folder: Path
    split: str
    shapes: Sequence[Shape]
    book_count: int
    seed: int = 0
    limit: int | None = None  # of rows, and of books of each shape

    def questions(self, name: str) -> Iterator[Question]:
        if name in ("books", "real_books"):
            return self._books(name)
        makers = {"matches": self._matches, "hidden": self._hidden, "missing": self._missing}
        return makers[name]() if name in makers else self._problems(name)

    def _rows(self, kind: str, *needed: str) -> Iterator[Fields]:
        name = "faults.jsonl" if kind == "faults" else f"{kind}/{self.split}.jsonl"
        for row in scan_rows(locate(self.folder, name), needed):
            if isinstance(row, InputError):
                raise row
            if absent := [field for field in needed if not row.fields.get(field)]:
                raise InputError(f"{row.source}: {absent[0]!r} is missing")
            if "verdict" in needed and row.fields["verdict"] not in (*Verdict, NOT_PROVED):
                raise InputError(f"{row.source}: {row.fields['verdict']!r} is not a verdict")
            yield {"id": row.source.rpartition(":")[2], "group": "", **row.fields}

    def _problems(self, name: str) -> Iterator[Question]:
        for row in itertools.islice(self._rows(name, "theory", "goal", "verdict"), self.limit):
            yield Question(
                name, row["id"], row["group"], row["theory"], row["goal"], row["verdict"]
            )

    def _missing(self) -> Iterator[Question]:
        rows = (row for row in self._rows("cases", "theory", "goal") if row.get("missing"))
        for row in itertools.islice(rows, self.limit):
            yield Question(
                "missing", row["id"], row["group"], row["theory"], row["goal"], row["missing"]
            )

    def _matches(self) -> Iterator[Question]:
        for number, row in enumerate(itertools.islice(self._rows("matches", "clause"), self.limit)):
            for kind, answer in _MATCHES.items():
                if row.get(kind):
                    fact, goal = _sentence(row[kind]), _sentence(row["clause"])
                    yield Question("matches", f"{number}-{kind}", kind, [fact], goal, answer)

    def _hidden(self) -> Iterator[Question]:
        for case in self._problems("cases"):
            text = case.theory if isinstance(case.theory, str) else "\n\n".join(case.theory)
            own, rng = _letters(text), random.Random(f"{self.seed} {case.id}")
            others: dict[str, None] = {}
            for source in dict.fromkeys((case.group, *_LENDERS[self.split])):
                if len(others) < HAYSTACK:
                    path = locate(self.folder, f"sentences/{source}.txt")
                    pool = [s for s, letters in _sentences(path) if letters not in own]
                    others |= dict.fromkeys(rng.sample(pool, len(pool)))
            if len(others) < HAYSTACK:
                raise InputError(f"{path.parent}: only {len(others)} sentences for {case.id}")
            paragraphs = rng.sample(list(others)[:HAYSTACK], HAYSTACK)
            paragraphs.insert(rng.randrange(HAYSTACK + 1), text)
            yield dataclasses.replace(case, set="hidden", theory="\n\n".join(paragraphs))

    def _books(self, name: str) -> Iterator[Question]:
        real = None
        if name == "real_books":
            rows = self._rows("readings", "sentence", "reading")
            try:
                real = real_wording((row["sentence"], row["reading"]) for row in rows)
            except NotationError as error:
                raise InputError(f"{self.folder}/readings/{self.split}.jsonl: {error}") from None
        for shape in self.shapes:
            wording = real or plain_wording(shape.size)
            for number in range(self.book_count)[: self.limit]:
                seed, provable = f"{self.split}-{self.seed}-{shape}-{number}", number % 2 == 0
                book = write_book(wording, shape, seed, provable=provable)
                answer = Verdict.PROVED if provable else Verdict.UNKNOWN
                yield Question(name, seed, str(shape), book.theory, book.goal, answer)


@functools.lru_cache(4)
def _sentences(path: Path) -> list[tuple[str, str]]:
    return [(line, _letters(line)) for line in path.read_text("utf-8").splitlines()]


def _letters(text: str) -> str:
    """What a sentence keeps whatever its links, quotation marks and spacing."""
    return re.sub(r"\]\([^)]*\)|[\W_]", "", text.lower())


def _sentence(clause: str) -> str:
    text = VARIABLE.sub(lambda found: _NAMES[found[0]], clause)
    return f"{text[0].upper()}{text[1:]}."
