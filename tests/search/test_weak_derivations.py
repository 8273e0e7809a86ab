"""A statement that was reached weakly can be reached again by sound steps."""

import pytest

from leap_jax.questions.forward import saturate
from leap_jax.search.interfaces import Belief
from leap_jax.search.paths import Node
from tests.support.toys import TableModels, engine, search

THEORY = list("abcdefg")
STEPS = {
    "a & b": (0.9, "m"),
    "m & e": (0.8, "n"),
    "c & d": (0.05, "k"),
    "k & g": (0.05, "m"),
    "n & f": (0.9, "goal"),
}


class DoubtsTheShortcut(TableModels):
    def verify(self, claims):
        beliefs = zip(claims, super().verify(claims), strict=True)
        return [Belief(0.3, 0.0) if {*c.premises} == {"a", "b"} else own for c, own in beliefs]


@pytest.mark.parametrize("planning", [False, True])
@pytest.mark.parametrize("buffer_size", [1, 3])
def test_the_search_redraws_all_that_rested_on_a_weak_step(planning, buffer_size):
    models = DoubtsTheShortcut(STEPS)
    outcome = search(models, THEORY, "goal", planning=planning, buffer_size=buffer_size)
    score, node = outcome.findings.proof
    assert (outcome.verdict, score, node.leaves()) == ("proved", 0.99, set("cdefg"))
    assert [step.conclusion for step in node.derivation()] == ["k", "m", "n", "goal"]


def test_a_weak_statement_is_not_made_strong_by_what_rests_on_it():
    steps = {"a & b": (0.9, "m"), "m & e": (0.8, "n"), "n & c": (0.8, "m"), "n & f": (0.1, "goal")}
    outcome = search(DoubtsTheShortcut(steps), THEORY, "goal")
    assert (outcome.verdict, outcome.findings.proof.score) == ("unknown", 0.3)


def test_the_search_without_a_goal_deduces_a_weakly_known_statement():
    running = engine(DoubtsTheShortcut(STEPS))
    nodes = [Node("m", support=0.3), *map(Node, THEORY)]
    ((_, found),) = running.run([saturate(nodes, running.options)])
    assert {node.text: node.support for node in found} == dict.fromkeys(["k", "m", "n", "goal"], 1)
