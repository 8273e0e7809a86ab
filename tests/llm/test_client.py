import threading

import pytest

from leap_jax.errors import BudgetExhaustedError, EndpointError, InputError
from leap_jax.llm import _endpoint
from leap_jax.llm.client import ChatClient
from leap_jax.llm.options import LlmOptions
from tests.support.chat_server import completion, refusal


@pytest.fixture
def connect(server, tmp_path, monkeypatch):
    monkeypatch.setattr(_endpoint, "_FIRST_WAIT", 0.001)
    server.answer = lambda request: completion(request["messages"][0]["content"].upper())
    place = {"model": "m", "base_url": server.url, "cache_dir": str(tmp_path)}
    return lambda **options: ChatClient(LlmOptions(**place | options))


def ask(client, questions="a"):
    return "".join(reply.text for reply in client.complete([(("user", q),) for q in questions]))


def test_a_request_needs_neither_n_nor_log_probabilities(server, connect):
    assert ask(connect()) == "A"
    assert server.requests[0].keys() == {"model", "messages", "max_tokens", "temperature"}


def test_identical_requests_go_out_once_and_a_rerun_is_free(server, connect):
    first, second = connect(), connect()
    assert ask(first, "abab") + ask(first, "b") == "ABABB"
    assert ask(second, "ba") == "BA"
    assert len(server.requests) == first.usage()["requests"] == second.usage()["cached"] == 2
    assert (first.usage()["prompt_tokens"], second.usage()["prompt_tokens"]) == (20, 0)
    ask(connect(model="other"))
    assert len(server.requests) == 3


def test_requests_go_out_together_under_the_limit(server, connect):
    together, places = threading.Barrier(3, timeout=60), threading.Semaphore(3)

    def answer(_):
        if not places.acquire(blocking=False):
            return refusal(403, "over the limit")
        together.wait()
        places.release()
        return completion("x")

    server.answer = answer
    assert ask(connect(concurrency=3, retries=0), "abcdefghi") == "x" * 9


def test_refused_parameters_are_replaced_for_good(server, connect):
    server.script = [
        refusal(400, "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead."),
        refusal(400, "Unsupported value: 'temperature' does not support 0 with this model."),
    ]
    client = connect()
    assert ask(client) + ask(client, "b") == "AB"
    assert len(server.requests) == 4
    assert server.requests[-1].keys() == {"model", "messages", "max_completion_tokens"}


def test_null_content_and_a_cut_off_reply(server, connect):
    server.script = [completion(None), *[completion("half a", "length")] * 2]
    replies = connect(concurrency=1).complete([(("user", "a"),), (("user", "b"),)])
    assert replies == [("", False), ("half a", True)]


@pytest.mark.parametrize(
    "fault", [refusal(429, Retry_After="0"), refusal(500), refusal(503), None, (200, {}, {})]
)
def test_passing_faults_are_retried(server, connect, fault):
    server.script = [fault, fault]
    assert ask(connect()) == "A"
    server.answer = fault
    with pytest.raises(EndpointError, match="gave up at try 2"):
        ask(connect(retries=1), "b")


def test_retry_after_sets_the_wait(server, connect, monkeypatch):
    client, waits = connect(), []

    async def pause(_, seconds):
        waits.append(seconds)

    monkeypatch.setattr(_endpoint.Batch, "pause", pause)
    server.script = [refusal(429, Retry_After="7")]
    assert (ask(client), waits) == ("A", [7])


def test_a_time_out(server, connect):
    over = threading.Event()
    server.answer = lambda _: over.wait(60) and None
    with pytest.raises(EndpointError, match=r"timed out \(gave up at try 2"):
        ask(connect(timeout=0.05, retries=1))
    over.set()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (refusal(429, "pay\nup", "insufficient_quota"), "429: insufficient_quota pay up"),
        (refusal(401), "check OPENAI_API_KEY"),
        (refusal(400, "the context is too long"), "400: the context is too long"),
    ],
)
def test_lasting_faults_end_at_once_in_one_line(server, connect, fault, message):
    server.answer = fault
    with pytest.raises(EndpointError, match=message) as caught:
        ask(connect(concurrency=1), "abc")
    assert len(server.requests) == 1
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("budget", [{"request_budget": 2}, {"token_budget": 20}])
def test_a_budget_stops_the_run_and_keeps_what_it_bought(server, connect, budget):
    with pytest.raises(BudgetExhaustedError):
        ask(connect(concurrency=1, **budget), "abc")
    assert len(server.requests) == 2
    assert ask(connect(**budget), "abc") == "ABC"
    assert len(server.requests) == 3


def test_the_key_is_sent_and_shown_nowhere(server, connect, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("OPENAI_API_KEY", key := "sk-made-up-for-this-test")
    caplog.set_level("DEBUG")
    server.script = [completion(f"your key is {key}"), refusal(401, key), refusal(403, key)]
    shown = [ask(connect())]
    for _ in range(2):
        with pytest.raises(EndpointError) as caught:
            ask(connect(), "b")
        shown.append(str(caught.value))
    shown += [caplog.text, *(path.read_text() for path in tmp_path.rglob("*.json"))]
    assert server.keys == {f"Bearer {key}"}
    assert key not in "".join(shown)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"llm_base_url": "http://127.0.0.1:1/v1"}, "needs llm_model"),
        ({"llm_model": "m", "llm_base_url": "localhost"}, "must be like"),
        ({"llm_model": "m", "llm_base_url": "http://u:p@127.0.0.1/v1"}, "no credentials"),
        ({"llm_model": "m", "llm_concurrency": 0}, "1 or more"),
    ],
)
def test_bad_options(keywords, message):
    with pytest.raises(InputError, match=message):
        LlmOptions.from_keywords(keywords)
