import pytest

from leap_jax._system import storage
from leap_jax.errors import InputError
from leap_jax.evaluation.report import write_report
from leap_jax.search.options import PAPER
from tests.support import ROOT


def accuracy(value):
    return {"accuracy": {"value": value, "low": value, "high": value}, "count": 10}


def stored(directory, name, data=("task_2_test.jsonl",), settings=None, **changes):
    about = {"format_version": 1, "name": name, "task": "mcqa", "data": data, "data_sha256": data}
    figures = accuracy(0.5) | {"overlap_control": accuracy(0.25)}
    storage.write_json(directory / "metrics.json", about | figures | changes)
    if settings:
        storage.write_json(directory / "settings.json", settings)
    return directory


def test_results_of_format_version_1_still_make_a_report(tmp_path):
    text = write_report([ROOT / "tests" / "fixtures" / "results_v1"], tmp_path)
    assert "| Word overlap | 1.000 (1.00, 1.00) |" in text
    assert (tmp_path / "report.png").read_bytes().startswith(b"\x89PNG")


def test_the_papers_figures_and_what_differs(tmp_path):
    search = PAPER | {"method": "System B", "buffer_size": 2}
    runs = [
        stored(tmp_path / "a", "System B, denoising", settings=search),
        stored(tmp_path / "b", "Baseline-T5", settings={"method": "Baseline-T5", "max_steps": 3}),
    ]
    text = write_report(runs, tmp_path)
    assert "| System B, denoising | 0.500 (0.50, 0.50) | 0.67 |" in text
    assert "| System A |  | 0.44 |" in text
    assert "T5-base" not in text
    assert "brackets: `buffer_size` 2 (5)." in text


def test_the_paper_makes_one_deduction_on_qasc(tmp_path):
    search = PAPER | {"method": "System B"}
    run = stored(tmp_path / "a", "System B", ("qasc/dev.jsonl",), settings=search)
    assert "brackets: `max_steps` 20 (1)." in write_report([run], tmp_path)


def test_controls_that_differ_are_both_shown(tmp_path):
    other = stored(tmp_path / "b", "b", overlap_control=accuracy(0.75))
    fuller = stored(tmp_path / "c", "c", overlap_control=accuracy(0.25) | {"more": 1})
    text = write_report([stored(tmp_path / "a", "a"), other, fuller], tmp_path)
    assert text.count("(control)") == 2
    assert "| Word overlap (control) | 0.250" in text
    assert "| Word overlap (control) of b | 0.750" in text


def test_each_depth_has_its_own_table_and_figures(tmp_path):
    groups = {"depth 1": accuracy(0.9), "depth 5": accuracy(0.1)}
    files = ("1hop_test.json", "5hop_test.json")
    run = stored(tmp_path / "a", "System B", files, task="verdicts", groups=groups)
    whole, first, fifth = write_report([run], tmp_path).split("### ")
    assert "Paper" not in whole
    assert "| System B | 0.900 (0.90, 0.90) | 0.91 |" in first
    assert "| System B | 0.100 (0.10, 0.10) | 0.73 |" in fifth


def test_names_stay_text_and_no_run_hides_another(tmp_path):
    names = [r"a|b $\nonsense$", r"a|b $\nonsense$", "Word overlap (control)"]
    runs = [stored(tmp_path / str(n), name, ("own.jsonl",)) for n, name in enumerate(names)]
    text = write_report(runs, tmp_path)
    assert text.count(r"| a\|b $\\nonsense$ (") == 2
    assert (text.count("0.500"), text.count("0.250")) == (3, 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"format_version": 2}, "is newer"), ({"task": "other"}, "not the result of an evaluation")],
)
def test_a_file_that_cannot_be_read_is_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=rf"metrics\.json: .*{message}"):
        write_report([stored(tmp_path, "a", **changes)], tmp_path)
