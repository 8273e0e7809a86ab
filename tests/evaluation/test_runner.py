import dataclasses

import pytest

from leap_jax._system.journal import Journal, read_rows
from leap_jax.errors import InputError
from leap_jax.evaluation import binary, choices, runner, verdicts
from leap_jax.evaluation.methods import make_method
from tests.support import read_json, write_rows

OVERLAP = dataclasses.replace(make_method("overlap", None, {}), problems_at_once=2)
ROWS = [
    {"id": "same", "theory": [f"cats have {n}"], "choices": ["dogs", f"cats {n}"], "answer": 1}
    for n in range(7)
]


@pytest.fixture
def data(tmp_path):
    return runner.Data([write_rows(tmp_path / "data.jsonl", ROWS)], choices.TASK)


def test_a_killed_run_resumes_with_nothing_lost_or_doubled(data, tmp_path):
    runner.predict(OVERLAP, data, tmp_path / "run", ["--flag"])
    path, solved = tmp_path / "run" / "predictions.jsonl", []
    whole = path.read_text()
    path.write_text(whole[: whole.index('{"row": 4') + 20])

    def solve(problems):
        solved.extend(problems)
        return OVERLAP.solve(problems)

    runner.predict(dataclasses.replace(OVERLAP, solve=solve), data, tmp_path / "run", ["--flag"])
    assert (path.read_text(), len(solved)) == (whole, 4)
    assert choices.metrics(read_rows(path))["accuracy"]["value"] == 1
    record = read_json(tmp_path / "run" / "run.json")
    assert record["flags"] == ["--flag"]
    assert "jax" in record["versions"]


def test_resuming_with_other_settings_or_data_is_refused(data, tmp_path):
    runner.predict(OVERLAP, data, tmp_path / "run")
    with pytest.raises(InputError, match="alpha was None, now 1"):
        runner.predict(dataclasses.replace(OVERLAP, settings={"alpha": 1}), data, tmp_path / "run")
    write_rows(data.paths[0], ROWS[1:])
    with pytest.raises(InputError, match="data_sha256"):
        runner.predict(OVERLAP, data, tmp_path / "run")
    assert len(list(read_rows(tmp_path / "run" / "predictions.jsonl"))) == len(ROWS)


def test_the_overlap_method_is_the_control(tmp_path):
    rows = [
        {"theory": ["cats purr"], "goal": goal, "verdict": verdict}
        for goal, verdict in (("a cat purrs", "proved"), ("dogs purr", "unknown"))
    ]
    data = runner.Data([write_rows(tmp_path / "a.jsonl", rows)], verdicts.TASK)
    runner.predict(OVERLAP, data, tmp_path)
    figures = verdicts.metrics(read_rows(tmp_path / "predictions.jsonl"))
    assert figures["accuracy"]["value"] == figures["overlap_control"]["accuracy"]["value"] == 1


def test_two_runs_cannot_share_a_file(tmp_path):
    paths = (tmp_path / "rows.jsonl", tmp_path / "settings.json")
    with Journal(*paths, {}), pytest.raises(InputError, match="another run"):
        Journal(*paths, {})


def test_a_bad_row_is_found_before_any_work(data, tmp_path):
    write_rows(data.paths[0], [*ROWS, {"theory": ["a"], "goal": "b"}])
    with pytest.raises(InputError, match=r"data\.jsonl:8: a question needs"):
        runner.predict(OVERLAP, data, tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_file_of_one_class_is_refused(tmp_path):
    path = write_rows(tmp_path / "a.jsonl", [{"theory": ["a"], "goal": "b", "verdict": True}])
    with pytest.raises(InputError, match="every goal is provable"):
        binary.require_both_classes(runner.Data([path], binary.TASK))
