"""What real providers do that the protocol's description leaves out."""

import json

import pytest

import leap_jax
from leap_jax.errors import EndpointError
from leap_jax.llm import _endpoint
from leap_jax.llm.client import ChatClient
from leap_jax.llm.options import LlmOptions
from tests.support.chat_server import completion, refusal

CHAT = (("system", "Be brief."), ("user", "Why?"))


@pytest.fixture
def ask(server, tmp_path, monkeypatch):
    monkeypatch.setattr(_endpoint, "_FIRST_WAIT", 0.001)
    server.answer = completion("Because.")
    options = LlmOptions(model="m", base_url=server.url, cache_dir=str(tmp_path), retries=1)
    return lambda: ChatClient(options).complete([CHAT])[0].text


@pytest.mark.parametrize(
    "thought",
    [None, "", "<think>Rex is a cat.", "Okay, so maybe Rex is a cat. Or", "Rex is a cat. " * 200],
    ids=["null", "empty", "open tag", "musing without a tag", "long without a tag"],
)
def test_a_reply_that_is_all_thought_gets_more_room_once(server, ask, thought):
    server.script = [completion(thought, "length")] * 3
    with pytest.raises(EndpointError, match=r"4096 tokens .* raise llm_max_tokens"):
        ask()
    assert ask() == "Because."
    assert [request["max_tokens"] for request in server.requests] == [512, 4096, 512, 4096]


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        (completion("half", "error"), "finish_reason 'error'"),
        (
            (200, {"error": {"message": "upstream is down", "code": 502}}, {}),
            "502 upstream is down",
        ),
        ((200, {"error": "overloaded"}, {}), "overloaded"),
    ],
)
def test_a_failure_with_status_200_keeps_its_message_and_is_not_cached(
    server, ask, tmp_path, failure, message
):
    server.script = [failure] * 2
    with pytest.raises(EndpointError, match=message):
        ask()
    assert not list(tmp_path.rglob("*.json"))
    assert ask() == "Because."


def test_an_entry_that_may_be_a_stored_failure_is_ignored(server, ask, tmp_path):
    ask()
    (entry,) = tmp_path.rglob("*.json")
    entry.write_text(json.dumps(["half", False]))
    assert (ask(), ask(), len(server.requests)) == ("Because.", "Because.", 2)


def test_content_in_blocks_without_its_thought(server, ask):
    thought = {"type": "thinking", "thinking": [{"type": "text", "text": "Hmm."}]}
    server.answer = completion(
        [thought, {"type": "text", "text": "Be"}, {"type": "text", "text": "cause."}]
    )
    assert ask() == "Because."


@pytest.mark.parametrize(
    "fault",
    [refusal(400, "System role not supported"), refusal(500, "Conversation roles must alternate")],
)
def test_a_server_without_the_system_role(server, ask, fault):
    server.script = [fault]
    assert ask() == "Because."
    assert server.requests[-1]["messages"] == [{"role": "user", "content": "Be brief.\n\nWhy?"}]


def test_the_starters_tuning_does_not_reach_an_llm(server, starter):
    options = leap_jax.load(llm_model="m", llm_base_url=server.url).options
    assert starter.options.rollout_floor > 0
    assert (options.rollout_floor, options.proved_threshold, options.restate) == (0, 0.5, False)
