"""Training as a user runs it, with the paper's flagfile on tiny hub models."""

import dataclasses
import time

import numpy as np
import pytest

import leap_jax
from leap_jax import checkpoint
from leap_jax._system.journal import read_rows
from leap_jax.errors import InputError
from leap_jax.evaluation.methods import make_method
from leap_jax.proof import Problem
from leap_jax.search.options import PAPER
from tests import support

NOUNS = ("king", "dog", "cat", "animal", "rex", "john")


@pytest.fixture(scope="module")
def flags(hub, tmp_path_factory):
    rows = [
        {
            "theory": [f"{a} is a {b}", f"every {b} is evil", "the cats bark"],
            "goal": f"{a} is evil" if a < b else f"the {b} is not small",
            "proof": "sent1 & sent2 -> hypothesis;",
        }
        for a in NOUNS
        for b in NOUNS
    ]
    data = support.write_rows(tmp_path_factory.mktemp("data") / "proofs.jsonl", rows)
    return [
        "experiments.train",
        "--flagfile=experiments/flags/paper.flags",
        f"--t5={hub[0]}",
        f"--deberta={hub[1]}",
        f"--data={data}",
        "--stages=selector,deducer",
        *(f"--{stage}_steps=12" for stage in ("selector", "deducer", "refine")),
        *(f"--{stage}_eval_every=3" for stage in ("selector", "deducer", "refine")),
    ]


@pytest.fixture(scope="module")
def trained(flags, tmp_path_factory):
    directory = tmp_path_factory.mktemp("trained")
    _, errors = support.run(*flags, f"--output_dir={directory}")
    assert "PyTorch" not in errors
    return directory


def losses(directory, stage):
    return [
        row["train_loss"] for row in read_rows(directory / "training" / stage / "metrics.jsonl")
    ]


def test_only_prompts_are_tuned_and_the_loss_falls(trained):
    for stage in ("selector", "deducer"):
        assert losses(trained, stage)[-1] < losses(trained, stage)[0]
    restored = checkpoint.restore(trained)
    assert not any("backbone" in name for m in restored.models.values() for name in m.owned)
    assert restored.options == PAPER


def test_a_killed_run_resumes_to_the_same_weights(flags, trained, tmp_path):
    process = support.start(*flags, f"--output_dir={tmp_path}")
    while process.poll() is None and not list(tmp_path.glob("training/selector/state-6*")):
        time.sleep(0.005)
    process.kill()
    process.communicate()
    with pytest.raises(leap_jax.CheckpointError, match="has not finished"):
        leap_jax.load(tmp_path)
    _, errors = support.run(*flags, f"--output_dir={tmp_path}", "--seed=1", code=2)
    assert "seed was 0, now 1" in errors
    support.run(*flags, f"--output_dir={tmp_path}")
    assert checkpoint.read_manifest(tmp_path) == checkpoint.read_manifest(trained)
    assert losses(tmp_path, "selector") == losses(trained, "selector")


@pytest.mark.parametrize("spread", ["devices", "processes"])
def test_a_sharded_run_gives_the_result_of_one_device(flags, trained, tmp_path, spread):
    if spread == "devices":
        support.run(*flags, f"--output_dir={tmp_path}", **support.virtual_devices(4))
    else:
        support.run_as_two_processes(*flags, f"--output_dir={tmp_path}")
    ours, expected = (checkpoint.restore(path).models for path in (tmp_path, trained))
    for role in ("selector", "deducer"):
        assert losses(tmp_path, role) == pytest.approx(losses(trained, role), rel=1e-4)
        for name, array in expected[role].owned_parameters().items():
            np.testing.assert_allclose(ours[role].network.parameters[name], array, atol=2e-3)


def test_refinement_tunes_only_the_verifiers_prompt(flags, trained, tmp_path):
    small = ("--search_problems=8", "--mining_steps=1", "--noplanning", "--rollout_depth=0")
    small += ("--deduction_beam=1", "--stages=refine,calibrate", "--max_steps=1")
    source = ("--t5=", "--deberta=", f"--init_checkpoint={trained}")
    support.run(*flags, *source, *small, f"--output_dir={tmp_path}")
    refined, before = checkpoint.restore(tmp_path), checkpoint.restore(trained)
    verifier = refined.models["verifier"]
    assert verifier.owned == {"refined_prompt"}
    assert verifier.config == dataclasses.replace(
        before.models["verifier"].config, refined_prompt_length=32
    )
    assert losses(tmp_path, "refine")[-1] < losses(tmp_path, "refine")[0]
    assert 0 < refined.options["proved_threshold"] < 1


@pytest.fixture(scope="module")
def baselines(flags, trained, tmp_path_factory):
    directory = tmp_path_factory.mktemp("baselines")
    support.run(
        "experiments.train",
        "--flagfile=paper_baselines",
        f"--init_checkpoint={trained}",
        f"--output_dir={directory}",
        *(flag for flag in flags if flag.startswith("--data=")),
        f"--stages={','.join(checkpoint.BASELINE_ROLES)}",
        "--translator_data=english",
        "--translator_batch_size=2",
        "--translator_micro_batch=2",
        "--dev_examples=2",
        *(f"--{stage}_steps=12" for stage in checkpoint.BASELINE_ROLES),
        *(f"--{stage}_eval_every=3" for stage in checkpoint.BASELINE_ROLES),
        "--translator_steps=1",
    )
    return directory


@pytest.mark.parametrize("kind", ["baseline_t5", "ruletaker", "neural_unification"])
def test_a_baseline_reads_the_whole_theory_or_refuses_it(baselines, kind):
    method = make_method(kind, str(baselines), {})
    theories = [("rex is a dog", last) for last in ("the cats bark", "every dog is evil")]
    (first,), (second,) = method.solve([Problem(theory, ("rex is evil",)) for theory in theories])
    assert 0 < first.score < 1
    assert first.score != second.score
    with pytest.raises(InputError, match=f"{kind} reads at most 4,096"):
        method.check(["rex is a dog"] * 1000, "rex is evil")


def test_the_unifiers_prompt_is_tuned_through_the_fact_checker(baselines):
    models = checkpoint.restore(baselines, roles=["fact_checker", "unifier"]).models.values()
    first, second = (model.owned_parameters() for model in models)
    assert first.keys() == second.keys() == {"prompt"}
    untrained = checkpoint.restore(baselines).models["verifier"].with_prompt("prompt", 32, 0)
    assert not np.allclose(second["prompt"], untrained.network.parameters["prompt"], atol=1e-3)


def test_an_untrained_translator_makes_syntax_errors_and_no_verdict(baselines):
    method = make_method("first_order", str(baselines), {})
    assert method.solve([Problem(("rex is a dog",), ("rex is evil",))])[0][0].verdict is None
    assert method.usage()["solver"]["syntax_errors"] == 2


def test_the_goal_writer_learns_and_picks_the_wrong_choices(baselines, tmp_path):
    assert losses(baselines, "goal_writer")[-1] < losses(baselines, "goal_writer")[0]
    goals = [f"{noun} is {noun}" for noun in NOUNS]
    rows = [{"theory": ["the cats bark"], "goal": goal} for goal in goals]
    data, output = support.write_rows(tmp_path / "a.jsonl", rows), tmp_path / "choices.jsonl"
    files = (f"--checkpoint={baselines}", f"--data={data}", f"--output={output}")
    support.run("experiments.make_data", "--kind=adversarial", *files)
    solve = make_method("baseline_t5", str(baselines), {}).solve
    scores = [result.score for result in solve([Problem(("the cats bark",), tuple(goals))])[0]]
    ranked = [goal for _, goal in sorted(zip(scores, goals, strict=True), reverse=True)]
    for goal, row in zip(goals, read_rows(output), strict=True):
        wrong = [other for other in ranked if other != goal][:3]
        assert sorted(row["choices"]) == sorted([goal, *wrong])
        assert [row["choices"][row[key]] for key in ("answer", "hardest")] == [goal, wrong[0]]


@pytest.mark.parametrize(
    "start",
    [support.FIRST_STARTER, support.SECOND_STARTER, support.THIRD_STARTER, checkpoint.locate(None)],
    ids="1234",
)
def test_the_starter_of_each_format_fine_tunes_and_keeps_its_tokenizer(tmp_path, start):
    support.run(
        "experiments.train",
        f"--init_checkpoint={start}",
        f"--output_dir={tmp_path}",
        "--data=experiments/problems/origins.jsonl",
        "--stages=verifier",
        "--tune=all",
        "--verifier_steps=4",
        "--verifier_batch_size=4",
        "--verifier_learning_rate=0.0003",
        "--dev_examples=4",
    )
    first, tuned = checkpoint.restore(start), checkpoint.restore(tmp_path)
    assert tuned.reading == (first.reading and first.reading.for_other_models())
    old, new = first.models["verifier"], tuned.models["verifier"]
    assert new.tokenizer.encode("calm people sang") == old.tokenizer.encode("calm people sang")
    before, after = old.network.parameters, new.network.parameters
    assert any(not np.array_equal(before[name], after[name]) for name in before)
