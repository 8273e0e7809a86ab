"""Restatements, the closing step and what an unknown verdict shows, on toy models."""

import leap_jax
from leap_jax import Belief, Deduction
from tests.support.toys import TableModels


class Reading(TableModels):
    """`readings` maps a text to its restatement, and `beliefs` any claim to its belief."""

    def __init__(self, steps, readings=(), beliefs=(), **keywords):
        super().__init__(steps, **keywords)
        self._readings, self._beliefs = dict(readings), dict(beliefs)

    def deduce(self, selections, count):
        return [
            super(Reading, self).deduce([each], count)[0]
            if each[1:]
            else [Deduction(0.0, self._readings.get(each[0], each[0]))]
            for each in selections
        ]

    def verify(self, claims):
        return [
            self._beliefs.get(f"{' & '.join(c.premises)} > {c.text}") or self._usual(c)
            for c in claims
        ]

    def _usual(self, claim):
        if self._readings.get(claim.premises[0]) == claim.text:
            return Belief(0.95, 0.0)
        is_step = frozenset(claim.premises) in self._steps
        return super().verify([claim])[0] if is_step or not claim.premises[1:] else Belief(0.0, 0.0)


def prove(models, theory, goal, **options):
    roles = dict.fromkeys(("selector", "deducer", "verifier"), models)
    return leap_jax.load(**roles, restate=True, **options).prove(theory, goal)


def steps(proof):
    return [(*step.premises, step.conclusion) for step in proof.derivation]


def test_a_restatement_is_a_visible_step_that_bounds_the_score():
    proof = prove(Reading({"a & b": (0.9, "goal")}, {"ornate a": "a"}), ["ornate a", "b"], "goal")
    assert steps(proof) == [("ornate a", "a"), ("a", "b", "goal")]
    assert (proof.score, proof.unread) == (0.95, ())


def test_a_statement_whose_restatement_fails_its_check_is_named():
    models = Reading({"a & b": (0.9, "goal")}, {"ornate a": "a"}, {"ornate a > a": Belief(0.1, 0)})
    proof = prove(models, ["ornate a", "b"], "goal")
    assert (proof.verdict, proof.unread) == ("unknown", ("ornate a",))


def test_a_goal_is_not_replaced_by_a_reading_that_says_less():
    assert prove(Reading({}, {"a and more": "a"}), ["a", "b"], "a and more").verdict == "unknown"
    both_ways = Reading({}, {"is it a?": "a"}, {"a > is it a?": Belief(0.9, 0)})
    assert prove(both_ways, ["a", "b"], "is it a?").verdict == "proved"


def test_a_pronoun_takes_the_nearest_subject_that_fits():
    readings = {
        "ann sings. she hums": "ann hums",
        "eve sings. she hums": "eve hums",
        "bob sings. she hums": "",
    }
    theory = ["eve sings", "ann sings", "bob sings", "she hums"]
    assert steps(prove(Reading({}, readings), theory, "ann hums")) == [
        ("ann sings", "she hums", "ann hums")
    ]
    assert prove(Reading({}, readings), theory, "eve hums").verdict == "unknown"


def test_the_closing_step_takes_three_premises():
    models = Reading({}, beliefs={"red & big & old > red big old": Belief(0.9, 0.0)})
    theory = ["red", "wet", "big", "old"]
    assert prove(models, theory, "red big old").verdict == "unknown"
    assert steps(prove(models, theory, "red big old", closing_premises=3)) == [
        ("red", "big", "old", "red big old")
    ]


def test_an_unknown_verdict_shows_only_sound_steps():
    models = Reading({"a & b": (0.9, "middle"), "middle & c": (0.9, "goal")}, doubted={"goal": 0.3})
    assert len(prove(models, list("abc"), "goal").derivation) == 2
    proof = prove(models, list("abc"), "goal", min_shown=0.8)
    assert (proof.score, steps(proof)) == (0.3, [("a", "b", "middle")])
