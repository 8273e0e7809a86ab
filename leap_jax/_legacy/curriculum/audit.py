"""Checks a proof's steps against the logic of the world that the problem came from."""

from collections.abc import Iterable

from leap_jax._legacy.curriculum.inference import consequences
from leap_jax._legacy.curriculum.logic import Statement
from leap_jax._legacy.curriculum.wording import Writer
from leap_jax._legacy.curriculum.world import World
from leap_jax.proof import Step
from leap_jax.reading.normal_form import fold


def valid_steps(world: World, steps: Iterable[Step]) -> list[bool]:
    """Strict: a right conclusion in other words than the generator's counts as invalid.

    A step that rests on an invalid one has no known meaning, and counts as invalid too.
    """
    meanings: dict[str, Statement] = {fold(world.text(s)): s for s in world.theory}
    results = []
    for step in steps:
        premises = [meanings[fold(text)] for text in step.premises if fold(text) in meanings]
        derivable = consequences(*premises) if len(premises) == len(step.premises) == 2 else ()
        wordings = {fold(Writer().write(statement)): statement for statement in derivable}
        results.append(fold(step.conclusion) in wordings)
        if results[-1]:
            meanings[fold(step.conclusion)] = wordings[fold(step.conclusion)]
    return results
