"""The questions that go beyond one goal, all answered from one forward search."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from leap_jax._system.limits import MAX_EXPLORED_STATEMENTS
from leap_jax.errors import InputError
from leap_jax.proof import Conflict, Proof, Results, Verdict
from leap_jax.questions import answers, conflicts, gaps
from leap_jax.questions.forward import Forward, saturate
from leap_jax.reading.intake import Given, Intake
from leap_jax.reading.questions import Question
from leap_jax.search.additions.givens import make_givens
from leap_jax.search.beam import Outcome
from leap_jax.search.engine import Engine
from leap_jax.search.paths import Finding, Findings, Node
from leap_jax.search.scheduler import Coroutine

Item = TypeVar("Item")
_Weigh = Callable[[Finding, str, bool], Coroutine[Finding]]


class Exploration:
    """Everything that follows from one theory."""

    def __init__(
        self, engine: Engine, intake: Intake, given: Given, weigh: _Weigh | None = None
    ) -> None:
        """`weigh` scores a finding anew, given what it claims; one that falls short is dropped."""
        self._weigh = weigh
        if len(given.written) > MAX_EXPLORED_STATEMENTS:
            raise InputError(
                f"the theory has {len(given.written):,} statements; without a single goal to "
                f"guide the search, the limit is {MAX_EXPLORED_STATEMENTS}"
            )
        self._engine, self._intake, self._given = engine, intake, given
        self._givens = make_givens(given.theory, engine.options, engine.models.capacity)
        self._word: Callable[[str], str] = intake.style(given, *given.written[:100])
        self._search, self._deduced = self._run(self._saturate())

    def consequences(self) -> Results[Proof]:
        found = ((node.text, Finding(node.support, node)) for node in self._deduced)
        return self._results(self._proof(*each) for each in self._trusted(found))

    def answers(self, question: Question) -> Results[Proof]:
        found = self._run(answers.answers(self._known(), question, self._engine.options))
        return self._results(self._proof(*answer) for answer in self._trusted(found))

    def conflicts(self) -> Results[Conflict]:
        def conflict(sides: tuple[Node, Node]) -> Conflict:
            used = {self._given.originals[text] for side in sides for text in side.leaves()}
            first, second = (self._proof(side.text, Finding(side.support, side)) for side in sides)
            return Conflict(
                tuple(t for t in dict.fromkeys(self._given.written) if t in used), (first, second)
            )

        def is_trusted(sides: tuple[Node, Node]) -> bool:
            first, second = sides
            claims = [
                (second.text, Finding(first.support, first)),
                (first.text, Finding(second.support, second)),
            ]
            return len(self._trusted(claims, refutes=True)) == len(sides)

        clashes = self._run(conflicts.clashes(self._known(), self._engine.options))
        return self._results(map(conflict, filter(is_trusted, clashes)))

    def candidates(self, goal: str) -> Results[str]:
        """Facts that may prove the goal. This supposes it false, so ask nothing afterwards."""
        plain = self._run(self._givens.goal(self._intake.goal(goal)))
        word = self._intake.style(self._given, goal)
        facts = map(word, self._run(gaps.candidates(self._search, plain, self._engine.options)))
        return self._results(
            fact for fact in facts if not _makes_a_name_a_class(fact, self._given.written)
        )

    def _trusted(
        self, found: Iterable[tuple[str, Finding]], *, refutes: bool = False
    ) -> list[tuple[str, Finding]]:
        if not self._weigh:
            return list(found)
        claims, options = list(found), self._engine.options
        weighed = self._engine.run(
            [self._weigh(finding, text, refutes) for text, finding in claims]
        )
        least = options.refuted_threshold if refutes else options.proved_threshold
        return [
            (text, new)
            for (text, _), new in zip(claims, weighed, strict=True)
            if new.score >= least
        ]

    def _saturate(self) -> Coroutine[tuple[Forward, list[Node]]]:
        texts = yield from self._givens.everything()
        return (yield from saturate(map(self._givens.node, texts), self._engine.options))

    def _run(self, coroutine: Coroutine[Item]) -> Item:
        return self._engine.run([coroutine])[0]

    def _known(self) -> list[Node]:
        return list(self._search.known.values())

    def _proof(self, goal: str, finding: Finding) -> Proof:
        outcome = Outcome(Findings(finding), Verdict.PROVED, (), ())
        return self._intake.proof(self._given, self._word(goal), outcome, either_way=False)

    def _results(self, items: Iterable[Item]) -> Results[Item]:
        results = Results(items)
        results.complete = self._search.complete
        results.limit = None if results.complete else "max_consequences"
        results.unread = tuple(self._given.originals[text] for text in self._givens.unread)
        return results


def _makes_a_name_a_class(fact: str, statements: Sequence[str]) -> bool:
    """As "Omar is an Ivy" does: the models see no case, so to them "ivy" may be a noun."""
    subjects = {word for text in statements for word in text.split()[:1]}
    return any(
        found[1] in subjects and not any(found[0] in text for text in statements)
        for found in re.finditer(r"\ban? ([A-Z]\w+)", fact)
    )
