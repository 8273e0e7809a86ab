"""The generated lessons of the reader and the matcher, against independent labels."""

import collections
import itertools
import random
import re

import pytest

from leap_jax.datasets._clause_lessons import written_matches, written_readings
from leap_jax.errors import InputError
from leap_jax.lessons._categories import category_lesson
from leap_jax.lessons._limits import clock_lesson, date_lesson, number_lesson
from leap_jax.lessons._matches import Perturber
from leap_jax.lessons._readings import Recombiner
from leap_jax.reading import _quantities
from leap_jax.reading._fidelity import is_faithful
from leap_jax.reading._forms import normal_form, spelt_out
from tests.support.clause_lessons import READINGS

LABELS = {"inside": "meets", "outside": "denies", "across": "neither"}
KINDS = ("cat", "pet", "toy")


@pytest.mark.parametrize("lesson", [number_lesson, date_lesson, clock_lesson])
def test_labels_agree_with_the_numbers_as_they_are_written(lesson):
    rng, counts = random.Random(0), collections.Counter()
    for fact, clause, label in (lesson(rng, "Ann") for _ in range(600)):
        if re.search(r"between ([£$]|\S+%)", clause):  # only one end has the unit
            continue
        stated, required = (_quantities.find(spelt_out(text))[0] for text in (fact, clause))
        place, _ = _quantities.compare(stated, required) or ("across", 0)
        assert label in (LABELS[place], "neither"), (fact, clause)  # "neither" of another measure
        counts[label, LABELS[place]] += 1
    assert min(counts[label, label] for label in ("meets", "denies")) > 150
    assert counts["neither", "meets"] + counts["neither", "denies"] < 150


def holds(text, things):
    subject, kind = re.findall("|".join(KINDS), text)
    members = [kind in thing for thing in things if subject in thing]
    if re.search(r"^no |never|^not one", text):
        return not any(members)
    if "not" in text.split():
        return not all(members)
    if text.startswith("most"):
        return 2 * sum(members) > len(members)
    return any(members) if re.match("some|at least|there", text) else all(members)


def test_category_labels_hold_in_every_small_world_without_an_empty_kind():
    sorts = [sort for n in (1, 2, 3) for sort in itertools.combinations(KINDS, n)]
    groups = itertools.combinations_with_replacement([(), *sorts], 4)
    worlds = [things for things in groups if {*itertools.chain(*things)} == {*KINDS}]
    rng = random.Random(0)
    for fact, clause, label in (category_lesson(rng, KINDS) for _ in range(200)):
        outcomes = {holds(clause, things) for things in worlds if holds(fact, things)}
        right = "neither" if len(outcomes) > 1 else "meets" if True in outcomes else "denies"
        assert label == right, (fact, clause)


def test_recombined_readings_are_faithful():
    rng, recombiner = random.Random(0), Recombiner(READINGS)
    made = [recombiner.make(rng) for _ in range(300)]
    # So few clauses now and then make a rule whose result is one of its conditions.
    made = [each for each in made if not re.search(r"(\[.*?\]).* then \1", each[1])]
    assert [lesson for lesson in made if not is_faithful(*lesson)] == []
    assert len(set(made)) > 150


def test_no_perturbed_pair_goes_against_its_normal_forms():
    rng, perturber = random.Random(0), Perturber(READINGS)
    made = [perturber.make(rng) for _ in range(1500)]
    for fact, clause, label in made:
        form = normal_form(fact)
        forced = {form: "meets", form.opposite(): "denies"}.get(normal_form(clause), label)
        assert label == forced, (fact, clause)
    assert {label for *_, label in made} == set(LABELS.values())


def test_lesson_files_are_read_and_a_bad_line_is_named(tmp_path):
    readings, matches = tmp_path / "readings_a.txt", tmp_path / "matches_a.txt"
    readings.write_text("# A comment\nAnn sings. => =\n")
    matches.write_text("it is red | + it is ruby | - it is blue\n")
    assert written_readings([tmp_path]) == [("Ann sings.", "=")]
    assert [label for *_, label in written_matches([tmp_path])] == ["meets", "denies"]
    for path, read in ((readings, written_readings), (matches, written_matches)):
        path.write_text("\nAnn sings.\n")
        with pytest.raises(InputError, match=f"{path.name}:2"):
            read([tmp_path])
