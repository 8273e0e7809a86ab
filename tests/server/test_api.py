import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import BaseModel

from leap_jax.server._schema import Answer
from tests.support import KINGS
from tests.support.serving import PROBLEM, exchange, request, until, waiting_reasoner


@pytest.fixture(scope="module")
def served(serve, starter):
    with serve(starter, body_bytes=4000) as pair:
        yield pair


def test_a_proof_with_its_lines(served):
    status, answer = request(served[0])
    (proof,) = answer["results"][0]["proofs"]
    assert (status, proof["verdict"], proof["tree"]["lines"]) == (200, "proved", [1, 2, 3])


def test_the_description_lists_every_question(served):
    paths = request(served[0], "/openapi.json", None)[1]["paths"]
    names = "prove derive ask conflicts missing review read interview upload status"
    assert set(paths) == {f"/api/{name}" for name in names.split()}


@pytest.mark.parametrize(
    ("body", "headers", "status", "message"),
    [
        (PROBLEM, {"Host": "rebound.example"}, 403, "Host"),
        (PROBLEM, {"Origin": "http://elsewhere.example"}, 403, "origins"),
        (PROBLEM, {"Origin": "null"}, 403, "origins"),
        (PROBLEM | {"theory": "x" * 4000}, {}, 413, "4,000 bytes"),
        (iter([b"x" * 3000] * 2), {}, 413, "4,000 bytes"),
        (PROBLEM | {"checkpoint": "elsewhere"}, {}, 422, "checkpoint"),
        ("{", {}, 422, "JSON"),
        (PROBLEM | {"goal": ""}, {}, 400, "the goal is empty"),
        (PROBLEM | {"goal": "cat " * 200}, {}, 400, "the goal has 200 tokens"),
    ],
)
def test_refusals(served, body, headers, status, message):
    code, answer = request(served[0], body=body, **headers)
    assert code == status
    assert re.search(message, answer["error"])


@pytest.mark.parametrize(
    ("route", "body", "message"),
    [
        ("review", {"theory": KINGS, "claims": []}, "'claims' is empty; give at least one"),
        ("review", {"theory": KINGS, "claims": "A."}, "'claims' must be a list"),
        ("review", {"theory": KINGS, "claims": ["A.", 2]}, "item 2 of 'claims' must be text"),
        ("derive", {"theory": 1}, "'theory' must be text, or a list of its lines"),
        ("derive", {"theory": ["A.", None]}, "item 2 of 'theory' must be text"),
        ("derive", {"theory": "A.", "goal": "B."}, "'goal' is not a field of this request"),
        ("ask", {}, "'theory' is missing; 'question' is missing"),
        ("prove", PROBLEM | {"explain": "perhaps"}, "'explain' must be true or false"),
        ("prove", "[1]", 'the body must be a JSON object, such as {"theory": "Dogs bark."}'),
        ("prove", '{"a": }', "the body is not valid JSON: expecting value at character 7"),
    ],
)
def test_a_wrong_body_is_explained(served, route, body, message):
    assert request(served[0], f"/api/{route}", body) == (422, {"error": message})


def test_the_content_type_is_asked_for(served):
    form = {"Content-Type": "application/x-www-form-urlencoded"}  # what curl -d sends
    status, answer = request(served[0], **form)
    assert status == 422
    assert answer["error"].startswith("send JSON with the header 'Content-Type: application/json'")
    response, body = exchange(served[0], "POST", "/api/prove", json.dumps(PROBLEM))
    assert response.status == 200 or b"Content-Type" in body  # older FastAPI assumes JSON


@pytest.mark.parametrize("path", ["/", "/app.js", "/app.css", "/examples.js", "/openapi.json"])
def test_head_is_get_without_the_body(served, path):
    response, _ = exchange(served[0], "HEAD", path)
    size = len(exchange(served[0], "GET", path)[1])
    assert (response.status, int(response.getheader("Content-Length"))) == (200, size)


@pytest.mark.parametrize(
    ("method", "path", "allowed"), [("GET", "/api/prove", {"POST"}), ("POST", "/", {"GET", "HEAD"})]
)
def test_a_wrong_method_is_told_the_right_ones(served, method, path, allowed):
    response, body = exchange(served[0], method, path)
    assert (response.status, set(response.getheader("Allow").split(", "))) == (405, allowed)
    assert json.loads(body)["error"].endswith(f"not {method}")


def undeclared(value):
    if isinstance(value, BaseModel):
        return [*value.model_extra, *undeclared([item for _, item in value])]
    return [name for item in value for name in undeclared(item)] if isinstance(value, list) else []


@pytest.mark.parametrize(
    ("route", "fields"),
    [
        ("prove", {"goal": "John is evil.", "explain": True}),
        ("prove", {"goal": "John is rich."}),
        ("prove", {"theory": [*KINGS, "John is not evil."], "goal": "John is evil."}),
        ("derive", {}),
        ("ask", {"question": "Who is evil?"}),
        ("conflicts", {"theory": [*KINGS, "John is not evil."]}),
        ("missing", {"theory": KINGS[::2], "goal": "John is evil."}),
        ("review", {"claims": ["John is evil.", "John is rich."]}),
    ],
)
def test_the_description_declares_every_field_of_an_answer(served, route, fields):
    answer = request(served[0], f"/api/{route}", {"theory": KINGS} | fields)[1]
    assert answer["results"]
    assert undeclared(Answer(**answer)) == []


def test_typing_leaves_a_proof_as_the_library_writes_it(served, starter):
    (sent,) = request(served[0])[1]["results"][0]["proofs"]
    record = json.loads(json.dumps(starter.prove(KINGS, PROBLEM["goal"]).to_dict()))
    drawn = ("citations", "caption", "remark", "tree", "short_tree", "added")
    assert sent == record | {key: sent[key] for key in drawn}


def test_the_description_types_what_a_client_reads(served):
    description = request(served[0], "/openapi.json", None)[1]
    schemas, prove = description["components"]["schemas"], description["paths"]["/api/prove"]
    assert schemas["Verdict"]["enum"] == ["proved", "refuted", "unknown"]
    for owner, field, item in (
        ("Answer", "results", "Result"),
        ("Result", "proofs", "DrawnProof"),
        ("DrawnProof", "steps", "Step"),
        ("DrawnProof", "trace", "Decision"),
        ("NearestRule", "conditions", "Condition"),
        ("Readings", "readings", "Reading"),
        ("Upload", "statements", "Cited"),
        ("Interview", "answers", "Answered"),
        ("Turn", "obstacles", "Branch"),
        ("Decision", "candidates", "Candidate"),
    ):
        assert schemas[owner]["properties"][field]["items"]["$ref"].endswith(f"/{item}")
    assert prove["post"]["operationId"] == "prove"
    assert "502" in prove["post"]["responses"]


def test_sixteen_clients_get_the_single_answers_in_batches(served, starter):
    address, worker = served
    bodies = [
        {"theory": [f"Rex{n} is a dog.", "Dogs bark."], "goal": f"Rex{n % 8} barks."}
        for n in range(48)
    ]
    with ThreadPoolExecutor(16) as pool:
        together = list(pool.map(lambda body: request(address, body=body), bodies))
    starter._engine.forget()
    assert together == [request(address, body=body) for body in bodies]
    assert {answer["results"][0]["proofs"][0]["verdict"] for _, answer in together} == {
        "proved",
        "unknown",
    }
    assert worker.largest_batch > 1


def test_a_full_queue(serve):
    models, reasoner = waiting_reasoner()
    with serve(reasoner, queue=1) as (address, worker), ThreadPoolExecutor(2) as pool:
        first = pool.submit(request, address)
        models.entered.wait(60)
        second = pool.submit(request, address)
        until(lambda: worker.unfinished == 2)
        assert request(address)[0] == 503
        models.released.set()
        assert (first.result()[0], second.result()[0]) == (200, 200)


def test_a_search_past_its_time(serve):
    _, reasoner = waiting_reasoner(released=True)
    with serve(reasoner, seconds=1e-9) as (address, _):
        assert request(address) == (504, {"error": "the search ran past its limit of 1e-09 s"})
