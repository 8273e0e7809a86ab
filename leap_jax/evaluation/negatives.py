"""Wrong choices: other rows' goals that a T5 finds likely, as in the paper, or TF-IDF near."""

import dataclasses
import random
from collections.abc import Callable, Iterator, Sequence

from leap_jax.errors import InputError
from leap_jax.lessons.real_lessons import wrong_goals
from leap_jax.proof import Problem
from leap_jax.search.interfaces import Claim

_SAME_GOAL = 0.7  # cosine


def adversarial_choices(
    problems: Sequence[Problem],
    likelihood: Callable[[list[Claim]], list[float]],
    *,
    wrong: int = 3,
    shortlist: int = 0,
    seed: int = 0,
) -> Iterator[Problem]:
    """With `shortlist`, only that many goals, the nearest by TF-IDF, are scored for each theory.

    A goal counts as unprovable unless it is nearly the row's own, or the theory states it or holds
    all the leaves of its proof. Nobody checks the result.
    """
    rng = random.Random(seed)
    leaves = {problem.goal: set(problem.leaves) for problem in problems}
    for problem, others in zip(problems, wrong_goals(problems, len(problems)), strict=True):
        given = set(problem.theory)
        candidates = [
            goal
            for goal in dict.fromkeys(others)
            if goal not in given and not (leaves.get(goal) and leaves[goal] <= given)
        ][: shortlist or None]
        scores = likelihood([Claim(problem.theory, goal) for goal in candidates])
        picked = [
            goal for _, goal in sorted(zip(scores, candidates, strict=True), reverse=True)[:wrong]
        ]
        yield _question(problem, picked, wrong, rng)


def nearest_choices(problems: Sequence[Problem], *, seed: int = 0) -> Iterator[Problem]:
    """The three goals of the file that are nearest to each theory by TF-IDF, as wrong choices.

    It passes over a goal that is nearly the row's own, that the theory states, or that has over
    half of its gold leaves in the theory. Rows of one statement are left out.
    """
    from sklearn.feature_extraction.text import TfidfVectorizer

    if not (problems := [problem for problem in problems if len(problem.theory) > 1]):
        return
    theories, goals = [" ".join(p.theory) for p in problems], [p.goal for p in problems]
    vectorizer, rng = TfidfVectorizer().fit(theories + goals), random.Random(seed)
    to_theory, to_goal = (
        (vectorizer.transform(texts) @ vectorizer.transform(goals).T).toarray()
        for texts in (theories, goals)
    )
    for problem, nearness, likeness in zip(problems, to_theory, to_goal, strict=True):
        given = set(problem.theory)
        others = (
            problems[i] for i in (-nearness).argsort(kind="stable") if likeness[i] < _SAME_GOAL
        )
        fair = (
            o.goal
            for o in others
            if o.goal not in given and 2 * len(given & set(o.leaves)) <= len(o.leaves)
        )
        yield _question(problem, list(dict.fromkeys(fair))[:3], 3, rng)


def _question(problem: Problem, picked: list[str], wrong: int, rng: random.Random) -> Problem:
    """The hardest wrong choice comes first in `picked`."""
    if len(picked) < wrong:
        raise InputError(f"{problem.source}: the file has fewer than {wrong} other goals to offer")
    choices = tuple(rng.sample([problem.goal, *picked], wrong + 1))
    return dataclasses.replace(
        problem,
        goals=choices,
        answer=choices.index(problem.goal),
        hardest=choices.index(picked[0]),
        verdict=None,
        steps=(),
    )
