"""The comparison of planning with none at equal model calls."""

import pytest

from leap_jax.evaluation import _book_curves
from tests.support import read_json, run


def row(base, planned, *, provable=True):
    runs = {"Base": base, "Planned": planned}
    runs = {name: {"verdict": verdict, "calls": calls} for name, (verdict, calls) in runs.items()}
    return {"shape": "300x4", "provable": provable, "runs": runs}


def test_a_proof_counts_only_within_the_budget_and_gains_are_paired():
    rows = [row(("proved", 50), ("proved", 100)), row(("unknown", 30), ("proved", 200))]
    rows += [row(("unknown", 9), ("proved", 9), provable=False)]
    base, planned = _book_curves.figures(rows, ["Base", "Planned"]).values()
    gains = {point["calls"]: point["gain"]["value"] for point in planned["curve"]}
    assert [gains[n] for n in (35, 50, 100, 200)] == [0, -0.5, 0, 0.5]
    assert planned["gain_without_a_budget"]["value"] == 0.5
    assert [(each["proved"], each["wrong_verdicts"]) for each in (base, planned)] == [
        ({"300x4": 1}, 0),
        ({"300x4": 2}, 1),
    ]


def test_the_command_counts_each_systems_own_calls(tmp_path):
    flags = "--books=120x2", "--provable=1", "--unprovable=0", f"--output_dir={tmp_path}"
    run("experiments.eval_books", *flags)
    systems = read_json(tmp_path / "metrics.json")["systems"]
    assert [each["proved"] for each in systems.values()] == [{"120x2": 1}] * 4
    # What one system has computed is not free for the next.
    assert systems["Base"]["median_calls"] <= systems["Roll-outs"]["median_calls"]
    assert systems["Roll-outs"]["median_calls"] == pytest.approx(
        systems["Roll-outs with credit"]["median_calls"], rel=0.5
    )
    assert (tmp_path / "curves.png").is_file()
