"""Runs first in each process that a test starts. Importing is most of what those do."""

import gc
import importlib.util

gc.set_threshold(200_000)
_find_spec = importlib.util.find_spec
# No command under test needs PyTorch, yet transformers imports it if it can find it.
importlib.util.find_spec = lambda name, package=None: (
    None if name == "torch" else _find_spec(name, package)
)
