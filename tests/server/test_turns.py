"""Taking turns, on a clock that only the models advance; and leaving, over a real connection."""

import contextlib
import threading
import types
from concurrent.futures import Future

import jax
import pytest

import leap_jax
from leap_jax.cli.main import main
from leap_jax.errors import ModelError, TimeLimitError
from leap_jax.search.interfaces import Belief, Claim
from leap_jax.search.scheduler import Call
from leap_jax.server import _examples, _turns
from leap_jax.server._compiling import is_compiling
from leap_jax.server.limits import Limits
from leap_jax.server.worker import Worker
from tests.support.serving import PROBLEM, Waiting, request, send, until, waiting_reasoner
from tests.support.toys import TableModels, engine


class Bench(TableModels):
    """Verifying a claim takes a tenth of a second, and may set something off."""

    def __init__(self):
        super().__init__({})
        self.now, self.log, self.triggers = 0.0, [], {}
        self.engine = engine(self, cache_size=0)
        self.turns = _turns.Turns(waiting_reasoner()[1].time_limit, capacity=99, rows=4)

    def verify(self, claims):
        self.now += len(claims) / 10
        self.log.append([text for _, text in claims])
        for text in self.log[-1]:
            self.triggers.pop(text, lambda: None)()
        return [Belief(float(text.split()[1]), 0.0) for _, text in claims]

    def submit(self, name, *, calls=1, rows=1, seconds=1000, result=None):
        def search():
            answers = []
            for first in range(0, calls * rows, rows):
                claims = [Claim(("a",), f"{name} {first + n}") for n in range(rows)]
                answers += yield Call.VERIFY, claims
            return [belief[0] for belief in answers]

        result = result or Future()
        self.turns.submit(lambda: self.engine.run([search()])[0], result, seconds)
        return result

    def when(self, text, name, **keywords):
        """Submits another search while `text` is being verified."""
        result = Future()
        self.triggers[text] = lambda: self.submit(name, result=result, **keywords)
        return result

    def turn_of(self, text):
        return next(index for index, texts in enumerate(self.log) if text in texts)


@pytest.fixture
def bench(monkeypatch):
    bench = Bench()
    monkeypatch.setattr(_turns, "time", types.SimpleNamespace(monotonic=lambda: bench.now))
    yield bench
    bench.turns.close()


@pytest.mark.parametrize("shape", [{"calls": 100}, {"rows": 100}])
def test_a_short_search_overtakes_a_long_one(bench, shape):
    short = bench.when("long 20", "short", calls=2)
    assert bench.submit("long", **shape).result(60) == list(range(100))
    assert short.result(60) == [0, 1]
    assert bench.turn_of("short 1") == bench.turn_of("long 20") + 2


def test_a_stream_of_short_searches_does_not_stall_a_long_one(bench):
    bench.when("long 10", "short0")
    shorts = [bench.when(f"short{n} 0", f"short{n + 1}") for n in range(90)]
    bench.submit("long", calls=20).result(60)
    shorts[-1].result(60)
    assert bench.turn_of("long 19") < bench.turn_of("short90 0")


def test_waiting_for_a_turn_does_not_count_against_the_limit(bench):
    other = bench.when("first 0", "other", calls=50, seconds=3)
    assert len(bench.submit("first", calls=1, rows=20, seconds=1000).result(60)) == 20
    with pytest.raises(TimeLimitError, match="limit of 3 s"):
        other.result(60)
    turns = [texts for texts in bench.log if any(text.startswith("other") for text in texts)]
    assert 3 <= sum(map(len, turns)) / 10 <= 3.4


def test_a_fault_in_a_shared_batch_fails_only_its_own_search(bench):
    good, bad, verify = Future(), Future(), bench.verify

    def fussy(claims):
        beliefs = verify(claims)
        if "bad 0" in bench.log[-1]:
            raise ModelError("no")
        return beliefs

    bench.verify = fussy
    bench.engine = engine(bench, cache_size=0)
    bench.triggers["first 0"] = lambda: (
        bench.submit("good", result=good),
        bench.submit("bad", result=bad),
    )
    bench.submit("first")
    assert good.result(60) == [0]
    assert isinstance(bad.exception(60), ModelError)
    assert ["good 0", "bad 0"] in bench.log


def test_cancelling_ends_a_batch_midway_and_frees_its_thread(bench):
    before, result = set(threading.enumerate()), Future()
    bench.triggers["long 5"] = result.cancel
    bench.submit("long", rows=100, result=result)
    until(lambda: result.cancelled() and set(threading.enumerate()) <= before)
    assert bench.log[-1] == ["long 4", "long 5", "long 6", "long 7"]


def test_clients_that_leave_take_their_running_and_queued_work_along(serve):
    models, reasoner = waiting_reasoner()
    with serve(reasoner, queue=1) as (address, worker):
        running = send(address, body=PROBLEM | {"goal": "Ann runs."})
        assert models.entered.wait(60)
        queued = send(address, body=PROBLEM | {"goal": "Bob waits."})
        until(lambda: worker.unfinished == 2)
        assert request(address, "/api/status", None)[1] == {"requests": 2, "activity": "searching"}
        running.close()
        queued.close()
        until(lambda: worker.unfinished == 0)
        assert request(address, "/api/status", None)[1] == {"requests": 0, "activity": "idle"}
        models.calls.clear()
        models.released.set()
        assert request(address)[0] == 200
    assert set().union(*models.calls) == {"John is evil"}


def test_after_warming_an_example_asks_nothing_new_of_the_models(serve):
    models, reasoner = waiting_reasoner(released=True)
    stages = []
    with serve(reasoner) as (address, worker):
        _examples.warm(worker, stages.append)
        assert models.calls
        models.calls.clear()
        for _, command, text, theory in _examples.EXAMPLES:
            fields = {"ask": {"question": text}, "review": {"claims": text.splitlines()}}
            body = {"theory": theory} | fields.get(command, {"goal": text} if text else {})
            assert request(address, f"/api/{command}", body)[0] == 200
    assert (models.calls, len(stages)) == ([], len(_examples.EXAMPLES))


def test_the_command_warms_before_it_gives_its_address(monkeypatch, capsys):
    models, reasoner = waiting_reasoner(released=True)
    monkeypatch.setattr("leap_jax.cli.serve.loaded", lambda *_: contextlib.nullcontext(reasoner))
    monkeypatch.setattr("leap_jax.cli.serve.report", lambda kind, _: print(kind))
    monkeypatch.setattr("leap_jax.server._running.Server.run", lambda *_: None)
    assert main(["serve", "--port=0"]) == 0
    kinds = [line.partition(":")[0] for line in capsys.readouterr().out.splitlines()]
    assert kinds == ["loading", *["compiling"] * len(_examples.EXAMPLES), "serving"]
    assert any("Ada is eligible for the grant" in goals for goals in models.calls)


def test_a_model_that_fails_while_warming_is_a_warning():
    models = Waiting()
    models.verify = lambda claims: []
    reasoner = leap_jax.load(selector=models, deducer=models, verifier=models)
    with pytest.warns(UserWarning, match="warming stopped at the example 'Eligibility'"):
        _examples.warm(Worker(reasoner, Limits()), lambda _: None)


def test_compiling_is_noticed():
    seen = []
    jax.jit(lambda x: seen.append(is_compiling()) or x)(1.0)
    assert (seen, is_compiling()) == ([True], False)
