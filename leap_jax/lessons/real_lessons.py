"""Examples from real proofs for models trained from nothing.

The public sets' steps lean on knowledge that a small model lacks, so their labels are below 1: they
teach it to rank such goals, while a verdict still needs a step that it can check.
"""

import random
import re
from collections.abc import Iterator, Sequence

from leap_jax.lessons import examples
from leap_jax.lessons.examples import Judgement, SelectionExample
from leap_jax.proof import Problem

_LOOSE_STEP = 0.7
_LEAST_SUPPORT = 0.3
_SAME_GOAL_SIMILARITY = 0.7

# How often each choice is made, where it arises.
_WRONG_GOAL = 0.3
_WRONG_CONCLUSION = 0.5
_GOAL_REPEATED = 0.5


def wrong_goals(problems: Sequence[Problem], count: int = 4) -> list[list[str]]:
    """For each of `problems` its wrong choices, or else `count` other goals near by TF-IDF."""
    from sklearn.feature_extraction.text import TfidfVectorizer

    goals = [problem.goal for problem in problems]
    vectors = TfidfVectorizer(token_pattern=r"\S+").fit_transform(goals)
    wrong = []
    for index, problem in enumerate(problems):
        if len(problem.goals) > 1:
            wrong.append([goal for goal in problem.goals if goal != problem.goal])
            continue
        similarity = (vectors @ vectors[index].T).toarray()[:, 0]
        order = (-similarity).argsort(kind="stable")
        wrong.append([goals[i] for i in order[similarity[order] < _SAME_GOAL_SIMILARITY][:count]])
    return wrong


def selections(
    problem: Problem, wrong: list[str], rng: random.Random
) -> Iterator[SelectionExample]:
    """The gold selections of `problem` among some of its distractors.

    For one of the `wrong` goals, nothing is worth selecting.
    """
    for example in examples.selections(problem):
        (state,) = example.states
        spare = [index for index in range(state.size) if index not in state.needed]
        kept = [*set(state.needed), *rng.sample(spare, min(len(spare), rng.choice((3, 6, 12))))]
        example = examples.reorder(example, kept)
        yield example
        if wrong and len(problem.goals) == 1 and rng.random() < _WRONG_GOAL:
            idle = examples.SelectionState(len(kept), {})
            yield example._replace(goal=rng.choice(wrong), states=(idle,))


def judgements(
    problem: Problem, wrong: list[str], rng: random.Random, *, loose: bool
) -> Iterator[Judgement]:
    """The steps and statements of `problem`, against its goal and the `wrong` ones.

    A statement supports the goal by the share of the proof's leaves that lie under it. With
    `loose`, a gold step is labelled below 1.
    """
    leaves = {text: {text} for text in problem.leaves}
    total = len(leaves)
    for step in problem.steps:
        leaves[step.conclusion] = set().union(*(leaves[text] for text in step.premises))
        if len(step.premises) == 2:
            premises = tuple(rng.sample(step.premises, 2))
            yield Judgement(premises, step.conclusion, _LOOSE_STEP if loose else 1)
            if wrong and rng.random() < _WRONG_CONCLUSION:
                yield Judgement(premises, negate(step.conclusion) or rng.choice(wrong), 0)
    for text, below in leaves.items():
        if text != problem.goal:
            yield Judgement(
                (text,), problem.goal, _LOOSE_STEP * max(_LEAST_SUPPORT, len(below) / total)
            )
        elif rng.random() < _GOAL_REPEATED:
            yield Judgement((text,), text, 1)
            yield Judgement((_blur(text, rng),), text, _LOOSE_STEP / 2)
        elif denial := negate(text):
            yield Judgement((text,), denial, 0, 1)
        if wrong:
            yield Judgement((text,), rng.choice(wrong), 0)
    spare = [text for text in problem.theory if text not in leaves]
    for text in rng.sample(spare, min(len(spare), 2)):
        yield Judgement((text,), rng.choice([*wrong, problem.goal]), 0)


def negate(text: str) -> str | None:
    """`text` denied at its first auxiliary verb; None if it has none or may be a condition."""
    if re.search(r"\b(if|when|as|not|no|cannot)\b", text):
        return None
    denied, count = re.subn(r"\b(is|are|was|were|can|will)\b", r"\1 not", text, count=1)
    return denied if count else None


def _blur(text: str, rng: random.Random) -> str:
    """Loses a stretch of words, as a weak deducer does."""
    words = text.split()
    start = rng.randrange(len(words))
    return " ".join(words[:start] + words[start + rng.randint(2, 4) :]) or text
