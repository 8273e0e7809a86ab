import io
import json
import signal
import sys

import pytest

import leap_jax
from leap_jax._system.journal import read_rows
from leap_jax.cli.main import main
from tests import support

FACTS = ["--fact=Rex is a dog.", "--fact=Dogs bark."]
ROW = {"id": "same", "theory": ["Rex is a dog.", "Dogs bark."], "goal": "Rex barks."}


@pytest.fixture
def leap(capsys, monkeypatch, starter):
    """Runs the command in this process, without loading the default starter again."""
    load = leap_jax.load
    monkeypatch.setattr(
        leap_jax,
        "load",
        lambda path, **options: load(path, **options) if path or options else starter,
    )

    def run(*arguments, code=0):
        assert main(list(map(str, arguments))) == code
        return capsys.readouterr()

    return run


def test_a_new_process_prints_a_tree_that_cites_lines_and_nothing_else(tmp_path):
    (tmp_path / "pets.txt").write_text("# Pets\n\n- Rex is a dog.\n- Dogs bark.\n", "utf-16")
    output, errors = support.run(
        "leap_jax", "prove", "--theory=pets.txt", "--goal=Rex barks.", cwd=tmp_path
    )
    assert output.startswith("proved (score ")
    assert output.splitlines()[-2:] == ["├─ Rex is a dog.  [line 3]", "└─ Dogs bark.  [line 4]"]
    assert errors == ""


def test_standard_input_and_json(leap, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"Rex is a dog\nDogs bark")))
    record = json.loads(leap("prove", "--goal=Rex does not bark", "--json").out)
    assert record["verdict"] == "refuted"
    assert record["citations"] == {"Rex is a dog": "line 1", "Dogs bark": "line 2"}


def test_unknown_shows_the_nearest_statement(leap):
    output = leap("prove", *FACTS, "--goal=Tom barks.").out
    assert output.startswith("unknown")
    assert "The nearest rule:\n" in output
    assert "Tom is a dog.  [open]" in output
    plain = leap("prove", *FACTS, "--goal=Tom barks.", "--noclauses").out
    assert "The nearest statement reached:\n" in plain


def test_choose_ranks(leap):
    lines = leap("choose", *FACTS, "--choice=Rex sings.", "--choice=Rex barks.").out.splitlines()
    assert [line.split()[2:] for line in lines[:2]] == [
        ["proved", "Rex", "barks."],
        ["unknown", "Rex", "sings."],
    ]


def test_explain_and_html(leap, tmp_path):
    page = tmp_path / "proof.html"
    output = leap(
        "prove", *FACTS, "--goal=Rex barks.", "--explain", "--planning", f"--html={page}"
    ).out
    assert "Step 1, selection" in output
    assert "leads to: Rex barks. (verifier " in output
    assert "<summary>Step 1, selection" in page.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--theory=absent.txt"], "absent.txt: No such file"),
        (
            [*FACTS, "--fact=" + "cat " * 200, "--noclauses"],
            "--fact 3: the statement has 200 tokens",
        ),
        ([*FACTS, "--checkpoint=absent"], "absent: no such checkpoint"),
        ([*FACTS, "--buffer_size=0"], "buffer_size must be 1 or more"),
        ([*FACTS, "--llm_base_url=http://127.0.0.1:1/v1"], "needs llm_model"),
    ],
)
def test_a_mistake_is_one_line(leap, arguments, message):
    output, errors = leap("prove", "--goal=Rex barks.", *arguments, code=2)
    assert message in errors
    assert (output, errors.count("\n")) == ("", 1)


def test_batch_goes_on_past_bad_rows_and_resumes(leap, tmp_path):
    question = {"theory": ROW["theory"], "choices": ["Rex sings.", "Rex barks."]}
    rows = [ROW, {"goal": "Rex barks."}, ROW | {"goal": "cat " * 200}, ROW, question]
    source, output = support.write_rows(tmp_path / "in.jsonl", rows), tmp_path / "out.jsonl"
    command = ("batch", f"--input={source}", f"--output={output}")
    errors = leap(*command, code=1).err
    assert "in.jsonl:2: 'theory' is missing" in errors
    assert "in.jsonl:3: the goal has 200 tokens" in errors
    found = [(row["row"], row.get("verdict", row.get("index"))) for row in read_rows(output)]
    assert found == [(1, "proved"), (2, None), (3, None), (4, "proved"), (5, 1)]
    whole = output.read_text()
    output.write_text(whole[: whole.index('{"row": 4') + 9])
    leap(*command, code=1)
    assert output.read_text() == whole
    assert "planning was False, now True" in leap(*command, "--planning", code=2).err


def test_batch_never_writes_over_another_file(leap, tmp_path):
    source = support.write_rows(tmp_path / "in.jsonl", [ROW])
    leap("batch", f"--input={source}", f"--output={source}", code=2)
    assert list(read_rows(source)) == [ROW]


def test_ctrl_c_leaves_no_traceback(tmp_path):
    source = support.write_rows(tmp_path / "in.jsonl", [{}] + [ROW] * 5000)
    process = support.start("leap_jax", "batch", f"--input={source}")
    process.stderr.readline()
    process.send_signal(signal.SIGINT)
    assert support.finish(process, 130)[1].strip() == "interrupted"


def test_help_is_short(capsys):
    with pytest.raises(SystemExit):
        main(["prove", "--help"])
    assert 10 < len(capsys.readouterr().out.splitlines()) < 30
