"""The protocol against a real server. A weak model will do, since no answer need be right."""

import contextlib
import os
import socket
import subprocess
import time
import urllib.request

import pytest

import leap_jax
from leap_jax.errors import EndpointError
from leap_jax.llm._reader import ChatReader
from leap_jax.llm.client import ChatClient
from leap_jax.llm.options import LlmOptions

pytestmark = pytest.mark.real_server
COUNTING = (("user", "Go on counting to 5000: " + ", ".join(map(str, range(1, 30)))),)


@contextlib.contextmanager
def llama_server(port, context, *arguments):
    binary, model = (os.environ.get(f"LEAP_TEST_LLM_{name}") for name in ("SERVER", "MODEL"))
    if not (binary and model):
        pytest.skip("set LEAP_TEST_LLM_SERVER to llama-server, and LEAP_TEST_LLM_MODEL to a GGUF")
    command = [binary, "-m", model, "--host", "127.0.0.1", "--port", str(port), "-c", str(context)]
    command += ["--threads", "1", "--parallel", "1", "--log-disable", *arguments]
    url = f"http://127.0.0.1:{port}/v1"
    with subprocess.Popen(command) as process:
        try:
            for _ in range(600):
                assert process.poll() is None, "the server ended"
                with contextlib.suppress(OSError), urllib.request.urlopen(f"{url}/health"):
                    break
                time.sleep(0.2)
            yield url
        finally:
            process.kill()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture(scope="module")
def llm():
    given = os.environ.get("LEAP_TEST_LLM_URL")
    with contextlib.nullcontext(given) if given else llama_server(free_port(), 4096) as url:
        yield {
            "llm_model": os.environ.get("LEAP_TEST_LLM_NAME", "local"),
            "llm_base_url": url,
            "llm_cache_dir": "",
            "llm_max_tokens": 48,
            "llm_concurrency": 1,
        }


def test_a_false_goal_is_not_proved(llm):
    reasoner = leap_jax.load(**llm, max_steps=2, selections=2, buffer_size=1, rollout_depth=1)
    proof = reasoner.prove("Rex is a dog. Dogs bark.", "The moon is made of cheese.")
    assert (proof.verdict, proof.steps) == ("unknown", ())
    assert proof.opinion or proof.unparsed
    assert reasoner.usage()["llm"]["completion_tokens"] > 0


def test_the_reader_answers_for_each_sentence(llm):
    reader = ChatReader(LlmOptions.from_keywords(llm))
    readings = reader.read(["Dogs bark.", "Rex sleeps if it rains."])
    assert [confidence > 0 for _, confidence in readings] == [bool(text) for text, _ in readings]
    assert len(readings) == 2
    assert reader.client.usage()["prompt_tokens"] > 500


def test_a_small_context_and_a_change_of_model(tmp_path):
    port = free_port()

    def client(url, **options):
        return ChatClient(LlmOptions(model="m", base_url=url, cache_dir=str(tmp_path), **options))

    def requests(url):
        (chat := client(url)).complete([(("user", "Say hello."),)])
        return chat.usage()["requests"]

    with llama_server(port, 256, "--ignore-eos", "--alias", "first") as url:
        assert (requests(url), requests(url)) == (1, 0)
        with pytest.raises(EndpointError, match=r"256 tokens.*larger context"):
            client(url).complete([(("user", "dog " * 300),)])
        (reply,) = (counting := client(url, max_tokens=32)).complete([COUNTING])
        assert reply.cut_off
        assert counting.usage()["requests"] == 2
    with llama_server(port, 256, "--alias", "second") as url:
        assert requests(url) == 1
