import dataclasses

import numpy as np
import pytest
from sklearn.metrics import f1_score, roc_auc_score

from leap_jax.documents.entailmentbank import format_proof, parse_proof
from leap_jax.documents.problems import read_problems
from leap_jax.evaluation import binary, statistics, trees, verdicts
from leap_jax.evaluation.negatives import adversarial_choices, nearest_choices
from leap_jax.evaluation.overlap import overlap_scores
from leap_jax.proof import Problem, Step

THEORY = ("a", "b", "a", "c")
GOLD = "sent3 & sent2 -> int1: x; int1 & sent4 -> hypothesis;"
TREE = Problem(THEORY, ("goal",), steps=parse_proof(GOLD, THEORY, "goal"))


def test_binary_figures_match_scikit_learn():
    rng = np.random.default_rng(0)
    test = binary.Scores(rng.beta(3, 2, 80).round(1), rng.beta(2, 3, 60).round(1))
    figures = binary.metrics(test, binary.Scores(np.array([0.4, 0.9]), np.array([0.1, 0.3])))
    labels, scores = np.repeat([1, 0], [80, 60]), np.concatenate(test)
    assert figures["threshold"] == 0.4
    assert figures["auroc"]["value"] == pytest.approx(roc_auc_score(labels, scores))
    assert figures["f1"]["value"] == pytest.approx(f1_score(labels, scores >= 0.4))
    curves = binary.curves(test)
    for name, curve in (("auroc", "roc"), ("auacc_negative", "negative")):
        area = np.trapezoid(curves[curve][0], binary.GRID)
        assert figures[name]["value"] == pytest.approx(area, abs=0.02)


def test_the_interval_is_near_the_normal_one():
    figure = statistics.mean([0, 1] * 200)
    assert (figure["low"], figure["high"]) == pytest.approx((0.451, 0.549), abs=0.01)


def test_overlap():
    assert overlap_scores(["Cats purr."], ["the cat PURRS", "dogs purr", "!"]) == [1, 0.5, 0]


def test_unreadable_answers_are_counted_apart_from_wrong_ones():
    def row(answer, verdict, unparsed=False):
        given = {"answer": answer, "verdicts": [verdict], "unparsed": unparsed}
        return given | {"scores": [0.5], "overlap": [0.5], "group": ""}

    rows = [row("proved", "proved"), row("unknown", "proved"), row("unknown", "unknown", True)]
    figures = verdicts.metrics(rows)
    assert (figures["wrong"], figures["unparsed"]) == (1, 1)
    assert figures["accuracy"]["value"] == pytest.approx(1 / 3)
    assert figures["false_proof_rate"]["value"] == 0.5


def test_proving_nothing_does_not_hide_false_proofs_at_80_percent_recall():
    scores = {"proved": [0.1, 0.3, 0.4, 0.5, 0.6], "unknown": [0.0, 0.2, 0.29, 0.3]}
    shared = {"verdicts": ["unknown"], "unparsed": False, "overlap": [1], "group": ""}
    figures = verdicts.metrics(
        shared | {"answer": answer, "scores": [score]}
        for answer in scores
        for score in scores[answer]
    )
    assert figures["false_proof_rate"]["value"] == 0
    assert figures["false_at_80_recall"]["value"] == 0.25
    assert figures["overlap_control"]["false_at_80_recall"]["value"] == 1


def test_a_repeated_sentence_counts_by_its_number_as_in_the_official_scorer():
    exported = format_proof(THEORY, TREE.steps)
    assert exported == "$proof$ = sent1 & sent2 -> int1: x; int1 & sent4 -> hypothesis;"
    problem = dataclasses.replace(TREE, notation=GOLD)
    assert set(trees.score_line(problem, GOLD).values()) == {1}
    assert trees.score_line(problem, exported)["leaves_f1"] == pytest.approx(2 / 3)


@pytest.mark.parametrize("line", ["", "nonsense", "sent1 & sent9 -> hypothesis;", "int1 ->"])
def test_a_malformed_proof_scores_0(line):
    assert set(trees.score_line(TREE, line).values()) == {0}


def test_a_partial_proof():
    figures = trees.score_line(TREE, "sent1 & sent2 -> hypothesis;")
    assert list(figures.values()) == pytest.approx([0.8, 0, 2 / 3, 0])


def test_a_repeated_step_counts_against_precision():
    line = "sent1 & sent2 -> int1: x; sent1 & sent2 -> int2: y; int2 & sent4 -> hypothesis;"
    assert trees.score_line(TREE, line)["steps_f1"] == pytest.approx(2 * 2 / (3 + 2))


def test_gold_conclusions_of_equal_text_stay_apart():
    gold = "sent1 & sent2 -> int1: x; sent3 & sent4 -> int2: x; int1 & int2 -> hypothesis;"
    problem = Problem(THEORY, ("goal",), steps=parse_proof(gold, THEORY, "goal"), notation=gold)
    assert trees.score_line(problem, gold)["steps_f1"] == 1
    wrong = gold.replace("int1 & int2", "int2")
    assert trees.score_line(problem, wrong)["steps_f1"] == pytest.approx(2 / 3)


def test_not_proved_accepts_refuted_and_unknown():
    cases = [("not_proved", "refuted"), ("not_proved", "unknown"), ("not_proved", "proved"),
             ("proved", "proved"), ("proved", "unknown")]  # fmt: skip
    common = {"overlap": [0], "scores": [0], "unparsed": False, "group": ""}
    figures = verdicts.metrics(common | {"answer": a, "verdicts": [v]} for a, v in cases)
    names = ("accuracy", "always_unknown", "recall", "wrong_verdict_share")
    assert [figures[name]["value"] for name in names] == pytest.approx([0.6, 0.6, 0.5, 1 / 3])


def test_the_control_joins_the_sentences_that_share_a_word_with_the_goal():
    theory = ("Rex is a dog", "dogs bark", "the cat is big", "Rex is old")
    steps = parse_proof("sent1 & sent2 -> hypothesis", theory, "Rex barks")
    figures = trees.control_metrics([Problem(theory, ("Rex barks",), steps=steps)])
    assert (figures["leaves_f1"]["value"], figures["steps_f1"]["value"]) == (0.8, 0)


def test_a_conclusion_cannot_break_the_notation():
    steps = [Step(("a", "b"), "x; y -> z:\nw"), Step(("x; y -> z:\nw", "c"), "goal")]
    assert set(trees.score_line(TREE, format_proof(THEORY, steps)).values()) == {1}


@pytest.mark.parametrize("task", [1, 2])
def test_real_gold_scores_1(shared, task):
    """Nearly always: the official alignment confuses two steps that have the same leaves."""
    problems = list(read_problems(shared / f"data/entailmentbank/task_{task}/test.jsonl"))
    figures = [trees.score_line(problem, problem.notation) for problem in problems]
    assert {each["leaves_f1"] for each in figures} == {1}
    assert sum(each["steps_all_correct"] for each in figures) > 0.97 * len(problems)


def test_the_choices_built_from_entailmentbank_are_the_ones_that_we_report_on(shared):
    built = nearest_choices(list(read_problems(shared / "data/entailmentbank/task_1/dev.jsonl")))
    ours, theirs = (
        [(set(p.goals), p.goal, p.goals[p.hardest]) for p in rows]
        for rows in (built, read_problems(shared / "data/choices/task_1_dev.jsonl"))
    )
    assert ours == theirs


def test_adversarial_choices_are_the_likeliest_goals_that_the_theory_lacks():
    goals = ["one", "three", "eleven", "seventy", "thirteen", "seventeen"]
    problems = [Problem(("seventeen",), (goal,)) for goal in goals]
    first = next(adversarial_choices(problems, lambda claims: [len(c.text) for c in claims]))
    assert set(first.goals) == {"one", "eleven", "seventy", "thirteen"}
    assert (first.goal, first.goals[first.hardest]) == ("one", "thirteen")
