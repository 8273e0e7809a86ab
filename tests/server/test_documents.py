"""From a file to an answer: uploads, readings, why not and the interview, on exact models."""

import io
import subprocess
import sys

import pytest

from leap_jax.server import _uploads
from leap_jax.server._extraction import extract
from leap_jax.server._schema import Answer, Turn
from tests.support.exact_models import exact_reasoner
from tests.support.serving import request, send, until, waiting_reasoner

RULE = "if [you live in Leeds] and [you are under 30] then [you can join] and [you can vote]"
FILE = [{"text": RULE, "citation": "club.pdf, page 2"}]
QUESTION = {"theory": "", "statements": FILE, "goal": "Can I join?"}
BYTES = {"Content-Type": "application/octet-stream"}


@pytest.fixture(scope="module")
def address(serve):
    with serve(exact_reasoner(), body_bytes=2000) as (address, _):
        yield address


def proof_of(answer):
    return answer["results"][0]["proofs"][0]


def outline(tree):
    """Each branch's kind, note and lines, from the top."""
    below = [row for premise in tree["premises"] for row in outline(premise)]
    return [(tree["kind"], tree["note"], tree["lines"]), *below]


def test_a_word_file_is_cited_by_paragraph_and_its_warnings_come_along(address):
    document = pytest.importorskip("docx").Document()
    document.add_heading("Club", 1)
    document.add_paragraph("Dogs are welcome.")
    document.sections[0].footer.paragraphs[0].text = "Cats are welcome."
    document.save(stream := io.BytesIO())
    assert stream.tell() > 2000  # a file may be larger than a question
    status, upload = request(address, "/api/upload?name=club.docx", stream.getvalue(), **BYTES)
    cited = {"text": "Dogs are welcome.", "citation": "club.docx, paragraph 2"}
    assert (status, upload["statements"]) == (200, [cited])
    (warning,) = upload["warnings"]
    assert warning.startswith("club.docx: left out")


def test_a_name_is_never_opened(tmp_path):
    (path := tmp_path / "rules.txt").write_text("Cats purr.")
    assert extract(b"", str(path), None) == {"error": f"{path}: the theory has no statements"}


def test_an_encoding_can_be_given():
    found = extract("Кот спит.".encode("cp1251"), "a.txt", "cp1251")
    assert found["statements"] == [{"text": "Кот спит.", "citation": "a.txt, line 1"}]


@pytest.mark.parametrize(
    ("query", "data", "headers", "status", "message"),
    [
        ("", b"A.", BYTES, 422, "the query's 'name' is missing"),
        ("name=a&encoding=a%00", b"A.", BYTES, 422, "'encoding' has a value that cannot be used"),
        ("name=", b"A.", BYTES, 422, "the query's 'name' is empty"),
        ("name=a", b"A.", {"Content-Type": "multipart/form-data"}, 422, "not in a form"),
        ("name=a", b"A" * 128_001, BYTES, 413, "the file is over the limit of 128,000 bytes"),
        ("name=a", b"Dogs bark.\n" * 99, BYTES, 413, "a question may hold 2,000"),
        ("name=a.rtf", b"{\\rtf1", BYTES, 400, "a.rtf: this format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refused_upload(address, query, data, headers, status, message):
    code, answer = request(address, f"/api/upload?{query}", data, **headers)
    assert code == status
    assert message in answer["error"]


@pytest.fixture
def endless_readers(monkeypatch):
    """The processes that are started to read files, none of which ends by itself."""
    started, start = [], subprocess.Popen

    def recording(*arguments, **keywords):
        started.append(start(*arguments, **keywords))
        return started[-1]

    monkeypatch.setattr(_uploads, "_PROGRAM", (sys.executable, "-c", "import time; time.sleep(99)"))
    monkeypatch.setattr(subprocess, "Popen", recording)
    return started


def test_reading_a_file_holds_up_no_search_and_ends_when_its_client_leaves(
    address, endless_readers
):
    connection = send(address, "/api/upload?name=a.txt", b"A.", **BYTES)
    until(lambda: endless_readers)
    assert request(address, body=QUESTION)[0] == 200
    connection.close()
    until(lambda: endless_readers[0].returncode is not None)


def test_reading_a_file_ends_at_the_time_limit(serve, endless_readers):
    with serve(exact_reasoner(), seconds=0.05) as (address, _):
        answer = request(address, "/api/upload?name=a.txt", b"A.", **BYTES)
    assert answer == (504, {"error": "a.txt: reading it ran past the limit of 0.05 s"})
    until(lambda: endless_readers[0].returncode is not None)


def test_a_proof_cites_the_file_and_has_a_short_view(address):
    proof = proof_of(request(address, body=QUESTION | {"theory": "I live in Leeds.\nI am 25."})[1])
    assert proof["added"] == []
    assert outline(proof["short_tree"]) == [
        ("deduction", "deduction 1.00", [1, 2]),
        ("reading", "reading 1.00", []),
        ("given", "club.pdf, page 2", []),
        ("given", "line 1", [1]),
        ("match", "match 0.95", [2]),
        ("given", "line 2", [2]),
    ]
    assert len(outline(proof["tree"])) == 7


def test_why_not(address):
    proof = proof_of(
        Answer(**request(address, body=QUESTION | {"theory": "I am 34."})[1]).model_dump()
    )
    assert [(each["state"], each["because"]) for each in proof["nearest_rule"]["conditions"]] == [
        ("open", None),
        ("failed", "I am 34."),
    ]
    assert outline(proof["tree"])[-2:] == [("failed", "failed", [1]), ("given", "line 1", [1])]


def test_a_limit_that_stopped_the_search_is_named(serve):
    with serve(exact_reasoner(max_subgoals=1)) as (address, _):
        (proof,) = Answer(**request(address, body=QUESTION)[1]).results[0].proofs
    assert (proof.limit, proof.model_extra) == ("max_subgoals", {})
    assert "max_subgoals" in proof.remark


def test_a_gap_of_two_facts(address):
    answer = request(address, "/api/missing", QUESTION)[1]
    assert answer["summary"] == "1 set of facts found that would prove the goal."
    assert len(answer["results"][0]["statements"]) == 2
    assert proof_of(answer)["added"] == answer["results"][0]["statements"]


def test_readings_keep_their_places_and_an_unread_one_is_null(address):
    theory = f"You can row if all of these apply:\n- you swim\n- you pay\n\nCats {'purr ' * 200}."
    answer = request(address, "/api/read", {"theory": theory, "statements": FILE})[1]
    assert answer["summary"] == "2 of 3 statements read."
    assert [(row["citation"], row["lines"], row["reading"]) for row in answer["readings"]] == [
        ("club.pdf, page 2", [], RULE),
        ("lines 1-3", [1, 2, 3], "="),
        ("line 5", [5], None),
    ]


def test_models_without_a_reader_say_so(serve):
    with serve(waiting_reasoner(released=True)[1]) as (address, _):
        status, answer = request(address, "/api/read", {"theory": "Dogs bark."})
    assert status == 400
    assert "no reader" in answer["error"]


@pytest.mark.parametrize(
    ("fields", "status", "message"),
    [
        ({"statements": []}, 400, "the theory is empty"),
        (
            {"statements": [{"text": "if [you", "citation": "p. 2"}]},
            400,
            "p. 2: the statement is a malformed",
        ),
        (
            {"statements": [{"text": "Myths:", "citation": "p. 2"}]},
            400,
            "p. 2: the statement leads into",
        ),
        ({"theory": "Cats purr.\n\nif [you"}, 400, "line 3: the statement is a malformed"),
        ({"statements": ["A."]}, 422, "item 1 of 'statements' must be an object"),
        ({"answers": [{"fact": "A."}]}, 422, "'reply' of item 1 of 'answers' is missing"),
        ({"answers": [{"fact": "", "reply": "yes"}]}, 400, "an answer must name"),
    ],
)
def test_a_refused_question(address, fields, status, message):
    code, answer = request(address, "/api/interview", QUESTION | fields)
    assert code == status
    assert answer["error"].startswith(message)


def interview(address, *replies):
    answers = []
    for reply in (*replies, None):
        turn = Turn(**request(address, "/api/interview", QUESTION | {"answers": answers})[1])
        answers += [{"fact": turn.question.fact, "reply": reply}] if reply else []
    return turn


def test_an_interview_ends_with_a_proof_that_cites_the_answers(address):
    question = interview(address).question
    assert (question.text, question.citation) == ("Do you live in Leeds?", "club.pdf, page 2")
    end = interview(address, "yes", "25")
    (proof,) = end.results[0].proofs
    assert (end.question, end.note, proof.verdict) == (None, "Taken as: I am 25.", "proved")
    assert proof.citations["I am 25."] == "your answer"
    assert proof.added == end.facts == ["I live in Leeds.", "I am 25."]


def test_an_interview_ends_with_what_stands_in_the_way(address):
    (obstacle,) = interview(address, "no").obstacles
    assert (obstacle.kind, obstacle.premises[0].note) == ("failed", "your answer")
