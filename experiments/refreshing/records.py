"""What was run into an output folder, and with which code and weights."""

import dataclasses
import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from experiments.refreshing.jobs import RESULT
from leap_jax._system import storage
from leap_jax._system.locations import starter_checkpoint
from leap_jax.errors import InputError

ROOT = Path(__file__).resolve().parents[2]
Figures = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Record:
    command: str
    weights: str
    code: str
    limit: int | None = None
    seconds: float = 0.0  # over all attempts
    exit_code: int | None = None  # None until it ends

    @property
    def state(self) -> str:
        return {None: "unfinished", 0: "done"}.get(self.exit_code, f"failed ({self.exit_code})")


def weights_digest() -> str:
    """The manifest has the checksum of every network, and the scales and options."""
    return storage.file_digest(starter_checkpoint() / "leap.json")[:12]


def code_digest() -> str:
    sources = sorted((ROOT / "leap_jax").rglob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]


def _read(path: Path) -> Figures:
    try:
        return dict(json.loads(path.read_text("utf-8")))
    except (ValueError, TypeError):
        raise InputError(f"{path}: damaged; run its job with --again") from None


class Folder:
    """Holds a folder, a log and a record for each job."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def log(self, name: str) -> Path:
        return self.path / f"{name}.log"

    def record_file(self, name: str) -> Path:
        return self.path / f"{name}.record.json"

    def record(self, name: str) -> Record | None:
        path = self.record_file(name)
        try:
            return Record(**_read(path)) if path.exists() else None
        except TypeError:
            raise InputError(f"{path}: not the record of a job; run it with --again") from None

    def save(self, name: str, record: Record) -> None:
        storage.write_json(self.record_file(name), dataclasses.asdict(record))

    def figures(self, name: str, within: str = "") -> Figures | None:
        """The result of a job that ended well with today's weights."""
        record, path = self.record(name), self.path / name / within / RESULT
        is_sound = record and record.exit_code == 0 and record.weights == weights_digest()
        return _read(path) if is_sound and path.exists() else None

    def listing(self, names: Iterable[str]) -> list[list[str]]:
        """A row for each job that was begun, after the headings."""
        rows = [["Job", "State", "Seconds", "Weights", "Code", "Command"]]
        for name in names:
            if own := self.record(name):
                seconds = f"{own.seconds:.0f}"
                rows.append([name, own.state, seconds, own.weights, own.code, f"`{own.command}`"])
        return rows
