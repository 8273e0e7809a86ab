"""The search over sentences, with retrieval and credit from the goal's subgoals."""

import itertools
import math

import pytest

import leap_jax
from leap_jax.errors import InputError
from leap_jax.reading.intake import Intake
from leap_jax.reasoner import Reasoner
from leap_jax.search._clauses.graph import Literal
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search.additions._subgoals import Lead, Subgoals
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Belief, Deduction, Selection
from leap_jax.search.options import SearchOptions
from tests.support.toys import TableModels


class Chains:
    """Knows "if A, then B". Its selector prefers whatever speaks of a lure."""

    def __init__(self, capacity=50, doubted=None):
        self.capacity, self._doubted, self.views, self.sentences = capacity, doubted, [], []

    def _result(self, *pair):
        for rule, fact in itertools.permutations(pair):
            if rule.startswith(opening := f"if {fact}, then "):
                return rule.removeprefix(opening)
        return None

    def select(self, states):
        def ranking(known):
            for pair in itertools.combinations(range(len(known)), 2):
                new = self._result(*(known[index] for index in pair))
                if new and new not in known:
                    yield Selection(math.log(0.5 if "lure" in new else 0.3), pair)

        self.views += [state.statements for state in states]
        return [sorted(ranking(state.statements), reverse=True) for state in states]

    def deduce(self, selections, count):
        return [[Deduction(0.0, self._result(*premises))] for premises in selections]

    def verify(self, claims):
        def belief(given, text):
            if len(given) > 1:
                return Belief(float(text != self._doubted), 0.0)
            return Belief(float(given[0] == text), float(given[0].replace(" not", "", 1) == text))

        return [Belief(b[0], b[1] * (1 - b[0])) for b in itertools.starmap(belief, claims)]

    def read(self, sentences):
        self.sentences += sentences
        parts = (text.rstrip(".").removeprefix("if ").split(", then ") for text in sentences)
        return [("if [{}] then [{}]".format(*p) if p[1:] else "=", 1.0) for p in parts]

    def match(self, pairs):
        raise AssertionError("subgoals are found without the matcher")


def reasoner(models, **options):
    base = {"clauses": False, "planning": False, "buffer_size": 1, "rollout_floor": 0.3}
    settings = SearchOptions(**base | options)
    clauses = ClauseModels(models, models.match)
    engine = Engine(models, models, models, settings, clause_models=clauses)
    return Reasoner(engine, Intake([], fold_case=False))


def chain(word, length):
    names = ["ann is ready", *(f"ann is {word}{n}" for n in range(1, length + 1))]
    return [f"if {a}, then {b}" for a, b in itertools.pairwise(names)]


def book(depth, lures):
    return ["ann is ready", *chain("step", depth), *chain("lure", lures)]


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        ({}, "unknown"),
        ({"subgoal_credit": True}, "unknown"),
        ({"planning": True}, "unknown"),
        ({"planning": True, "subgoal_credit": True}, "proved"),
        ({"planning": True, "subgoal_credit": True, "prune": False}, "proved"),
    ],
)
def test_only_credit_leads_past_lures_to_a_goal_beyond_the_roll_outs(options, verdict):
    proof = reasoner(Chains(), max_steps=7, **options).prove(book(7, 12), "ann is step7")
    assert (proof.verdict, proof.limit) == (verdict, None if proof.steps else "max_steps")
    assert len(proof.steps) == 7 * (verdict == "proved")


def test_a_roll_out_scores_by_the_distance_of_the_subgoal_that_it_settles():
    planner = reasoner(Chains(), planning=True, subgoal_credit=True, explain=True)
    first = planner.prove(book(7, 12), "ann is step7").trace[0]
    scores = {each.rollout[0]: each.rollout_score for each in first.candidates}
    assert scores == pytest.approx({"ann is step1": 0.3 + 0.7 / 7, "ann is lure1": 0.0})


def test_retrieval_shows_the_selector_the_chain_and_reads_nothing_else():
    theory, models = book(7, 300), Chains()
    assert reasoner(Chains()).prove(theory, "ann is step7").verdict == "unknown"
    assert reasoner(models, subgoal_retrieval=True).prove(theory, "ann is step7").steps[6:]
    assert models.views[0] == tuple(theory[:8])
    assert sorted(models.sentences) == sorted(f"{text}." for text in theory[:8])


def test_the_view_moves_on_when_the_chain_is_longer_than_it():
    models = Chains(capacity=11)
    proof = reasoner(models, subgoal_retrieval=True).prove(book(18, 40), "ann is step18")
    assert len(proof.steps) == 18
    assert max(map(len, models.views)) == 8


def test_a_rule_for_the_denial_opens_subgoals_too():
    theory = [*book(4, 80), "if ann is step4, then ann is not free"]
    assert reasoner(Chains(), subgoal_retrieval=True).prove(theory, "ann is free").verdict == (
        "refuted"
    )


def test_subgoals_prove_nothing_that_the_verifier_doubts():
    both = {"subgoal_retrieval": True, "subgoal_credit": True, "planning": True}
    proof = reasoner(Chains(doubted="ann is step2"), **both).prove(book(4, 80), "ann is step4")
    assert (proof.verdict, proof.score) == ("unknown", 0.0)


def test_an_unknown_names_the_limit_on_subgoals():
    limited = reasoner(Chains(), subgoal_retrieval=True, max_subgoals=4)
    assert limited.prove(book(7, 80), "ann is step7").limit == "max_subgoals"


def test_what_is_given_or_no_longer_needed_is_worth_nothing():
    goal, near, far, fact = (Literal(text).key for text in ("goal", "near", "far", "fact"))
    leads = {
        goal: [Lead(("long",), (far, near)), Lead(("short",), (fact,))],
        near: [Lead(("to near",), (deep := Literal("deep").key,))],
        deep: [Lead(("circular",), (near,))],
        fact: [Lead(("fact",))],
    }
    subgoals = Subgoals([goal], leads, ["unread"])
    worths = [subgoals.worth([], [text]) for text in ("near", "deep", "fact", "other")]
    assert worths == [1 / 2, 1 / 3, 0, 0]
    assert subgoals.worth(["near"], ["deep", "near"]) == 0
    assert subgoals.statements(["near"]) == [
        *("fact", "short", "long", "unread", "to near", "circular")
    ]


def test_the_options_are_refused_without_a_reader():
    models = TableModels({})
    with pytest.raises(InputError, match="need a reader"):
        leap_jax.load(selector=models, deducer=models, verifier=models, subgoal_retrieval=True)


def test_jitted_and_host_roll_outs_earn_the_same_credit():
    traits = "red tall kind young cold rich".split()
    theory = [f"If Ann is {a}, then Ann is {b}." for a, b in itertools.pairwise(traits)]
    theory += ["Ann is red.", "Ann is calm.", "If Ann is calm, then Ann is wise."]
    theory += [f"Guest {n} is quiet." for n in range(100)]
    options = {"clauses": False, "planning": True, "explain": True, "seek_conflict": False}
    options |= {"subgoal_retrieval": True, "subgoal_credit": True}
    options |= {"selections": 6, "min_selection": 0.02}  # the planner's own tests compile this step
    host, jit = (
        leap_jax.load(reader=Chains(), rollouts=form, **options).prove(
            [text.replace("If", "if") for text in theory], "Ann is rich."
        )
        for form in ("host", "jit")
    )
    assert [step.conclusion for step in host.steps] == [f"Ann is {t}." for t in traits[1:]]
    assert jit.steps == host.steps

    def roll_outs(proof):
        return [[(c.rollout, c.rollout_score) for c in each.candidates] for each in proof.trace]

    assert roll_outs(jit) == roll_outs(host)
    reached = ("Ann is tall.", "Ann is kind.", "Ann is young.")
    assert roll_outs(host)[0][0] == (reached, pytest.approx(0.3 + 0.7 / 3))
