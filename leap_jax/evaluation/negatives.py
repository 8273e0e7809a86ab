"""The paper's adversarial negatives: other rows' goals that a T5 finds likely given the theory."""

import dataclasses
import random
from collections.abc import Callable, Iterator, Sequence

from leap_jax.data.real_lessons import wrong_goals
from leap_jax.errors import InputError
from leap_jax.proof import Problem
from leap_jax.search.interfaces import Claim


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
        if len(candidates) < wrong:
            raise InputError(
                f"{problem.source}: the file has fewer than {wrong} other goals to offer"
            )
        scores = likelihood([Claim(problem.theory, goal) for goal in candidates])
        picked = [
            goal for _, goal in sorted(zip(scores, candidates, strict=True), reverse=True)[:wrong]
        ]
        choices = tuple(rng.sample([problem.goal, *picked], wrong + 1))
        yield dataclasses.replace(
            problem,
            goals=choices,
            answer=choices.index(problem.goal),
            hardest=choices.index(picked[0]),
            verdict=None,
            steps=(),
        )
