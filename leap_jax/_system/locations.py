"""Where the package finds and keeps files."""

import os
import re
from pathlib import Path

from leap_jax.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[1]


def cache_directory() -> Path:
    """The folder named by LEAP_CACHE_DIR, or else `leap_jax` in the user's cache."""
    base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("LEAP_CACHE_DIR") or base / "leap_jax")


def starter_checkpoint() -> Path:
    """A wheel carries `checkpoints/` inside the package; a checkout has it beside."""
    installed = _PACKAGE / "checkpoints" / "starter"
    return installed if installed.is_dir() else _PACKAGE.parent / "checkpoints" / "starter"


def require_local(name: str | Path) -> Path:
    """`name` as a path, with `~` expanded.

    An address such as gs://bucket/run, of which `Path` would make a folder gs:, raises InputError.
    """
    if re.match(r"[a-z][a-z0-9+.-]+:/", str(name), re.I):
        raise InputError(
            f"{name}: only local paths are supported; mount the bucket, or copy the files"
        )
    return Path(name).expanduser()
