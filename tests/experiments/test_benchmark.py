import pytest

import leap_jax
from experiments.bench.whole_search import agree, starter_with, torch_reasoner
from tests.support import KINGS


@pytest.mark.parametrize("caches", [False, True])
def test_the_pytorch_baseline_finds_the_same_proofs(caches):
    ages = ["Anyone who is over 18 is not unhappy.", "Sam is 21."]
    problems = [(KINGS, "John is evil."), (ages, "Sam is unhappy.")]
    first, second = leap_jax.load(clauses=False).prove_many(problems)
    expected = torch_reasoner(*starter_with({}), caches=caches).prove_many(problems)
    assert agree(first, expected[0])
    assert agree(second, expected[1])
    assert not agree(first, expected[1])
