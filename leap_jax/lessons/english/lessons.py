"""Training examples for each of the three models."""

import random
from collections.abc import Iterator

from leap_jax.lessons.english import oracle, prefix_form, worlds
from leap_jax.lessons.english._arguments import Arguments
from leap_jax.lessons.english._deductions import DeductionLessons
from leap_jax.lessons.english._judgements import JudgementLessons
from leap_jax.lessons.english._material import Material
from leap_jax.lessons.english.formulas import Formula, Literal
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.lessons.english.selections import SelectionLessons
from leap_jax.lessons.examples import DeductionExample, Judgement, SelectionExample
from leap_jax.proof import Problem, Step, Verdict

# How often each choice is made, where it arises.
_TRANSLATED_FACT = 0.08


class Teacher:
    """Draws lessons with the words of `book`; they depend on `rng` alone.

    Each method that yields draws one lesson, which may be several examples or none.
    """

    def __init__(self, book: Phrasebook, rng: random.Random) -> None:
        self._inventor = Inventor(book, rng)
        self._material = material = Material(self._inventor)
        self.sampler, self._grammar = material.sampler, self._inventor.grammar
        self._arguments = Arguments(material)
        self._selections = SelectionLessons(self.sampler, material.given, material.case)
        self._deductions = DeductionLessons(material)
        self._judgements = JudgementLessons(material, self._arguments)

    def selections(self) -> Iterator[SelectionExample]:
        """For the selector: moments of a search, with the worth of each pair of statements."""
        return self._selections.draw()

    def deductions(self) -> Iterator[DeductionExample]:
        """For the deducer: a statement and its plain wording, or two and what follows."""
        yield self._deductions.draw()

    def judgements(self) -> Iterator[Judgement]:
        """For the verifier: premises, a claim, and whether they prove or refute it."""
        return self._judgements.draw()

    def translations(self) -> Iterator[DeductionExample]:
        """For the first-order baseline: a sentence and its formula."""
        formula = self.sampler.statement()
        if self._inventor.chance(_TRANSLATED_FACT):
            formula = self.sampler.literal(self._inventor.individual())
        text = self._material.restatement(formula).text
        yield DeductionExample((text,), prefix_form.write(formula, self._grammar))

    def argument(self) -> tuple[list[Formula], Formula, bool]:
        """Premises, a claim that may or may not follow, and whether to word them freely."""
        return self._arguments.draw()

    def problem(self) -> tuple[Problem, list[str]]:
        """A plain theory with the verdict and proof that its facts give, and an unproved goal."""
        while not isinstance((world := worlds.generate(self.sampler)).goal, Literal):
            pass
        say, goal = self._grammar.plain, world.goal
        verdicts = {oracle.judge([statement], goal) for each in world.targets for statement in each}
        verdict = verdicts.pop() if len(verdicts) == 1 else None
        steps = {
            step.conclusion: Step((say(step.first), say(step.second)), say(step.conclusion))
            for step in reversed(world.useful(world.theory))
        }
        theory = tuple(map(say, world.theory))
        problem = Problem(theory, (say(goal),), verdict or Verdict.UNKNOWN, tuple(steps.values()))
        other = self._inventor.lookalike(goal.predicate)
        return problem, [say(goal._replace(predicate=other))]
