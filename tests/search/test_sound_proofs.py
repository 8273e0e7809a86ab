import pytest
from hypothesis import given
from hypothesis import strategies as st

from leap_jax.errors import InputError
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.memo import Memo
from leap_jax.search.options import PAPER, SearchOptions
from tests.support.toys import ArbitraryModels, TableModels, engine, search

CHAIN = {"a & b": (0.7, "middle"), "middle & c": (0.9, "goal"), "a & c": (0.8, "aside")}


def conclusions(finding):
    return [step.conclusion for step in finding.node.derivation()]


def test_only_the_needed_steps_are_kept():
    outcome = search(TableModels(CHAIN), "abc", "goal", planning=False, buffer_size=1)
    assert outcome.path == ("aside", "middle", "goal")
    assert conclusions(outcome.findings.proof) == ["middle", "goal"]


def test_the_weakest_step_bounds_the_score_unless_the_papers_rule_is_asked_for():
    models = TableModels(CHAIN, doubted={"middle": 0.2})
    checked = search(models, "abc", "goal")
    assert (checked.verdict, checked.findings.proof.score) == ("unknown", 0.2)
    assert search(models, "abc", "goal", check_steps=False).findings.proof.score == 0.99


def test_contradiction_refutes():
    models = TableModels({"a & b": (0.9, "not goal")})
    outcome = search(models, "ab", "goal")
    assert (outcome.verdict, conclusions(outcome.findings.refutation)) == ("refuted", ["not goal"])
    assert search(models, "ab", "goal", use_contradiction=False).verdict == "unknown"


def test_a_stated_goal_takes_no_step():
    searcher = engine(TableModels(CHAIN))
    (outcome,) = searcher.search([(Theory(["a", "b", "goal"]), "goal")])
    assert (outcome.verdict, conclusions(outcome.findings.proof)) == ("proved", [])
    assert searcher.models.calls()["select"]["asked"] == 0


def test_the_search_stops_when_nothing_new_follows():
    outcome = search(TableModels(CHAIN), "abc", "elsewhere", explain=True, max_steps=50)
    assert sorted(outcome.path) == ["aside", "goal", "middle"]
    assert outcome.trace[-1].step == 3


@pytest.mark.parametrize("options", [{}, PAPER])
def test_a_single_statement(options):
    assert search(TableModels({}), ["goal"], "goal", **options).verdict == "proved"
    assert search(TableModels({}), ["other"], "goal", **options).verdict == "unknown"


def test_the_trace_shows_what_planning_changed():
    first = search(TableModels(CHAIN), "abc", "goal", explain=True, rollout_depth=1).trace[0]
    best, other = first.candidates
    assert (best.premises, other.premises) == (("a", "b"), ("a", "c"))
    assert best.rollout == ("middle", "goal")
    assert best.score < other.score
    assert best.planned_score > other.planned_score


@given(
    seed=st.integers(0, 10**6),
    theory=st.lists(st.sampled_from([f"word {n}" for n in range(9)]), min_size=1, unique=True),
    flags=st.fixed_dictionaries(
        dict.fromkeys(("planning", "check_steps", "avoid_repeats", "stop_early"), st.booleans())
    ),
)
def test_every_premise_is_given_or_deduced_earlier(seed, theory, flags):
    thresholds = {"proved_threshold": 0.95, "max_steps": 4, "buffer_size": 2, "selections": 2}
    outcome = search(ArbitraryModels(seed), theory, "goal", **flags, **thresholds)
    for score, node in outcome.findings:
        known = set(theory)
        for step in node.derivation():
            assert set(step.premises) <= known
            assert step.conclusion not in known
            assert step.score is None or score <= step.score
            known.add(step.conclusion)
        assert node.text in known
        assert 0 <= score <= 1
    if flags["avoid_repeats"]:
        assert len(set(outcome.path)) == len(outcome.path)


def test_a_memo_is_bounded_and_computes_a_repeat_once():
    batches = []
    memo = Memo(lambda keys: batches.append(keys) or [-key for key in keys], 2)
    assert memo([1, 2, 1, 3]) == [-1, -2, -1, -3]
    assert memo([3, 2]) == [-3, -2]
    assert (batches, len(memo.results)) == ([[1, 2, 3], [2]], 2)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"planing": False}, "did you mean 'planning'"),
        ({"planning": "no"}, "must be of type bool"),
        ({"buffer_size": 0}, "1 or more"),
        ({"alpha": float("nan")}, "0 or more"),
        ({"dtype": "float16"}, "one of float32, bfloat16"),
    ],
)
def test_bad_options(keywords, message):
    with pytest.raises(InputError, match=message):
        SearchOptions.from_keywords(keywords)
