import pytest

from leap_jax.llm import _endpoint
from leap_jax.llm.client import ChatClient
from leap_jax.llm.options import LlmOptions
from tests.support.chat_server import chat_server


@pytest.fixture
def server():
    with chat_server() as running:
        yield running


@pytest.fixture
def options(server, tmp_path, monkeypatch):
    monkeypatch.setattr(_endpoint, "_FIRST_WAIT", 0.001)
    place = {"model": "m", "base_url": server.url, "cache_dir": str(tmp_path)}
    return lambda **changes: LlmOptions(**place | changes)


@pytest.fixture
def client(options):
    return lambda **changes: ChatClient(options(**changes))
