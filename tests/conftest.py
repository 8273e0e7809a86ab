import gc
import os
import shutil
import tempfile
from importlib.metadata import version

import pytest
from hypothesis import HealthCheck, settings

from tests.support import SHARED

os.environ |= {"HF_HUB_OFFLINE": "1", "JAX_PLATFORMS": "cpu", "NO_PROXY": "127.0.0.1"}
# Tiny models spend their time compiling, not running.
os.environ["XLA_FLAGS"] = "--xla_backend_optimization_level=0"
if version("jaxlib").startswith("0.10."):  # XLA aborts on a flag that it does not know
    os.environ["XLA_FLAGS"] += " --xla_cpu_use_fusion_emitters=false"
gc.set_threshold(200_000)  # importing and tracing make many objects and little garbage
for name in ("OPENAI_API_KEY", "OPENAI_BASE_URL"):
    os.environ.pop(name, None)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Workers and subprocesses share one compilation cache, apart from the user's own."""
    if "LEAP_CACHE_DIR" not in os.environ:
        os.environ["LEAP_CACHE_DIR"] = cache = tempfile.mkdtemp(prefix="leap-tests-")
        config.add_cleanup(lambda: shutil.rmtree(cache, ignore_errors=True))
    from leap_jax._system.devices import enable_compilation_cache

    enable_compilation_cache()


def pytest_collection_modifyitems(items):
    """The longest file starts first, so that no worker is left to finish it alone."""
    items.sort(key=lambda item: item.path.name != "test_run.py")


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the public data")
    return SHARED


@pytest.fixture(scope="session")
def starter():
    import leap_jax

    return leap_jax.load()


@pytest.fixture(scope="session")
def hub(tmp_path_factory):
    """The folders of a tiny T5 and a tiny DeBERTa, laid out as on the hub."""
    from tests.support import hub_models

    root = tmp_path_factory.mktemp("hub")
    hub_models.save(hub_models.tiny_t5(flan=True), root / "t5")
    hub_models.save(hub_models.tiny_deberta(), root / "deberta")
    return str(root / "t5"), str(root / "deberta")


@pytest.fixture(scope="session")
def fetched(tmp_path_factory):
    """A data folder that `prepare_data` filled from nothing, and what it printed."""
    from tests.support import run
    from tests.support.mirror import mirror_server, rule_labels

    folder = tmp_path_factory.mktemp("fetched")
    with mirror_server() as server:
        flags = (f"--data_dir={folder}", f"--mirror={server.url}", "--nopinned")
        flags += (f"--rule_labels={rule_labels(tmp_path_factory.mktemp('labels'))}",)
        return folder, run("experiments.prepare_data", *flags)[0]
