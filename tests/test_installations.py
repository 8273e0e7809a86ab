"""Caches, clusters and broken environments."""

import errno
import os
import subprocess
import sys
import zlib

import jax
import numpy as np
import pytest

from leap_jax import checkpoint
from leap_jax._system import devices, storage
from leap_jax._system.journal import Journal
from leap_jax.errors import InputError, import_advice
from leap_jax.slm.batching import Runner
from tests.support import ROOT, run


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LEAP_CACHE_DIR", str(tmp_path))
    return tmp_path


def test_load_leaves_the_users_jax_settings_alone():
    code = "import jax, leap_jax; c = dict(jax.config.values)\n"
    code += "leap_jax.load(); assert c == jax.config.values"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


@pytest.mark.parametrize("jax_cache", [False, True])
def test_a_stored_program_is_traced_again_only_if_it_is_damaged_or_differs(cache, jax_cache):
    script = f"""
import numpy as np
from leap_jax import devices
from leap_jax._system.locations import cache_directory
from leap_jax.slm.batching import Runner

def result(factor):
    def scale(batch, _):
        print("traced", end=" ")
        return batch * factor
    print(int(Runner().compile(scale, settings=factor)(np.ones(2), None)[0]), end=" ")

if {jax_cache}:
    devices.enable_compilation_cache()
result(2), result(2)
(entry,) = (cache_directory() / "programs").iterdir()
entry.write_bytes(entry.read_bytes()[:-9])
result(2), result(2), result(3)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert printed == f"traced 2 2 traced 2 {'traced ' * jax_cache}2 traced 3 "


def test_a_cache_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(devices, "CACHE_BYTES", 25)
    for age in range(4):
        (path := tmp_path / str(age)).write_bytes(b"x" * 10)
        os.utime(path, (100 - age, 100 - age))
    devices.trim_cache(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0", "1"]


def test_a_truncated_entry_of_jaxs_cache_is_dropped(tmp_path):
    from jax._src.compilation_cache import compress_executable

    (tmp_path / "whole-cache").write_bytes(whole := compress_executable(zlib.compress(b"abc") * 99))
    (tmp_path / "cut-cache").write_bytes(whole[:-5])
    devices._drop_truncated(tmp_path)
    assert [path.name for path in tmp_path.glob("*-cache")] == ["whole-cache"]


def test_float32_products_are_exact_on_accelerators(monkeypatch):
    monkeypatch.setattr(devices, "on_cpu", lambda: False)
    square = Runner().compile(lambda batch, _: batch @ batch)
    lowered = square._jitted.lower(square._fixed, np.ones((2, 2), np.float32), None)
    assert "HIGHEST" in lowered.as_text()


@pytest.mark.parametrize("address", [None, "127.0.0.2:7"])
def test_the_coordinators_bind_address(monkeypatch, address):
    given = {}
    monkeypatch.setattr(
        jax.distributed, "initialize", lambda *_, **keywords: given.update(keywords)
    )
    monkeypatch.setenv("JAX_COORDINATOR_BIND_ADDRESS", address or "")
    devices.join_processes("127.0.0.1:7", 1, 0)
    assert given == {"coordinator_bind_address": address or "127.0.0.1:7"}


def test_a_file_system_without_locks(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", refuse)
    with (
        pytest.warns(UserWarning, match="cannot be locked"),
        Journal(tmp_path / "rows", tmp_path / "settings", {}) as journal,
    ):
        journal.append([1])
    assert (tmp_path / "rows").read_text() == "1\n"


def test_a_bucket_is_refused_and_makes_no_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="only local paths"):
        checkpoint.locate("gs://bucket/run")
    with pytest.raises(InputError, match="only local paths"):
        storage.write_text(type(tmp_path)("s3://bucket/page.html"), "")
    _, errors = run(
        "experiments.train", "--flagfile=tiny", "--output_dir=gs://b/run", code=2, cwd=tmp_path
    )
    assert "gs://b/run: only local paths" in errors
    assert not list(tmp_path.iterdir())


def test_a_broken_package_is_not_called_a_missing_extra():
    absent, broken = ModuleNotFoundError(name="torch"), ImportError("libnccl.so: undefined symbol")
    assert "extra" in import_advice(absent, "torch", "torch")
    assert import_advice(broken, "torch", "torch").endswith(
        "imported: libnccl.so: undefined symbol"
    )
