import shlex

import leap_jax
from leap_jax.cli.main import main
from tests.support import ROOT


def test_the_demo_applies_its_listed_rule_in_one_step(starter, monkeypatch, capsys):
    recipe = (ROOT / "Makefile").read_text("utf-8").split("\ndemo:")[1].split("\n\n")[0]
    command = recipe.replace("\\\n", "").splitlines()[1]
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(leap_jax, "load", lambda _: starter)
    assert main(shlex.split(command)[1:]) == 0
    output = capsys.readouterr().out
    assert output.startswith("proved")
    assert output.count("[deduction ") == 1
    assert "[lines 7-12]" in output
