import pytest
from absl import flags
from absl.testing import flagsaver

from experiments import common, train
from leap_jax.search.options import PAPER

# test_reproduce.py parses those of the tables.
NAMES = sorted(
    str(path.relative_to(common.FLAG_DIRECTORY))
    for path in common.FLAG_DIRECTORY.rglob("*.flags")
    if path.parent.name != "tables"
)


def settings(*names):
    given = [f"--flagfile=experiments/flags/{name}" for name in names]
    with flagsaver.flagsaver():
        flags.FLAGS(common.expand_flagfiles(["train", "--output_dir=anywhere", *given]))
        return train.settings_from_flags()


@pytest.mark.parametrize("name", NAMES)
def test_every_flagfile_parses_and_changes_something(name):
    assert settings(name) != settings()


def test_the_papers_settings():
    paper = settings("paper.flags")
    assert paper.options == PAPER
    assert (paper.t5, paper.tune, paper.verifier_prompt_length) == (
        "google-t5/t5-small",
        "prompts",
        32,
    )
    assert [stage.schedule.learning_rate for stage in paper.stages.values()] == [0.1, 0.1, 0.01]
    assert settings("paper.flags", "ablations/t5_base.flags").t5 == "google-t5/t5-base"


def test_the_starter_has_the_options_of_its_flagfile(starter):
    options = settings("starter.flags").options
    assert options
    # The matcher replaces this word check, unless it is out of use.
    assert options.pop("check_relations") and not starter.options.check_relations
    assert options == {name: getattr(starter.options, name) for name in options}
