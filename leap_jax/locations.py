"""Where the package finds and keeps files."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def cache_directory() -> Path:
    base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("LEAP_CACHE_DIR") or base / "leap_jax")


def starter_checkpoint() -> Path:
    """A wheel carries `checkpoints/` inside the package; a checkout has it beside."""
    installed = _PACKAGE / "checkpoints" / "starter"
    return installed if installed.is_dir() else _PACKAGE.parent / "checkpoints" / "starter"
