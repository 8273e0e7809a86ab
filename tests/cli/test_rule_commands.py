"""The commands on rules written in brackets, with models that have no weights."""

import io
import json
import signal
import subprocess
import sys
import threading

import jax
import pytest

import leap_jax
from leap_jax.cli import _waiting
from leap_jax.cli.main import main
from tests import support
from tests.support.chat_server import chat_server, completion
from tests.support.exact_models import ExactModels, exact_reasoner

RULE = (
    "if [you live in Leeds] and [you are under 30] and ([you study] or [you work]) then [you win]"
)
ABOUT = ("--theory=rules.txt", "--goal=Do I win?")
FACTS = "--fact=I live in Leeds. I am 25. I work."


@pytest.fixture
def rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "rules.txt").write_text(f"# Prizes\n\n{RULE}\n")
    return path


@pytest.fixture
def leap(rules, capsys, monkeypatch):
    monkeypatch.setattr(leap_jax, "load", lambda _, **options: exact_reasoner(**options))

    def run(*arguments, typed=b"", code=0):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(typed), "utf-8"))
        assert main(arguments) == code
        return capsys.readouterr()

    return run


def test_read_shows_each_statement_with_its_place_and_marks_the_unread(leap):
    arguments = ("read", "--theory=rules.txt", "--fact=I work.", "--fact=If it rains, I stay.")
    assert leap(*arguments).out.splitlines()[:9] == [
        f"line 3: {RULE}",
        f"  1.00  {RULE}",
        "fact 1: I work.",
        "  1.00  as it stands",
        "fact 2: If it rains, I stay.",
        "  UNREAD",
        "",
        "Statements read: 2 of 3.",
        "To correct a statement, write its reading in brackets in its place, such as:",
    ]
    record = json.loads(leap(*arguments, "--json").out)
    assert record["unread"] == ["If it rains, I stay."]
    assert [(each["citation"], each["reading"]) for each in record["results"]] == [
        ("line 3", RULE),
        ("fact 1", "="),
        ("fact 2", None),
    ]


@pytest.mark.parametrize("command", [["read"], ["interview", ABOUT[1]], ["missing", ABOUT[1]]])
def test_a_malformed_reading_names_its_file_and_line(leap, rules, command):
    rules.write_text("I work.\n\nif [you work] and [you study] or [you rest] then [you win]\n")
    assert leap(*command, ABOUT[0], code=2).err == (
        "error: rules.txt:3: the statement is a malformed reading: "
        "'and' mixed with 'or' needs parentheses\n"
    )


def test_an_llm_as_the_reader(rules, capsys, tmp_path):
    reading = "if [X is a dog] then [X barks]"
    with chat_server() as server:
        row = {"n": 1, "sentence": "Dogs bark.", "reading": reading}
        server.answer = lambda _: completion(json.dumps(row))
        llm = ("--llm_model=m", f"--llm_base_url={server.url}", f"--llm_cache_dir={tmp_path}")
        assert main(["read", "--fact=Dogs bark.", "--reader=llm", *llm]) == 0
    assert f"1.00  {reading}" in capsys.readouterr().out
    assert len(server.requests) == 1


def test_the_llm_reader_needs_a_model(leap):
    errors = leap("read", ABOUT[0], "--reader=llm", code=2).err
    assert errors == "error: --reader=llm needs --llm_model\n"


def test_short_joins_deductions_in_every_form_of_output(leap, tmp_path):
    assert leap("prove", *ABOUT, FACTS).out.count("[deduction ") == 3
    assert leap("prove", *ABOUT, FACTS, "--short", "--html=p.html").out.count("[deduction ") == 1
    assert (tmp_path / "p.html").read_text().count("<small>deduction ") == 1
    assert leap("missing", *ABOUT, "--short").out.count("[deduction ") == 2
    row = {"theory": [RULE, "I live in Leeds.", "I am 25.", "I work."], "goal": "Do I win?"}
    support.write_rows(tmp_path / "in.jsonl", [row])
    for command in (("prove", *ABOUT, FACTS, "--json"), ("batch", "--input=in.jsonl")):
        steps = json.loads(leap(*command, "--short").out)["steps"]
        assert sorted(step["kind"] for step in steps) == ["deduction", "match", "reading"]


def test_json_cites_the_nearest_rule(leap):
    record = json.loads(leap("prove", *ABOUT, "--fact=I am 34.", "--json").out)
    assert record["citations"] == {RULE: "line 3", "I am 34.": "fact 1"}


def test_missing_lists_alternatives_of_several_facts(leap):
    arguments = ("missing", *ABOUT, "--fact=I live in Leeds.")
    assert leap(*arguments).out.splitlines()[:4] == [
        "2 sets of facts found that would prove the goal.",
        "",
        "1. I am under 30. I study.",
        "2. I am under 30. I work.",
    ]
    first = json.loads(leap(*arguments, "--json").out)["results"][0]
    assert first["statement"] == " ".join(first["statements"]) == "I am under 30. I study."


def test_missing_says_why_no_fact_would_help(leap):
    assert "You are under 30.  [failed]" in leap("missing", *ABOUT, "--fact=I am 34.").out


def test_an_interview_ends_with_a_proof_that_cites_the_answers(leap):
    output = leap("interview", *ABOUT, typed=b"yes\r\n\n\xff\n25\n?\ny").out
    assert output.splitlines()[2:17] == [
        "Do you live in Leeds?  [line 3]",
        "> yes",
        "Are you under 30?  [line 3]",
        "> ",
        "> \ufffd",
        "That reply was not understood. Please answer yes, no or don't know.",
        "Are you under 30?  [line 3]",
        "> 25",
        "Taken as: I am 25.",
        "Do you study?  [line 3]",
        "> ?",
        "Do you work?  [line 3]",
        "> y",
        "",
        "The goal is proved.",
    ]
    assert "I am 25.  [your answer]" in output


def test_an_interview_says_why_no_rule_applies(leap):
    assert leap("interview", *ABOUT, typed=b"yes\n34\n").out.splitlines()[8:11] == [
        "No rule applies: each has a condition that fails.",
        "You are under 30.  [failed]",
        "└─ I am 34.  [your answer]",
    ]


@pytest.mark.parametrize("typed", [b"yes\n", b"yes\nquit\nyes\n"])
def test_an_interview_that_is_left_shows_how_the_goal_stands(leap, typed):
    output, talk = leap("interview", *ABOUT, "--json", typed=typed)
    record = json.loads(output)
    assert (record["complete"], record["facts"]) == (False, ["I live in Leeds."])
    assert record["proof"]["nearest_rule"]["conditions"][0]["state"] == "met"
    assert "Are you under 30?" in talk


def test_an_interview_keeps_standard_input_for_answers(leap):
    for theory in ((), ("--theory=-",)):
        assert "standard input is for answers" in leap("interview", ABOUT[1], *theory, code=2).err


def test_ctrl_c_at_a_question_leaves_no_traceback(rules):
    script = (
        "import sys, leap_jax; from leap_jax.cli.main import main;"
        "from tests.support.exact_models import exact_reasoner;"
        "leap_jax.load = lambda _: exact_reasoner(); sys.exit(main())"
    )
    process = subprocess.Popen(
        [sys.executable, "-c", script, "interview", f"--theory={rules}", ABOUT[1]],
        cwd=support.ROOT,
        text=True,
        **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
    )
    assert any("Do you live in Leeds?" in line for line in process.stdout)
    process.send_signal(signal.SIGINT)
    process.wait()
    assert support.finish(process, 130)[1].strip() == "interrupted"


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self._changed = threading.Condition()

    def isatty(self):
        return True

    def write(self, text):
        with self._changed:
            self._changed.notify_all()
            return super().write(text)

    def wait_for(self, text):
        with self._changed:
            assert self._changed.wait_for(lambda: f"waiting: {text}" in self.getvalue(), 60)


def test_a_long_wait_names_each_stage_once(leap, monkeypatch):
    terminal, read, select = Terminal(), ExactModels.read, ExactModels.select

    def slow_read(self, sentences):
        terminal.wait_for("reading the statements")
        jax.jit(lambda number: number + 1).lower(1)
        terminal.wait_for("compiling")
        return read(self, sentences)

    def slow_select(self, states):
        terminal.wait_for("searching")
        return select(self, states)

    def slow_load(_):
        terminal.wait_for("loading")
        return exact_reasoner()

    monkeypatch.setattr(_waiting, "PATIENCE", 0)
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(leap_jax, "load", slow_load)
    monkeypatch.setattr(ExactModels, "read", slow_read)
    monkeypatch.setattr(ExactModels, "select", slow_select)
    assert leap("prove", *ABOUT, FACTS).out.startswith("proved")
    lines = terminal.getvalue().splitlines()
    assert len(set(lines)) == len(lines) >= 4


def test_a_pipe_is_told_of_no_wait(leap, monkeypatch):
    monkeypatch.setattr(_waiting, "PATIENCE", 0)
    assert leap("prove", *ABOUT, FACTS).err == ""
