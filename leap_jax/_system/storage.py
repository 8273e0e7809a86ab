"""Writes that a kill at any moment leaves whole or absent."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from leap_jax._system.locations import require_local
from leap_jax.errors import CheckpointError, InputError

_CHECKSUMS = "checksums.json"


def write_text(path: Path, pieces: str | Iterable[str]) -> None:
    require_local(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open("w", encoding="utf-8", errors="backslashreplace") as stream:
            stream.writelines([pieces] if isinstance(pieces, str) else pieces)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_json(path: Path, value: Any) -> None:
    write_text(path, json.dumps(value, indent=2, ensure_ascii=False) + "\n")


def write_json_lines(path: Path, rows: Iterable[Any]) -> None:
    write_text(path, (json.dumps(row, ensure_ascii=False) + "\n" for row in rows))


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def save_arrays(directory: Path, arrays: Any) -> None:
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


def load_arrays(directory: Path) -> Any:
    """Host arrays carry no sharding, so they restore on any number of devices."""
    # On a damaged file, Orbax's reading threads print tracebacks that no caller can catch.
    check_files(directory)
    with _checkpointer() as checkpointer:
        return checkpointer.restore(directory.resolve())


def check_files(directory: Path) -> None:
    if (directory / _CHECKSUMS).exists():
        for name, digest in json.loads((directory / _CHECKSUMS).read_text()).items():
            if not (directory / name).is_file() or file_digest(directory / name) != digest:
                raise CheckpointError(f"{directory / name} is missing or has changed")


def _checkpointer() -> Any:
    """One that works in this process alone, even in a run of several."""
    import jax
    import orbax.checkpoint as ocp

    here = jax.process_index()
    alone = ocp.options.MultiprocessingOptions(
        primary_host=here, active_processes={here}, barrier_sync_key_prefix=f"process{here}"
    )
    handler = ocp.PyTreeCheckpointHandler(multiprocessing_options=alone)
    return ocp.Checkpointer(handler, multiprocessing_options=alone)


def claim(path: Path, settings: dict[str, Any], *, fresh: bool) -> None:
    """Records a run's settings; unless it is `fresh`, they must be the ones recorded before."""
    settings = json.loads(json.dumps(settings))
    if fresh:
        write_json(path, settings)
        return
    try:
        before = dict(json.loads(path.read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"{path} is missing or unreadable, so the output beside it cannot be resumed; "
            "choose another place"
        ) from None
    if changed := sorted(key for key in before | settings if before.get(key) != settings.get(key)):
        details = "; ".join(
            f"{key} was {before.get(key)}, now {settings.get(key)}" for key in changed
        )
        raise InputError(
            f"{path}: cannot resume with other settings ({details}); choose another place"
        )
