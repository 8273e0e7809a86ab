"""A stored reply is replayed only for the model that wrote it."""

import time

import pytest

from leap_jax.llm import client as client_module
from tests.support.chat_server import completion, listing, refusal

LLAMA = {"id": "a.gguf", "owned_by": "llamacpp", "created": 1, "meta": {"n_params": 135}}
VLLM = {"id": "m", "owned_by": "vllm", "created": 1, "root": "org/a", "permission": [{"id": "1"}]}
OLLAMA = {"id": "m:latest", "owned_by": "library", "created": 1}


@pytest.fixture
def ask(server):
    def ask(client, answer, question="Why?", **fields):
        server.answer = completion(answer, **fields)
        return client.complete([(("user", question),)])[0].text

    return ask


@pytest.mark.parametrize(
    ("model", "same", "other"),
    [
        (LLAMA, {"created": 2}, {"id": "b.gguf"}),
        (LLAMA, {"created": 2}, {"meta": {"n_params": 360}}),
        (VLLM, {"created": 2, "permission": [{"id": "2"}]}, {"root": "org/b"}),
        (OLLAMA, {}, {"created": 2}),
    ],
)
def test_another_model_under_the_same_name_is_asked_anew(server, client, ask, model, same, other):
    answers = []
    for number, change in enumerate([{}, same, other, {}]):
        server.models = listing(model | change)
        answers.append(ask(client(), str(number)))
    assert answers == ["0", "0", "2", "0"]


def test_neither_other_models_nor_the_clock_matter(server, client, ask):
    server.models = listing({"id": "m", "created": time.time() + 1})
    ask(client(), "old")
    server.models = listing({"id": "m", "created": time.time() + 2}, {"id": "new"})
    assert ask(client(), "new") == "old"


@pytest.mark.parametrize("models", [refusal(403), (200, "text", {}), (200, {"data": [1]}, {})])
def test_a_server_that_tells_nothing_is_still_cached(server, client, ask, models):
    server.models = models
    assert (ask(client(), "old"), ask(client(), "new")) == ("old", "old")


def test_a_change_is_noticed_by_a_client_in_use(server, client, ask, monkeypatch):
    monkeypatch.setattr(client_module, "_LISTING_LASTS_SECONDS", -1)
    server.models, lasting = listing(OLLAMA), client()
    ask(client(), "old")
    ask(lasting, "old", "How?")
    server.models = listing(OLLAMA | {"created": 2})
    assert ask(lasting, "new") == "new"


def test_a_reply_that_names_another_model_ends_the_replay(client, ask):
    ask(client(), "old", model="m-2024")
    later = client()
    ask(later, "new", "How?", model="m-2025")
    assert ask(later, "new", model="m-2025") == "new"


def test_a_server_that_is_down_is_replayed_with_a_note(server, client, ask, caplog):
    server.models = listing(LLAMA)
    ask(client(), "old")
    server.models = None
    assert ask(client(), "new") == "old"
    assert f"{server.url} is down; replaying" in caplog.text


def test_the_cache_can_be_ignored_and_is_then_renewed(client, ask):
    ask(client(), "old")
    assert (ask(client(ignore_cache=True), "new"), ask(client(), "newer")) == ("new", "new")
