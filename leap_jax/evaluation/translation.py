"""The paper's first-order baseline: a translator writes formulas, and a solver decides."""

import collections
import contextlib
from collections.abc import Callable, Sequence

from leap_jax.datasets.first_order import Solver
from leap_jax.errors import InputError
from leap_jax.lessons.english.prefix_form import to_symbols
from leap_jax.llm import replies
from leap_jax.llm.models import ChatModels
from leap_jax.proof import Problem, Verdict
from leap_jax.search.interfaces import Deducer, Deduction
from leap_jax.search.memo import Memo

# For each problem of one goal: the formulas of its statements, and then of its goal.
Translator = Callable[[Sequence[Problem]], list[Sequence[str]]]
_KEPT_SENTENCES = 10_000


def gold(problems: Sequence[Problem]) -> list[Sequence[str]]:
    for problem in problems:
        if not problem.formulas:
            raise InputError(f"{problem.source}: 'fol' must have a 'theory' and a 'goal'")
    return [problem.formulas for problem in problems]


def by_t5(writer: Deducer) -> Translator:
    written = Memo[str, list[Deduction]](
        lambda texts: writer.deduce([(text,) for text in texts], 1), _KEPT_SENTENCES
    )

    def symbols(text: str, given: bool) -> str:
        with contextlib.suppress(ValueError):
            return to_symbols(text, given=given)
        return ""

    def translate(problems: Sequence[Problem]) -> list[Sequence[str]]:
        drawn = iter(written([text for p in problems for text in (*p.theory, p.goal)]))
        return [
            [symbols(next(drawn)[0].text, given) for given in [True] * len(p.theory) + [False]]
            for p in problems
        ]

    return translate


def by_chat(chat: ChatModels) -> Translator:
    def translate(problems: Sequence[Problem]) -> list[Sequence[str]]:
        answers = chat.client.complete([chat.prompts.translate(p.theory, p.goal) for p in problems])
        counts = (len(problem.theory) + 1 for problem in problems)
        return [chat.counted(each) or [""] for each in map(replies.read_formulas, answers, counts)]

    return translate


class Prover:
    def __init__(self, translate: Translator, seconds: float) -> None:
        self._translate, self._solver = translate, Solver(seconds)
        self._counts = collections.Counter({"formulas": 0, "syntax_errors": 0, "inconsistent": 0})

    def decide(self, problems: Sequence[Problem]) -> list[Verdict | None]:
        """A statement with a syntax error is left out; a goal with one has no verdict."""
        return list(map(self._decide, self._translate(problems)))

    def usage(self) -> dict[str, int]:
        return {**self._counts, "timeouts": self._solver.timeouts}

    def _decide(self, formulas: Sequence[str]) -> Verdict | None:
        valid = [text for text in formulas if self._solver.is_formula(text)]
        self._counts.update(formulas=len(formulas), syntax_errors=len(formulas) - len(valid))
        if formulas[-1] not in valid:
            return None
        verdict = self._solver.decide(valid[:-1], valid[-1])
        self._counts["inconsistent"] += verdict is None
        return verdict or Verdict.UNKNOWN
