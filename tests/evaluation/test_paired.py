import json

import pytest

from leap_jax.errors import InputError
from leap_jax.evaluation._paired import compare
from tests.support import write_rows


def run(folder, task, rows, digest="a"):
    folder.mkdir()
    about = {"task": task, "data_sha256": [digest], "limit": None}
    (folder / "metrics.json").write_text(json.dumps(about))
    write_rows(folder / "predictions.jsonl", rows)
    return folder


def scored(shift):
    return [
        {"labels": [True, False], "overlap": [1, 0], "scores": [0.9, n / 10 + shift]}
        for n in range(8)
    ]


def test_a_constant_shift_has_no_spread(tmp_path):
    table = compare(
        [run(tmp_path / name, "binary", scored(by)) for name, by in (("a", 0.1), ("b", 0))]
    )
    cells = table.splitlines()[-1].split(" | ")
    assert cells[0] == "| b less a"
    assert cells[3] == "-0.100 (-0.100, -0.100)"
    assert cells[5].startswith("-0.125")


def test_a_two_way_label_accepts_either_other_verdict(tmp_path):
    runs = [
        run(
            tmp_path / verdict,
            "verdicts",
            [{"answer": "not_proved", "verdicts": [verdict], "unparsed": False}],
        )
        for verdict in ("proved", "refuted")
    ]
    assert compare(runs).endswith("| refuted less proved | 1.000 (1.000, 1.000) |")


def test_runs_on_other_rows_are_refused(tmp_path):
    runs = [run(tmp_path / name, "binary", scored(0), name) for name in "ab"]
    with pytest.raises(InputError, match="not of the same task and rows"):
        compare(runs)
    with pytest.raises(InputError, match="not the folder of a finished evaluation"):
        compare([runs[0], tmp_path])
