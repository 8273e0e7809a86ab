"""Replies and prompts that do not fit, and endpoints that keep one waiting."""

import asyncio
import socket

import pytest

from leap_jax.errors import BudgetExhaustedError, EndpointError
from leap_jax.llm import _waiting
from leap_jax.llm.client import interruptible
from leap_jax.llm.prompts import Prompts
from tests.support.chat_server import HANG, completion, listing, refusal

CHAT = (("system", "Be brief."), ("user", "Why?"))
THOUGHT, USABLE = "<think>Rex is", "Rex barks.\nRex is"
TOO_LARGE = refusal(
    400,
    "'max_tokens' or 'max_completion_tokens' is too large: 4096. This model's maximum context "
    "length is 2048 tokens and your request has 300 input tokens",
)


def limits(server):
    return [request.get("max_tokens") for request in server.requests]


def test_a_full_context_is_named_with_its_numbers_and_not_asked_again(server, client):
    server.answer = completion(THOUGHT, "length", (900, 124))
    with pytest.raises(EndpointError, match=r"900 tokens of prompt and 124 of reply.*larger cont"):
        client().complete([CHAT])
    assert limits(server) == [512]


@pytest.mark.parametrize("told", [{}, {"max_model_len": 2048}, {"meta": {"n_ctx": 2048}}])
def test_the_second_try_keeps_within_the_context(server, client, told):
    server.models = listing({"id": "m", **told})
    server.script = [completion(THOUGHT, "length", (300, count)) for count in (512, 1748)]
    with pytest.raises(EndpointError, match=r"1748 of reply.*larger context") as caught:
        client().complete([CHAT])
    assert limits(server) == [512, 1748 if told else 4096]
    assert "llm_max_tokens" not in str(caught.value)


@pytest.mark.parametrize(
    ("second", "is_kept"),
    [
        (TOO_LARGE, True),
        (completion("Rex is a cat and " * 200, "length"), True),
        (refusal(400, "max_tokens is too large: this model does not support over 1024"), False),
    ],
    ids=["context", "rambling", "reply limit"],
)
def test_a_usable_reply_outlives_a_failed_second_try(server, client, second, is_kept):
    server.script, server.answer = [completion(USABLE, "length"), second], completion("New.")
    assert client().complete([CHAT]) == [(USABLE, True)]
    assert client().complete([CHAT])[0].text == (USABLE if is_kept else "New.")
    assert limits(server) == [512, 4096] + [512] * (not is_kept)


def test_a_second_try_that_times_out_is_not_repeated(server, client, monkeypatch):
    timeout, timeouts = asyncio.timeout, []

    def recorded(seconds):
        timeouts.append(timeout(seconds))
        return timeouts[-1]

    def expire(_):
        _waiting.event_loop().call_soon_threadsafe(timeouts[-1].reschedule, 0)
        return HANG

    monkeypatch.setattr(asyncio, "timeout", recorded)
    server.script = [completion(USABLE, "length"), expire]
    assert client().complete([CHAT]) == [(USABLE, True)]
    assert limits(server) == [512, 4096]
    server.answer = completion("New.")
    assert client().complete([CHAT]) == [("New.", False)]


def test_a_failed_second_try_after_thought_gives_both_causes(server, client):
    server.script = [completion(THOUGHT, "length"), TOO_LARGE]
    with pytest.raises(EndpointError, match=r"cut off at 512 .* 4096 failed.* 2048 .*larger cont"):
        client().complete([CHAT])


def test_the_budget_does_not_change_an_answer(server, client):
    server.answer = completion(USABLE, "length")
    with pytest.raises(BudgetExhaustedError):
        client(request_budget=1).complete([CHAT])


def test_a_reply_that_loops_gets_no_more_room(server, client):
    loop = "\n".join(f"{number}. Rex barks." for number in range(200))
    server.answer = completion(loop, "length")
    assert (client().complete([CHAT]), limits(server)) == ([(loop, True)], [512])


@pytest.mark.parametrize("fault", [TOO_LARGE, refusal(400, "temperature must be at most 2")])
def test_a_complaint_about_a_value_changes_no_parameter(server, client, fault):
    server.script = [fault]
    with pytest.raises(EndpointError, match="answered 400"):
        client().complete([CHAT])
    assert len(server.requests) == 1


def forgetful(context, **fields):
    """Drops the oldest messages after the instruction until the rest fits, as Ollama does."""

    def answer(request):
        sizes = [5 + 2 * len(message["content"].split()) for message in request["messages"]]
        while sum(sizes) > context and len(sizes) > 2:
            del sizes[1]
        return completion("None", tokens=(sum(sizes), 1), **fields)

    return answer


@pytest.mark.parametrize(
    ("lost", "fingerprint"), [(1, "fp_ollama"), (70, "fp_ollama"), (150, "fp_ollama"), (200, "any")]
)
def test_a_prompt_that_was_silently_shortened_is_an_error(server, client, lost, fingerprint):
    chat = Prompts().select("Rex barks", ["Rex is a dog", "Dogs bark"], 1)
    whole = sum(5 + 2 * len(text.split()) for _, text in chat)
    server.answer = forgetful(whole - lost, system_fingerprint=fingerprint)
    with pytest.raises(EndpointError, match=r"dropped part of a prompt.*OLLAMA_CONTEXT_LENGTH"):
        client().complete([chat])
    server.answer = forgetful(whole, system_fingerprint=fingerprint)
    server.requests.clear()
    fitting = client()
    assert fitting.complete([chat]) == [("None", False)]
    fitting.complete([Prompts().select("Rex barks", ["Dogs bark"], 1)])
    assert limits(server) == ([512, 1, 512] if fingerprint == "fp_ollama" else [512, 512])


def test_a_dead_endpoint_is_named_and_given_up_on_soon(client, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{closed.getsockname()[1]}/v1"
        monkeypatch.setenv("OPENAI_BASE_URL", f"http://ann:secret@{place}")
        with pytest.raises(EndpointError, match=f"^http://{place}: .*be reached.*at try 2"):
            client(base_url=None).complete([CHAT])


def test_each_retry_is_announced(server, client, caplog):
    server.script, server.answer = [refusal(503, "busy\x1b[2J")], completion("Because.")
    client().complete([CHAT])
    (message,) = caplog.messages
    assert message.startswith(f"llm: {server.url}: the endpoint answered 503: busy")
    assert "try 2 of 6" in message
    assert "\x1b" not in message


def test_a_wait_shows_progress_and_can_be_ended_without_loss(server, client, caplog, monkeypatch):
    monkeypatch.setattr(_waiting, "_FIRST_NOTE_SECONDS", 0)
    monkeypatch.setattr(_waiting, "_NOTE_SECONDS", 0)
    server.script, server.answer = [completion("A"), HANG], completion("Later")
    chats, waiting = [(("user", text),) for text in "abc"], client(concurrency=1)

    def check():
        if server.hanging.is_set() and f"{server.url}: 1 of 3 replies are in" in caplog.text:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), interruptible(check):
        waiting.complete(chats)
    assert server.hung_up.wait(60)
    assert len(server.requests) == 2
    assert [reply.text for reply in waiting.complete(chats)] == ["A", "Later", "Later"]


def test_a_caller_may_have_an_event_loop_of_its_own(server, client):
    async def cell():
        return client().complete([CHAT])

    server.answer = completion("Because.")
    assert asyncio.run(cell()) == [("Because.", False)]
