"""The stages that learn from the starter's own searches."""

import dataclasses

import pytest

from leap_jax import checkpoint
from leap_jax.documents.problems import read_problems
from leap_jax.training.corpus import Corpus
from leap_jax.training.guidance import learn_guides
from leap_jax.training.loop import Schedule
from leap_jax.training.self_training import write_checked_proofs
from leap_jax.training.settings import Settings, Stage
from tests.support import write_rows
from tests.support.mirror import CASES


@pytest.fixture
def arguments(tmp_path):
    """Half of the goals follow, and no row says which."""
    rows = [
        {
            "theory": [fact, rule, "Zed is a cat.", "Cats purr."],
            "goal": goal if n % 2 else "Zed hums.",
        }
        for n, (fact, rule, goal) in enumerate(CASES)
    ]
    stage = Stage(data=(str(write_rows(tmp_path / "own.jsonl", rows)),), schedule=Schedule())
    stages = {"self_train": stage, "guides": stage}
    return (
        checkpoint.restore(checkpoint.locate(None)),
        Corpus(data_dir=tmp_path, seed=0, from_nothing=True),
        Settings(output_dir=tmp_path, data_dir=tmp_path, stages=stages),
        tmp_path,
    )


def test_self_training_learns_only_from_what_was_proved(arguments):
    proofs = list(read_problems(write_checked_proofs(*arguments)))
    assert {problem.goal for problem in proofs} == {goal[:-1].lower() for *_, goal in CASES[1:11:2]}
    assert all([step.conclusion for step in p.steps] == [p.goal] for p in proofs)


def test_the_learnt_value_rises_with_the_verifiers_belief_and_is_stored(arguments, tmp_path):
    guides = learn_guides(*arguments)
    assert sum(guides.value[:2]) > 1
    checkpoint.save(tmp_path / "saved", dataclasses.replace(arguments[0], guides=guides))
    assert checkpoint.restore(tmp_path / "saved").guides == guides


def test_a_run_from_before_check_relations_resumes_unless_that_changes_its_search(tmp_path):
    def record(start, **options):
        stages = {"refine": Stage(data=(), schedule=Schedule())}
        folders = {"output_dir": tmp_path, "data_dir": tmp_path}
        settings = Settings(**folders, stages=stages, init_checkpoint=start, options=options)
        return settings.of_stage("refine")

    assert record(None, check_relations=False) == record(None)
    assert record(None, check_relations=True) != record(None)
    assert record("starter", check_relations=False) != record("starter")
