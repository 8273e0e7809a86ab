"""Serving a chat model, whose requests may fail or never come back."""

import json
import signal

import pytest

import leap_jax
from leap_jax.server._schema import Answer
from tests.support import finish, start
from tests.support.chat_server import HANG, chat_server, completion, refusal
from tests.support.serving import request, send, waiting_reasoner

# A search's own requests go through the engine; the one for an opinion comes after it.
STAGES = pytest.mark.parametrize("stage", ["search", "opinion"])


@pytest.fixture
def chat():
    with chat_server() as server:
        yield server


@pytest.fixture
def reasoner(chat):
    verifier, _ = waiting_reasoner(released=True)
    return leap_jax.load(
        verifier=verifier, llm_model="mock", llm_base_url=chat.url, llm_cache_dir=""
    )


def false_opinion(hang_at=None):
    def answer(sent):
        stage = "search" if "Propose" in sent["messages"][0]["content"] else "opinion"
        if stage == hang_at:
            return HANG
        return completion("None" if stage == "search" else "Answer: False")

    return answer


def test_a_failing_endpoint(serve, chat, reasoner):
    chat.answer = refusal(401)
    with serve(reasoner) as (address, _):
        status, answer = request(address)
    assert status == 502
    assert "refused the key" in answer["error"]


def test_an_opinion_stands_beside_the_verdict(serve, chat, reasoner):
    chat.answer = false_opinion()
    with serve(reasoner) as (address, _):
        (proof,) = Answer(**request(address)[1]).results[0].proofs
    assert (proof.verdict, proof.opinion, proof.model_extra) == ("unknown", "refuted", {})
    assert proof.remark == "The LLM's opinion, unchecked: false."


@STAGES
def test_a_client_that_leaves_ends_its_chat_request(serve, chat, reasoner, stage):
    chat.answer = false_opinion(hang_at=stage)
    with serve(reasoner, seconds=600) as (address, _):
        connection = send(address)
        assert chat.hanging.wait(60)
        connection.close()
        assert chat.hung_up.wait(60)
        chat.answer = false_opinion()
        assert request(address)[0] == 200


@STAGES
def test_the_time_limit_ends_a_chat_request(serve, chat, reasoner, stage):
    chat.answer = false_opinion(hang_at=stage)
    with serve(reasoner, seconds=0.5) as (address, _):
        assert request(address) == (504, {"error": "the search ran past its limit of 0.5 s"})
    assert not chat.hanging.is_set() or chat.hung_up.wait(60)  # a busy machine may not get there


def test_the_command_binds_to_loopback_and_an_interrupt_ends_its_search(chat):
    chat.answer = HANG
    flags = ("--llm_model=mock", f"--llm_base_url={chat.url}", "--llm_cache_dir=")
    process = start("leap_jax", "serve", "--port=0", *flags, "--max_seconds=600")
    try:
        address = process.stderr.readline().strip().removeprefix("serving: http://")
        assert address.startswith("127.0.0.1:")
        connection = send(address)
        assert chat.hanging.wait(300)
        assert request(address, "/api/status", None)[1]["activity"] == "chatting"
        process.send_signal(signal.SIGINT)
        response = connection.getresponse()
        assert (response.status, json.load(response)) == (503, {"error": "the server is stopping"})
        assert "stopping: 1 unfinished request cancelled" in finish(process, 130)[1]
    finally:
        process.kill()
