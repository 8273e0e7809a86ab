"""Every public name of every release is still where it was released."""

import functools
import importlib
import os
import pickle
import subprocess
import sys

import pytest

from leap_jax._legacy.paths import NEW_PATHS
from tests.support import ROOT

# A line for each module of releases 17eef95 and e5ed5d0: its constants, functions, classes and
# methods. A new release adds to it, and nothing leaves it.
RELEASED = ROOT / "tests" / "fixtures" / "released_names.txt"


def python(*arguments):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-W", "error", *arguments]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_every_released_name_is_importable_from_its_old_place():
    lines, missing = RELEASED.read_text("utf-8").splitlines(), []
    assert len(lines) > 150
    for line in lines:
        path, _, names = line.partition(":")
        module = importlib.import_module(path)
        for name in names.split():
            try:
                functools.reduce(getattr, name.split("."), module)
            except AttributeError:
                missing.append(f"{path}.{name}")
    assert missing == []


def test_an_old_path_gives_the_module_itself_under_its_new_name():
    for old, new in NEW_PATHS.items():
        module = importlib.import_module(old)
        assert module is importlib.import_module(new)
        assert module.__name__ == module.__spec__.name == new


@pytest.mark.parametrize(
    ("code", "new"),
    [
        ("import leap_jax.data.lists as found", "documents.lists"),
        ("from leap_jax.data import lists as found", "documents.lists"),
        ("import leap_jax; found = leap_jax.data.english.formulas", "lessons.english.formulas"),
        ("import leap_jax; found = leap_jax.search.forward", "questions.forward"),
        ("from leap_jax import storage as found", "_system.storage"),
    ],
)
def test_each_way_to_import_works_in_a_new_process(code, new):
    assert python("-c", f"{code}; print(found.__name__)") == f"leap_jax.{new}\n"


def test_an_old_path_runs_as_a_script():
    code = "import runpy; print('tidy' in runpy.run_module('leap_jax.text.normal_form'))"
    assert python("-c", code) == "True\n"


def test_nothing_is_imported_until_it_is_asked_for():
    code = "import sys, leap_jax.data.english, leap_jax.text; print(*sys.modules)"
    loaded = python("-c", code).split()
    assert "leap_jax.text" in loaded
    heavy = ("jax", "leap_jax.lessons", "leap_jax.datasets", "leap_jax._legacy.curriculum")
    assert [name for name in loaded if name.startswith(heavy)] == []


def test_a_pickle_that_names_an_old_path_loads():
    from leap_jax.reading.normal_form import tidy

    assert pickle.loads(b"cleap_jax.text.normal_form\ntidy\n.") is tidy


def test_a_name_that_never_was_is_refused():
    with pytest.raises(ModuleNotFoundError, match=r"leap_jax\.data\.nothing"):
        importlib.import_module("leap_jax.data.nothing")
    with pytest.raises(AttributeError, match="nothing"):
        _ = importlib.import_module("leap_jax.search").nothing
