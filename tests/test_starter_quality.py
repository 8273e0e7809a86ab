"""The starter on problems that it was tuned on. The test figures are in docs/results.md."""

import random

import pytest

from leap_jax.datasets.perturbations import broken_chains, unseen_nouns
from leap_jax.documents.problems import read_problems
from tests.support import ROOT


def accuracy(reasoner, problems):
    proofs = reasoner.prove_many((problem.theory, problem.goal) for problem in problems)
    return sum(p.verdict == q.verdict for p, q in zip(proofs, problems, strict=True)) / len(proofs)


def test_everyday_dev_problems(starter):
    problems = list(read_problems(ROOT / "tests" / "fixtures" / "everyday_dev.jsonl"))
    assert accuracy(starter, problems) >= 0.85


def test_the_everyday_faults_get_their_verdicts(starter):
    problems = list(read_problems(ROOT / "tests" / "fixtures" / "everyday_faults.jsonl"))
    proofs = starter.prove_many((problem.theory, problem.goal) for problem in problems)
    pairs = zip(problems, proofs, strict=True)
    missed = {p.goal: proof.verdict for p, proof in pairs if proof.verdict != p.verdict}
    # These two are labelled as if "you" meant everyone; it is one person.
    assert missed == {"Ann can't board.": "unknown", "Omar is registered.": "unknown"}


def test_the_faults_on_rule_text_get_no_false_verdict(starter):
    problems = list(read_problems(ROOT / "tests" / "fixtures" / "rule_faults.jsonl"))
    proofs = starter.prove_many((problem.theory, problem.goal) for problem in problems)
    missed = [
        proof for p, proof in zip(problems, proofs, strict=True) if proof.verdict != p.verdict
    ]
    assert [proof.goal for proof in missed if proof.verdict != "unknown"] == []
    still_open = {"Some cats are not mammals.", "You may qualify."}
    assert {proof.goal for proof in missed} <= still_open


@pytest.mark.parametrize(("age", "verdict"), [(27, "proved"), (34, "unknown")])
def test_the_demos_rule(starter, age, verdict):
    theory = (ROOT / "experiments" / "problems" / "grant.txt").read_text().replace("27", str(age))
    assert starter.prove(theory, "Is Ada eligible for the grant?").verdict == verdict


@pytest.mark.parametrize("change", [lambda problem, _: [problem], unseen_nouns, broken_chains])
def test_prontoqa_demonstrations(starter, shared, change):
    path, rng = shared / "data/prontoqa/5hop_demonstrations.json", random.Random(0)
    problems = list(read_problems(path, demonstrations=True))[:20]
    assert accuracy(starter, [new for old in problems for new in change(old, rng)]) >= 0.95


def test_a_rule_about_a_class_is_not_used_for_everyone(starter):
    rules = "Anyone who is trained and has a badge may enter. Every engineer is trained."
    assert [p.goal for p in starter.ask(f"{rules} Ivy has a badge.", "Who may enter?")] == []
    theory = f"{rules} Ivy has a badge. Ivy is an engineer."
    assert [p.goal for p in starter.ask(theory, "Who may enter?")] == ["Ivy may enter."]
