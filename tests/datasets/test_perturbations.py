import random

from leap_jax.datasets.perturbations import broken_chains, near_misses, unseen_nouns
from leap_jax.proof import Problem, Step, Verdict


def problem(first, second, goal):
    return Problem((first, second), (goal,), Verdict.PROVED, (Step((first, second), goal),))


FICTION = problem("Max is an impus.", "Impuses are shy.", "Max is shy.")


def test_a_noun_is_replaced_in_all_its_forms():
    (changed,) = unseen_nouns(FICTION, random.Random(0))
    noun = changed.theory[0].split()[-1].rstrip(".")
    assert "impus" not in " ".join(changed.theory).lower()
    assert changed.theory[1].lower().startswith(noun[:3])
    assert changed.verdict == "proved"


def test_there_are_enough_unseen_nouns():
    theory = tuple(f"{a}{b}pus" for a in "bcdfg" for b in "aeiou")
    for seed in range(12):
        (changed,) = unseen_nouns(Problem(theory, ("Max is shy.",)), random.Random(seed))
        assert len(set(changed.theory) - set(theory)) == len(theory)


def test_broken_chains_are_unknown():
    shorter, other = broken_chains(FICTION, random.Random(0))
    assert shorter.theory == ("Max is an impus.",)
    assert not other.goal.startswith("Max")
    assert shorter.verdict == other.verdict == "unknown"


def test_near_misses_keep_the_words():
    original = problem("a pug is a kind of dog", "dogs live as pets", "a pug is a kind of pet")
    made = {each.group: each for each in near_misses(original, random.Random(0))}
    assert made["negated goal"].goal == "a pug is not a kind of pet"
    assert made["swapped roles"].goal == "pet is a kind of a pug"
    assert made["premise replaced"].theory[0] != original.theory[0]
    assert [each.verdict for each in made.values()] == ["proved", "refuted", "unknown", "unknown"]
