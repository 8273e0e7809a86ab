"""A JSON Lines file that resumes after a kill with no row lost or doubled."""

import json
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Self

from leap_jax._system import storage
from leap_jax._system.iteration import Item as Item
from leap_jax._system.iteration import chunks as chunks  # its former home
from leap_jax._system.locations import require_local
from leap_jax.errors import InputError


class Journal:
    """Rows count by position, since ids can repeat. `done` of them are already written."""

    def __init__(self, path: Path, settings_path: Path, settings: Mapping[str, object]) -> None:
        require_local(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        self._stream = path.open("a+b")
        try:
            self._lock(path)
            storage.claim(settings_path, settings, fresh=path.stat().st_size == 0)
        except BaseException:
            self._stream.close()
            raise
        self._stream.seek(0)
        self.done = whole = 0
        for line in self._stream:
            if line.endswith(b"\n"):
                self.done, whole = self.done + 1, whole + len(line)
        self._stream.truncate(whole)

    def append(self, rows: Iterable[object]) -> None:
        """Writes each of `rows` as a line of JSON, and returns once they are on disk."""
        for row in rows:
            line = json.dumps(row, ensure_ascii=False) + "\n"
            self._stream.write(line.encode(errors="backslashreplace"))
            self.done += 1
        self._stream.flush()
        os.fsync(self._stream.fileno())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stream.close()

    def _lock(self, path: Path) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{path}: another run is writing to it") from None
            except OSError as error:  # some cluster file systems have no locks
                warnings.warn(
                    f"{path}: cannot be locked ({error.strerror}), so start only one run on it",
                    stacklevel=2,
                )


def read_rows(path: Path) -> Iterator[Any]:
    """The JSON value of each line of `path`. A damaged line raises InputError."""
    with path.open("rb") as stream:
        for number, line in enumerate(stream, 1):
            try:
                yield json.loads(line)
            except ValueError:
                raise InputError(
                    f"{path}:{number}: damaged; delete the file to start again"
                ) from None
