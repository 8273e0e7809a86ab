"""Test sets made automatically by changing public problems. Nobody checks them one by one."""

import dataclasses
import random
import re
from collections.abc import Callable, Iterator

from leap_jax._legacy.curriculum.vocabulary import Vocabulary
from leap_jax.lessons.real_lessons import negate
from leap_jax.proof import Problem, Verdict
from leap_jax.reading.inflection import S, indefinite_article, inflect

_FICTIONAL_NOUN = re.compile(r"\b(an? )?([a-z]+pus)(es)?\b", re.I)
_ONE_WAY_RELATION = re.compile(
    r" (is a kind of|is a part of|is a source of|is made of|is an example of|causes|requires"
    r"|contains|produces|absorbs|eats|is caused by|is used for|is required for) "
)
_OTHER_NAMES = ("Quinn", "Noor", "Tobias")


def _unprovable(problem: Problem, group: str, **changes: tuple[str, ...]) -> Problem:
    return dataclasses.replace(problem, verdict=Verdict.UNKNOWN, steps=(), group=group, **changes)  # type: ignore[arg-type]


def unseen_nouns(problem: Problem, rng: random.Random) -> Iterator[Problem]:
    """PrOntoQA with every noun replaced by a word that training never draws."""
    nouns: dict[str, str] = {}
    used = set(re.findall(r"\w+", " ".join(problem.theory).lower()))

    def replace(match: re.Match[str]) -> str:
        while match[2].lower() not in nouns:
            # One vocabulary may keep to real words, of which too few are held out.
            noun = Vocabulary(rng, held_out=True).noun()
            if " " not in noun and noun != "person" and noun not in used:
                nouns[match[2].lower()] = noun
                used.add(noun)
        noun = nouns[match[2].lower()]
        text = (
            f"{indefinite_article(noun)} {noun}"
            if match[1]
            else inflect(noun, S)
            if match[3]
            else noun
        )
        return text.capitalize() if match[0][0].isupper() else text

    theory, goals = (
        tuple(_FICTIONAL_NOUN.sub(replace, t) for t in ts) for ts in (problem.theory, problem.goals)
    )
    yield dataclasses.replace(problem, theory=theory, goals=goals, steps=(), group="unseen nouns")


def broken_chains(problem: Problem, rng: random.Random) -> Iterator[Problem]:
    """PrOntoQA without a rule that its proof needs, and with the goal about someone else."""
    removed = rng.choice(problem.leaves[1:])
    yield _unprovable(
        problem, "link removed", theory=tuple(t for t in problem.theory if t != removed)
    )
    goal = f"{rng.choice(_OTHER_NAMES)} {problem.goal.split(' ', 1)[1]}"
    yield _unprovable(problem, "subject changed", goals=(goal,))


def near_misses(problem: Problem, rng: random.Random) -> Iterator[Problem]:
    """EntailmentBank's problem, and changes to it that keep nearly all its words."""
    yield dataclasses.replace(problem, verdict=Verdict.PROVED, steps=(), group="original")
    if denial := negate(problem.goal):
        negated = _unprovable(problem, "negated goal", goals=(denial,))
        yield dataclasses.replace(negated, verdict=Verdict.REFUTED)
    if swapped := _swap_roles(problem.goal):
        yield _unprovable(problem, "swapped roles", goals=(swapped,))
    spoiled = [
        (leaf, new) for leaf in problem.leaves for new in (negate(leaf), _swap_roles(leaf)) if new
    ]
    if spoiled:
        old, new = rng.choice(spoiled)
        theory = tuple(new if text == old else text for text in problem.theory)
        yield _unprovable(problem, "premise replaced", theory=theory)


def among_distractors(
    problem: Problem, sentences: list[str], count: int, rng: random.Random
) -> Problem:
    theory = [*problem.theory, *rng.sample(sentences, min(count, len(sentences)))]
    rng.shuffle(theory)
    return dataclasses.replace(problem, theory=tuple(theory), steps=())


def _swap_roles(text: str) -> str | None:
    parts = _ONE_WAY_RELATION.split(text)
    if len(parts) != 3 or parts[0] == parts[2] or re.search(r"\b(if|when|as|that|which)\b", text):
        return None
    return " ".join(reversed(parts))


PERTURBATIONS: dict[str, Callable[[Problem, random.Random], Iterator[Problem]]] = {
    function.__name__: function for function in (unseen_nouns, broken_chains, near_misses)
}
