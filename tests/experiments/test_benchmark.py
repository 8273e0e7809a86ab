from experiments.bench.whole_search import agree, torch_reasoner
from leap_jax import checkpoint
from leap_jax.reasoner import from_checkpoint
from leap_jax.search.options import PAPER
from tests.support import KINGS


def test_the_pytorch_baseline_finds_the_same_proofs():
    starter = checkpoint.restore(checkpoint.locate(None))
    ours = from_checkpoint(starter, **PAPER | {"max_steps": 2})
    problems = [(KINGS, "John is evil."), (KINGS, "John is a greedy king.")]
    first, second = ours.prove_many(problems)
    expected = torch_reasoner(starter, ours.options).prove_many(problems)
    assert agree(first, expected[0])
    assert agree(second, expected[1])
    assert not agree(first, expected[1])
