"""The evaluation commands as a user runs them, with the starter."""

import pytest

from leap_jax._system.journal import read_rows
from leap_jax.documents.problems import read_problems
from leap_jax.evaluation.methods import make_method
from tests import support
from tests.support import read_json, run

NOUNS = ("wug", "dax", "fep", "blick", "toma")


@pytest.fixture(scope="module")
def questions(tmp_path_factory):
    """Both choices use the same words of the theory, so overlap cannot tell them apart."""
    rows = [
        {
            "theory": [f"Rex is a {noun}.", f"Every {noun} is shy.", "Tom is a cat."],
            "choices": ["Tom is shy.", "Rex is shy."],
            "answer": 1,
            "hardest": 0,
        }
        for noun in NOUNS
    ]
    return support.write_rows(tmp_path_factory.mktemp("data") / "questions.jsonl", rows)


@pytest.fixture(scope="module")
def mcqa(questions, tmp_path_factory):
    directory = tmp_path_factory.mktemp("mcqa")
    run("experiments.eval_mcqa", f"--data={questions}", f"--output_dir={directory}", "--planning")
    return directory


def test_multiple_choice(mcqa):
    metrics = read_json(mcqa / "metrics.json")
    assert metrics["accuracy"] == {"value": 1, "low": 1, "high": 1}
    assert metrics["overlap_control"]["accuracy"]["value"] < 1
    first = next(read_rows(mcqa / "predictions.jsonl"))
    assert first["proofs"][1]["steps"][0]["conclusion"] == "Rex is shy."


@pytest.mark.parametrize("spread", ["jitted planner on two devices", "two processes"])
def test_a_sharded_evaluation_gives_the_result_of_one_device(questions, mcqa, tmp_path, spread):
    command = (
        "experiments.eval_mcqa",
        f"--data={questions}",
        f"--output_dir={tmp_path}",
        "--planning",
    )
    if spread == "two processes":
        support.run_as_two_processes(*command)
    else:
        run(*command, "--rollouts=jit", **support.virtual_devices(2))
    rows = (read_rows(directory / "predictions.jsonl") for directory in (tmp_path, mcqa))
    for ours, expected in zip(*rows, strict=True):
        assert (ours["row"], ours["verdicts"]) == (expected["row"], expected["verdicts"])
        assert ours["scores"] == pytest.approx(expected["scores"], abs=1e-4)


def test_the_binary_task_and_the_report(questions, mcqa, tmp_path):
    files = (f"--data={questions}", f"--dev_data={questions}")
    run("experiments.eval_binary", *files, f"--output_dir={tmp_path}", "--flagfile=base")
    metrics = read_json(tmp_path / "metrics.json")
    assert (metrics["auroc"]["value"], metrics["overlap_control"]["auroc"]["value"]) == (1, 0.5)
    report, _ = run("experiments.report", f"--runs={tmp_path},{mcqa}", f"--output_dir={tmp_path}")
    assert "| Base | 1.000 " in report
    assert "| System B | 1.000 " in report
    assert report.count("Word overlap (control)") == 2
    assert {"curves.png", "report.png", "report.md"} <= {path.name for path in tmp_path.iterdir()}


def test_proofs_are_exported_in_data_order(tmp_path):
    rows = [
        {"theory": theory, "goal": "Rex barks.", "proof": f"sent{n} & sent{n + 1} -> hypothesis"}
        for n, theory in enumerate(
            [["Rex is a dog.", "Dogs bark."], ["Cats purr.", "Rex is a dog.", "Dogs bark."]], 1
        )
    ]
    data = support.write_rows(tmp_path / "trees.jsonl", rows)
    run("experiments.eval_proofs", f"--data={data}", f"--output_dir={tmp_path}")
    lines = (tmp_path / "proofs.tsv").read_text().splitlines()
    assert lines == [f"$proof$ = {row['proof']};" for row in rows]
    assert read_json(tmp_path / "metrics.json")["steps_all_correct"]["value"] == 1


def test_a_file_of_proofs_is_scored_line_by_line(tmp_path):
    row = {"theory": ["a", "b"], "goal": "c", "proof": "sent1 & sent2 -> hypothesis"}
    data, proofs = support.write_rows(tmp_path / "trees.jsonl", [row] * 2), tmp_path / "own.tsv"
    command = ("experiments.eval_proofs", f"--data={data}", f"--proofs={proofs}")
    proofs.write_text("nonsense\n")
    assert "1 lines for 2 problems" in run(*command, code=2)[1]
    proofs.write_text("nonsense\n$proof$ = sent2 & sent1 -> hypothesis;\n\n")
    run(*command, f"--output_dir={tmp_path}")
    assert [row["steps_f1"] for row in read_rows(tmp_path / "predictions.jsonl")] == [0, 1]


def test_the_planning_curves(tmp_path):
    theory = ["Rex is a dog.", "Dogs are pets.", "Pets are shy."]
    files = [
        support.write_rows(tmp_path / f"{n}.jsonl", [{"theory": theory, "goal": "Rex is shy."}])
        for n in "ab"
    ]
    settings = (
        "--budget=1",
        "--budget=3",
        "--noise=0",
        "--closing_premises=0",
        "--systems=Base,Value alone",
    )
    run(
        "experiments.eval_planning",
        f"--data={files[0]},{files[1]}",
        *settings,
        f"--output_dir={tmp_path}",
    )
    points = [p for p in read_json(tmp_path / "metrics.json")["points"] if p["set"] == "together"]
    assert [(p["max_steps"], p["accuracy"]["value"]) for p in points] == [
        (1, 0),
        (1, 0),
        (3, 1),
        (3, 1),
    ]
    assert points[0]["calls"] < points[2]["calls"] < points[3]["calls"]
    assert (tmp_path / "curves.png").is_file()


def test_the_verifier_alone_on_nli_pairs(tmp_path):
    claims = {
        "entailment": "Rex is shy.",
        "neutral": "Tom is shy.",
        "contradiction": "Rex is not shy.",
    }
    rows = [
        {"premise": "Rex is shy.", "hypothesis": text, "label": label}
        for label, text in claims.items()
    ]
    problems = list(read_problems(support.write_rows(tmp_path / "pairs.jsonl", rows)))
    method = make_method("verifier", None, {"refined": False})
    assert [result.verdict for (result,) in method.solve(problems)] == [
        "proved",
        "unknown",
        "refuted",
    ]
    assert [problem.verdict for problem in problems] == ["proved", "unknown", "refuted"]


def test_an_empty_file_is_one_line(tmp_path):
    (tmp_path / "empty.jsonl").touch()
    _, errors = run("experiments.eval_mcqa", "--data=empty.jsonl", cwd=tmp_path, code=2)
    assert errors == "error: empty.jsonl: the file has no problems in it\n"
