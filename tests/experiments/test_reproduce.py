import re
import shlex
from pathlib import Path

import pytest

from experiments.flagfiles import FLAG_DIRECTORY, expand_flagfiles
from experiments.reproduction.catalogue import COMPARATORS
from leap_jax.training.corpus import Corpus
from tests.support import read_json, run
from tests.support.chat_server import chat_server
from tests.support.mirror import CASES

TABLES = sorted(path.stem for path in (FLAG_DIRECTORY / "tables").glob("*.flags"))


def by_name(flags):
    return dict(flag.removeprefix("--").partition("=")[::2] for flag in flags)


def lists_in(flagfile):
    flags = by_name(expand_flagfiles([f"--flagfile={flagfile}"]))
    return {name: value.split(",") for name, value in flags.items()}


def planned(*flags):
    output, _ = run("experiments.reproduce", "--dry_run", "--output_dir=out", *flags)
    commands = []
    for _, _, module, *given in map(shlex.split, output.splitlines()):
        commands.append((module.removeprefix("experiments."), by_name(given)))
    return commands


@pytest.mark.parametrize("table", TABLES)
def test_every_table_uses_only_what_was_fetched_or_made_before(table, fetched):
    folder = fetched[0]
    given = (
        f"--flagfile=tables/{table}",
        "--models=paper",
        "--llm_model=any",
        f"--data_dir={folder}",
    )
    commands, made = planned(*given), set()
    for _, flags in commands:
        inputs = (
            "checkpoint",
            "init_checkpoint",
            "data",
            "dev_data",
            "runs",
            "sentences",
            "llm_demonstrations",
        )
        used = {path for name in inputs for path in flags.get(name, "").split(",") if path}
        assert all(Path(path).is_file() for path in used - made)
        output = flags.get("output") or flags["output_dir"]
        assert output not in made
        made.add(output)
    module, flags = commands[-1]
    assert (module, flags["output_dir"]) == ("report", f"out/tables/{table}")
    assert set(flags["runs"].split(",")) == {path for path in made if "/results/" in path}


@pytest.mark.filterwarnings("error:.*is missing")
def test_the_starters_recipe_finds_all_its_data(fetched):
    values = lists_in("starter")
    corpus = Corpus(
        data_dir=fetched[0], seed=0, from_nothing=True, phrases=tuple(values["phrases"])
    )
    assert len(list(corpus.real_sentences())) == 2 * len(CASES)
    for role in ("selector", "deducer", "verifier"):
        assert len(corpus.batches(role, values[f"{role}_data"], 4)(0)) == 4
    assert len(corpus.sample(values["calibrate_data"], "dev", 6)) == 6


def test_an_llm_table_keeps_to_one_budget_and_resumes(fetched, tmp_path):
    table = ("--flagfile=tables/prontoqa", "--sets=prontoqa_1", f"--data_dir={fetched[0]}")
    table += ("--systems=chain_of_thought,llm_original_score", f"--output_dir={tmp_path}")
    table += ("--eval_flag=--limit=2", "--eval_flag=--llm_cache_dir=", "--llm_model=any")
    with chat_server() as server:
        run(
            "experiments.reproduce",
            *table,
            f"--llm_base_url={server.url}",
            "--llm_request_budget=3",
            code=4,
        )
        assert len(server.requests) == 3
        run("experiments.reproduce", *table, f"--llm_base_url={server.url}")
    by_steps = [r for r in server.requests if "each step" in r["messages"][0]["content"]]
    assert [len(request["messages"]) for request in by_steps] == [2 + 2 * 5] * 2
    report = (tmp_path / "tables" / "prontoqa" / "report.md").read_text()
    assert re.search(r"\| System A, original proof score \| \d.*\| 0.88 \|", report)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("prontoqa", 15),
        ("proof_score", 9),
        ("binary", 2),
        ("multiple_choice", 6),
        ("first_order", 1),
    ],
)
def test_the_llm_rows_are_right_when_the_server_is(table, rows, fetched, tmp_path):
    listed = lists_in(f"tables/{table}")["systems"]
    systems = [name for name in listed if name in COMPARATORS and COMPARATORS[name].llm]
    flags = [f"--flagfile=tables/{table}", f"--systems={','.join(systems)}"]
    flags += ["--sets=proverqa"] * (table == "first_order")
    flags += [
        f"--data_dir={fetched[0]}",
        f"--output_dir={tmp_path}",
        "--eval_flag=--llm_cache_dir=",
    ]
    with chat_server() as server:
        run("experiments.reproduce", *flags, "--llm_model=any", f"--llm_base_url={server.url}")
    results = [read_json(path) for path in tmp_path.glob("results/*/metrics.json")]
    assert [(each.get("accuracy") or each["auroc"])["value"] for each in results] == [1] * rows
    assert (tmp_path / "tables" / table / "report.md").is_file()


def test_an_ablation_retrains_only_what_it_changes(tmp_path):
    (tmp_path / "choices").mkdir()
    ablations = "--ablations=buffer_5,no_regulariser,half_data"
    commands = planned("--sets=task_1", "--systems=system_b", ablations, f"--data_dir={tmp_path}")
    trainings = [flags.get("stages") for module, flags in commands if module == "train"]
    assert trainings == ["refine", None]
    checkpoints = [flags.get("checkpoint") for module, flags in commands if module == "eval_mcqa"]
    assert checkpoints == [None, None, "out/no_regulariser", "out/half_data"]


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--table=nothing", "name a table"),
        ("--flagfile=tables/t5_base", "t5_base needs --models=paper"),
        ("--flagfile=tables/proof_score", "needs --llm_model"),
    ],
)
def test_a_table_that_cannot_be_made_is_refused(flag, message, tmp_path):
    _, errors = run("experiments.reproduce", flag, f"--data_dir={tmp_path}", code=2)
    assert message in errors


def test_missing_choices_are_built_from_entailmentbank(tmp_path):
    (module, flags), *_ = planned("--sets=task_1", "--systems=base", f"--data_dir={tmp_path}")
    assert (module, flags["kind"]) == ("make_data", "choices")


def test_a_table_is_made_from_any_directory(tmp_path):
    table = ("--sets=everyday", "--systems=base", "--eval_flag=--limit=2")
    run("experiments.reproduce", *table, cwd=tmp_path)
    output = tmp_path / "runs" / "starter_tables"
    assert read_json(output / "results" / "everyday-base" / "metrics.json")["count"] == 2
    assert "| Base | " in (output / "tables" / "custom" / "report.md").read_text()


def test_a_failing_command_stops_the_table(tmp_path):
    table = ("--flagfile=tables/qasc", f"--data_dir={tmp_path}")
    output, errors = run("experiments.reproduce", *table, cwd=tmp_path, code=2)
    assert len(output.splitlines()) == 1
    assert "dev.jsonl" in errors
