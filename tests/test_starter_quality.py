"""The starter on problems that it was tuned on. The test figures are in docs/results.md."""

import random

import pytest

from leap_jax.data.perturbations import broken_chains, unseen_nouns
from leap_jax.data.problems import read_problems
from tests.support import ROOT


def accuracy(reasoner, problems):
    proofs = reasoner.prove_many((problem.theory, problem.goal) for problem in problems)
    return sum(p.verdict == q.verdict for p, q in zip(proofs, problems, strict=True)) / len(proofs)


def test_everyday_dev_problems(starter):
    problems = list(read_problems(ROOT / "experiments" / "problems" / "everyday_dev.jsonl"))
    assert accuracy(starter, problems) >= 0.85


@pytest.mark.parametrize("change", [lambda problem, _: [problem], unseen_nouns, broken_chains])
def test_prontoqa_demonstrations(starter, shared, change):
    path, rng = shared / "data/prontoqa/5hop_demonstrations.json", random.Random(0)
    problems = list(read_problems(path, demonstrations=True))[:20]
    assert accuracy(starter, [new for old in problems for new in change(old, rng)]) >= 0.95
