import json
import os
import re
import shlex

import pytest

from experiments.refreshing import accuracy, jobs, pages, running, speed
from experiments.refreshing.records import Folder, Record, weights_digest
from leap_jax.errors import InputError
from tests.support import ROOT, run

BLOCKS = accuracy.BLOCKS | speed.BLOCKS
PAGE = "Before\n<!-- figures: science -->\nold\n<!-- end -->\nAfter\n"
QASC = {
    "count": 9,
    "accuracy": {"value": 0.666, "low": 0.5, "high": 0.75},
    "overlap_control": {"accuracy": {"value": 0.25}},
}


def finished(path, name, figures=QASC, **changes):
    fields = {"command": "", "weights": weights_digest(), "code": "", "exit_code": 0} | changes
    Folder(path).save(name, Record(**fields))
    (path / name).mkdir(exist_ok=True)
    (path / name / jobs.RESULT).write_text(json.dumps(figures))


def rewritten(path, text=PAGE, *, partial=False):
    (path / "page.md").write_text(text)
    return pages.rewrite(path / "page.md", BLOCKS, Folder(path), partial=partial)


def test_a_table_waits_for_all_its_results_unless_it_may_be_partial(tmp_path):
    assert rewritten(tmp_path, partial=True)[0] == PAGE
    finished(tmp_path, "qasc")
    assert rewritten(tmp_path) == (PAGE, [("science", False, ["task_1", "task_2"])])
    text, _ = rewritten(tmp_path, partial=True)
    assert "| EntailmentBank Task 2 | not measured | | | |\n" in text
    assert text.endswith("| 9 | 0.67 (0.50, 0.75) | 0.25 | 0.85 |\n<!-- end -->\nAfter\n")
    assert rewritten(tmp_path, text, partial=True)[0] == text


@pytest.mark.parametrize("flaw", [{"weights": "other"}, {"exit_code": 1}, {"exit_code": None}])
def test_no_figure_comes_from_other_weights_or_a_run_that_did_not_end_well(tmp_path, flaw):
    finished(tmp_path, "qasc", **flaw)
    assert rewritten(tmp_path, partial=True)[0] == PAGE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAGE.replace("science", "sceince"), "no block 'sceince'"),
        (PAGE.replace("<!-- end -->\n", "") + PAGE, "the block science has no <!-- end -->"),
        (PAGE, "the results of qasc have no figure 'accuracy'"),
    ],
)
def test_a_bad_mark_or_result_is_named(tmp_path, text, cause):
    finished(tmp_path, "qasc", {"count": 1})
    with pytest.raises(InputError, match=f"page.md:2: {cause}"):
        rewritten(tmp_path, text)


def test_every_block_is_in_a_page_and_asks_only_for_known_jobs(tmp_path):
    outcomes = [
        outcome
        for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
        for outcome in pages.rewrite(page, BLOCKS, Folder(tmp_path), partial=True)[1]
    ]
    assert {outcome.block for outcome in outcomes} == set(BLOCKS)
    assert {job for each in outcomes for job in each.missing} <= {job.name for job in jobs.JOBS}


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs pinning")
@pytest.mark.skipif(len(running.cores()) < 2, reason="needs two cores")
def test_runs_share_the_machine_a_core_each_and_a_timing_has_it_alone(tmp_path):
    def step(name, code=0):
        script = f"import os; print(sorted(os.sched_getaffinity(0))); exit({code})"
        job = jobs.Job(name, 10, "", (), alone=name == "timing")
        return running.Step(job, ["-c", script], tmp_path / name)

    steps, events = [step("a", 3), step("b"), step("timing"), step("c")], []
    running.run(
        steps,
        2,
        tmp_path,
        lambda step: events.append(step.job.name),
        lambda step, code, _: events.append((step.job.name, code)),
    )
    assert events[:2] == ["a", "b"]
    assert set(events[2:4]) == {("a", 3), ("b", 0)}
    assert events[4:] == ["timing", ("timing", 0), "c", ("c", 0)]
    cores = running.cores()
    seen = [json.loads(step.log.read_text()) for step in steps]
    assert seen == [cores[:1], cores[1:2], cores, cores[:1]]
    assert running.expected_ends([step.job for step in steps], 2) == [10, 10, 20, 30]


def test_a_dry_run_lists_what_is_left_and_refuses_results_of_other_weights(tmp_path):
    flags = ("--dry_run", f"--output_dir={tmp_path}", "--only=typed,qasc,matches", "--rules_dir=/r")
    finished(tmp_path, "qasc")
    typed, matches = run("experiments.refresh", *flags)[0].splitlines()
    assert shlex.split(typed, comments=True)[2:] == [
        "experiments.eval_verdicts",
        "--data=experiments/problems/typed_test.jsonl",
        f"--output_dir={tmp_path}/typed",
    ]
    assert "--data=/r --split=dev" in matches
    finished(tmp_path, "qasc", weights="other")
    assert "qasc was made with other weights" in run("experiments.refresh", *flags, code=2)[1]


def test_a_failed_job_is_reported_and_a_trial_leaves_the_docs_alone(tmp_path):
    before = (ROOT / "docs/results.md").read_text("utf-8")
    finished(tmp_path, "qasc", limit=9)
    flags = (f"--output_dir={tmp_path}", f"--data_dir={tmp_path}", "--limit=9", "--partial")
    output, errors = run("experiments.refresh", *flags, "--only=qasc,matches", code=1)
    assert re.search(r"matches failed; .*dev.jsonl is missing", errors)
    assert "science: written, lacking task_1, task_2" in output
    assert "| matches | failed (2) |" in (tmp_path / "ran.md").read_text()
    assert "| QASC dev | 9 |" in (tmp_path / "pages/docs/results.md").read_text("utf-8")
    assert (ROOT / "docs/results.md").read_text("utf-8") == before


def test_running_again_deletes_no_folder_that_the_command_did_not_make(tmp_path):
    (tmp_path / "qasc").mkdir()
    flags = (f"--output_dir={tmp_path}", "--only=qasc", "--again")
    assert "not made by this command" in run("experiments.refresh", *flags, code=2)[1]
    assert (tmp_path / "qasc").is_dir()


def test_the_tables_of_starting_and_of_books(tmp_path):
    spread = {"median": 2.0, "min": 1.5, "max": 3.0}
    start = {"seconds": spread, "over_warm_start": spread}
    page = {"ready_seconds": 9.0, "first_example_seconds": 0.1, "own_input_seconds": 0.5}
    starts = {"warm_start": start, "first_proof": start, "later_inputs": {"policy_page": start}}
    finished(tmp_path, "startup", {"startup": starts | {"page": page}})
    size = {"seconds_at_900": {"mean": 1}, "seconds_at_9000": {"mean": 2}, "large_over_small": 2.0}
    sizes = {"questions": 8, "right": 7, "new_book": size, "further_question": size}
    finished(tmp_path, "books", {"books": {"sizes": sizes, "rollouts": {"jit_over_host": spread}}})
    marks = PAGE.replace("science", "startup") + PAGE.replace("science", "books")
    text, _ = rewritten(tmp_path, marks)
    assert "| Next input: policy page | 2.0 s (1.5 to 3.0) | 2.00 (1.50 to 3.00) |" in text
    assert "already run, in 0.10 s, and a new policy page in 0.50 s." in text
    assert "| A further question | 1.00 | 2.00 | 2.0 |" in text
    assert "Of these 8 answers, 7 are right." in text
