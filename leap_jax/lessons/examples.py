"""What each model is trained on, and how gold proofs become that."""

import itertools
import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from leap_jax.lessons._mix import Mix
from leap_jax.proof import Problem

Pair = tuple[int, int]
STATES_PER_SELECTION = 3
_GARBLINGS = Mix(stuttering=25, cut_short=20, spliced=30, scrambled=25)


class SelectionState(NamedTuple):
    size: int  # how many of the example's statements are known at this point
    targets: dict[tuple[int, ...], float]  # selections and their worth; the gold one comes first
    spent: tuple[Pair, ...] = ()  # pairs whose conclusion is known, which the search rules out
    needed: tuple[int, ...] = ()  # the statements that the rest of the proof uses


class SelectionExample(NamedTuple):
    """Several moments of one search, which share the cost of reading the statements."""

    goal: str
    statements: tuple[str, ...]
    states: tuple[SelectionState, ...]
    feeds: tuple[Pair, ...] | None = None  # (i, j): i meets a condition of j; -1 is the goal
    combines: dict[Pair, bool] | None = None  # whether anything follows from a pair


class DeductionExample(NamedTuple):
    premises: tuple[str, ...]
    conclusion: str  # empty when nothing follows


class Judgement(NamedTuple):
    premises: tuple[str, ...]
    claim: str
    entailment: float
    contradiction: float = 0.0  # negative if the source does not say


class Contrast(NamedTuple):
    """A deduction of a gold proof, against one made on the way to an unprovable goal."""

    deduction: str
    goal: str
    false_deduction: str
    false_goal: str


Example = SelectionExample | DeductionExample | Judgement | Contrast


def deductions(problem: Problem) -> Iterator[DeductionExample]:
    """One example for each step of the proof of `problem`."""
    return (DeductionExample(step.premises, step.conclusion) for step in problem.steps)


def selections(problem: Problem) -> Iterator[SelectionExample]:
    """One example for each step of the proof of `problem`.

    Later steps whose premises are already known are good choices too.
    """
    known = list(dict.fromkeys(problem.theory))
    for done, step in enumerate(problem.steps):
        left = [[known.index(p) for p in s.premises if p in known] for s in problem.steps[done:]]
        ready = [
            tuple(indices)
            for indices, later in zip(left, problem.steps[done:], strict=True)
            if len(indices) == len(later.premises)
        ]
        needed = tuple(itertools.chain(*left))
        state = SelectionState(len(known), dict.fromkeys(ready, 1.0), needed=needed)
        yield SelectionExample(problem.goal, tuple(known), (state,))
        if step.conclusion not in known:
            known.append(step.conclusion)


def reorder(example: SelectionExample, order: Sequence[int]) -> SelectionExample:
    """Keeps the statements `order` of a single-state example, in that order."""
    place = {old: new for new, old in enumerate(order)}
    (state,) = example.states
    targets = {tuple(place[i] for i in chosen): worth for chosen, worth in state.targets.items()}
    moved = SelectionState(len(order), targets, needed=tuple(place[i] for i in state.needed))
    return SelectionExample(example.goal, tuple(example.statements[i] for i in order), (moved,))


def shuffled(
    example: SelectionExample | DeductionExample, rng: random.Random
) -> SelectionExample | DeductionExample:
    """The paper's denoising: the same example with its statements in a random order."""
    if isinstance(example, DeductionExample):
        return example._replace(premises=tuple(rng.sample(example.premises, len(example.premises))))
    return reorder(example, rng.sample(range(len(example.statements)), len(example.statements)))


def garbled(text: str, sources: Sequence[str], rng: random.Random) -> str:
    """`text` as a deducer might break it: cut short, stuttering, scrambled or spliced.

    A spliced piece comes from `sources`.
    """
    words, other = text.split(), rng.choice(sources).split()
    start, kind = rng.randrange(len(words)), _GARBLINGS.draw(rng)
    if kind.stuttering:
        broken = words[: start + 1] + words[max(0, start - rng.randint(1, 3)) :]
    elif kind.cut_short:
        broken = [*words[: start + 1], rng.choice(("a", "the", "and", "of", "is", "then", "or"))]
    elif kind.spliced:
        piece = other[(cut := rng.randrange(len(other))) : cut + rng.randint(2, 4)]
        broken = words[:start] + piece + words[start + rng.randint(0, 2) :]
    else:
        broken = words[:start] + rng.sample(words[start : start + 5], len(words[start : start + 5]))
        broken += words[start + 5 :]
    result = " ".join(broken)
    return f"{text} {words[-1]} of" if result == text or result in sources else result


Selection, Deduction = SelectionExample, DeductionExample  # their former names
