"""Writes that a kill at any moment leaves whole or absent."""

import contextlib
import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from leap_jax._system.locations import require_local
from leap_jax.errors import CheckpointError, InputError

if TYPE_CHECKING:  # both take seconds to import
    from orbax.checkpoint import Checkpointer

    from leap_jax._system.devices import Tree

_CHECKSUMS = "checksums.json"


def write_text(path: Path, pieces: str | Iterable[str]) -> None:
    """Replaces `path` with the text `pieces` in UTF-8, making its folder if need be."""
    with _replacing(path, "w", encoding="utf-8", errors="backslashreplace") as stream:
        stream.writelines([pieces] if isinstance(pieces, str) else pieces)


def write_bytes(path: Path, data: bytes) -> None:
    """Replaces `path` with `data`, making its folder if need be."""
    with _replacing(path, "wb") as stream:
        stream.write(data)


@contextlib.contextmanager
def _replacing(
    path: Path, mode: str, encoding: str | None = None, errors: str | None = None
) -> Iterator[IO[Any]]:
    require_local(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open(mode, encoding=encoding, errors=errors) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_json(path: Path, value: object) -> None:
    """Replaces `path` with `value` as indented JSON."""
    write_text(path, json.dumps(value, indent=2, ensure_ascii=False) + "\n")


def write_json_lines(path: Path, rows: Iterable[object]) -> None:
    """Replaces `path` with a line of JSON for each of `rows`."""
    write_text(path, (json.dumps(row, ensure_ascii=False) + "\n" for row in rows))


def file_digest(path: Path) -> str:
    """The SHA-256 of the file at `path`, in hexadecimal."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def save_arrays(directory: Path, arrays: "Tree") -> None:
    """Saves host arrays with Orbax, which renames the directory into place when it is whole."""
    shutil.rmtree(directory, ignore_errors=True)
    directory.parent.mkdir(parents=True, exist_ok=True)
    with _checkpointer() as checkpointer:
        checkpointer.save(directory.resolve(), arrays)
    # Orbax notes the absolute path there, which a shared checkpoint should not give away.
    if (marker := directory / "commit_success.txt").exists():
        marker.write_text("complete\n")
    files = sorted(path for path in directory.rglob("*") if path.is_file())
    digests = {path.relative_to(directory).as_posix(): file_digest(path) for path in files}
    write_json(directory / _CHECKSUMS, digests)


def load_arrays(directory: Path) -> "Tree":
    """The tree that `save_arrays` put in `directory`, after checking its files.

    Host arrays carry no sharding, so they restore on any number of devices.
    """
    # On a damaged file, Orbax's reading threads print tracebacks that no caller can catch.
    check_files(directory)
    with _checkpointer() as checkpointer:
        return checkpointer.restore(directory.resolve())


def check_files(directory: Path) -> None:
    """Raises CheckpointError if a file in `directory` differs from its recorded checksum."""
    if (directory / _CHECKSUMS).exists():
        for name, digest in json.loads((directory / _CHECKSUMS).read_text()).items():
            if not (directory / name).is_file() or file_digest(directory / name) != digest:
                raise CheckpointError(f"{directory / name} is missing or has changed")


def _checkpointer() -> "Checkpointer":
    """One that works in this process alone, even in a run of several."""
    import jax
    import orbax.checkpoint as ocp

    here = jax.process_index()
    alone = ocp.options.MultiprocessingOptions(
        primary_host=here, active_processes={here}, barrier_sync_key_prefix=f"process{here}"
    )
    handler = ocp.PyTreeCheckpointHandler(multiprocessing_options=alone)
    return ocp.Checkpointer(handler, multiprocessing_options=alone)


def claim(path: Path, settings: Mapping[str, object], *, fresh: bool) -> None:
    """Records the `settings` of a `fresh` run at `path`.

    For a resumed run, it raises InputError unless they are the ones recorded before.
    """
    now = json.loads(json.dumps(settings))
    if fresh:
        write_json(path, now)
        return
    try:
        before = dict(json.loads(path.read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"{path} is missing or unreadable, so the output beside it cannot be resumed; "
            "choose another place"
        ) from None
    if changed := sorted(key for key in before | now if before.get(key) != now.get(key)):
        details = "; ".join(f"{key} was {before.get(key)}, now {now.get(key)}" for key in changed)
        raise InputError(
            f"{path}: cannot resume with other settings ({details}); choose another place"
        )
