"""The instructions and demonstrations that the chat model sees."""

import json
from collections.abc import Iterable, Sequence

from leap_jax.documents.problems import read_problems
from leap_jax.documents.text_files import open_text
from leap_jax.errors import InputError
from leap_jax.llm import _reading_prompt
from leap_jax.llm.client import Chat
from leap_jax.proof import Problem, Step, Verdict
from leap_jax.reading.normal_form import tidy

_ANSWER = "End with a line 'Answer: True', 'Answer: False' or 'Answer: Unknown'."
_DECIDE = "Using only the facts, decide whether the goal is true, false or unknown."
_CHOOSE = (
    "Using only the facts, pick the choice that follows. End with a line 'Answer: ' and its number."
)
_REASON = " First write out each step of your reasoning."
INSTRUCTIONS = {
    "select": (
        "You are proving or refuting a goal one step at a time. Propose up to {count} different "
        "next steps, best first, one a line. A step is two or more facts from which something new "
        "and useful follows. Copy each fact exactly, join them with ' & ', and write nothing else."
    ),
    "deduce": (
        "Write up to {count} new statements that follow from these facts taken together, "
        "one a line. Use no outside knowledge. If nothing new follows, write None."
    ),
    "judge": f"The facts are the outcome of some reasoning. {_DECIDE} {_ANSWER}",
    "decide": f"{_DECIDE} {_ANSWER}",
    "decide_by_steps": f"{_DECIDE}{_REASON} {_ANSWER}",
    "translate": (
        "Translate each fact, and then the goal, into first-order logic. Write one formula a line "
        "and nothing else. Use only ∀ ∃ ¬ ∧ ∨ ⊕ → ↔, brackets and atoms such as likes(ann, x), "
        "and put a quantifier's scope in brackets."
    ),
    "choose": _CHOOSE,
    "choose_by_steps": _CHOOSE + _REASON,
    "read": _reading_prompt.INSTRUCTION,
}
_WORDS = {Verdict.PROVED: "True", Verdict.REFUTED: "False", Verdict.UNKNOWN: "Unknown"}
_MOST_DEMONSTRATIONS = 20
_BOAT = ("The Gull is a ferry", "Every ferry is a boat", "Boats need a licence", "Barges are slow")
_TREE = ("No larch keeps its needles", "The tall tree is a larch", "Every fir keeps its needles")
_TREE_FORMULAS = """∀x (larch(x) → ¬keeps_needles(x))
larch(tall_tree)
∀x (fir(x) → keeps_needles(x))
keeps_needles(tall_tree)"""
_DEMONSTRATIONS = (
    Problem(
        _BOAT,
        ("The Gull needs a licence",),
        Verdict.PROVED,
        (
            Step(_BOAT[:2], "The Gull is a boat"),
            Step(("The Gull is a boat", _BOAT[2]), "The Gull needs a licence"),
        ),
    ),
    Problem(
        _TREE,
        ("The tall tree keeps its needles",),
        Verdict.REFUTED,
        (Step(_TREE[:2], "The tall tree does not keep its needles"),),
    ),
    Problem(
        _BOAT, ("The Gull is slow",), Verdict.UNKNOWN, (Step(_BOAT[:2], "The Gull is a boat"),)
    ),
)
_NOTHING_FOLLOWS = (_BOAT[0], _BOAT[3])


class Prompts:
    """Users' text goes into messages of its own, never through a template."""

    def __init__(
        self, instructions_file: str | None = None, demonstrations_file: str | None = None
    ) -> None:
        self._instructions = INSTRUCTIONS | (
            _read_instructions(instructions_file) if instructions_file else {}
        )
        self._shown: Sequence[Problem] = _DEMONSTRATIONS
        if demonstrations_file:
            self._shown = list(read_problems(demonstrations_file, demonstrations=True))
            if len(self._shown) > _MOST_DEMONSTRATIONS or not all(p.steps for p in self._shown):
                raise InputError(
                    f"{demonstrations_file}: give at most {_MOST_DEMONSTRATIONS} problems, "
                    "each with its proof"
                )

    def select(self, goal: str, statements: Sequence[str], count: int) -> Chat:
        examples = []
        for number, problem in enumerate(self._shown):
            done = number % len(problem.steps)
            known = (*problem.theory, *(step.conclusion for step in problem.steps[:done]))
            chosen = " & ".join(map(_sentence, problem.steps[done].premises))
            examples.append((_question(known, [problem.goal]), chosen))
        return self._chat("select", examples, _question(statements, [goal]), count)

    def deduce(self, premises: Sequence[str], count: int) -> Chat:
        steps = [problem.steps[-1] for problem in self._shown]
        examples = [(_facts(step.premises), _sentence(step.conclusion)) for step in steps]
        examples.insert(1, (_facts(_NOTHING_FOLLOWS), "None"))
        return self._chat("deduce", examples, _facts(premises), count)

    def judge(self, goal: str, reached: Sequence[str]) -> Chat:
        examples = [
            (
                _question([step.conclusion for step in problem.steps], [problem.goal]),
                _answer(problem, 1),
            )
            for problem in self._shown
        ]
        return self._chat("judge", examples, _question(reached, [goal]))

    def translate(self, theory: Sequence[str], goal: str) -> Chat:
        shown = _question(_TREE, ["The tall tree keeps its needles"])
        return self._chat("translate", [(shown, _TREE_FORMULAS)], _question(theory, [goal]))

    def read(self, sentences: Sequence[str]) -> Chat:
        examples = [
            (_reading_prompt.question(text for text, _ in shown), _reading_prompt.answer(shown))
            for shown in _reading_prompt.DEMONSTRATIONS
        ]
        return self._chat("read", examples, _reading_prompt.question(sentences))

    def answer(
        self, theory: Sequence[str], goals: Sequence[str], *, shots: bool, by_steps: bool
    ) -> Chat:
        """A baseline's one request: a verdict for one goal, or a choice among several."""
        examples = []
        for problem in self._shown if shots else ():
            if len(goals) > 1 and (problem := self._as_question(problem)) is None:  # type: ignore[assignment]
                continue
            shown = problem.goals if len(goals) > 1 else [problem.goal]
            reasons = [
                f"{' '.join(map(_sentence, step.premises))} So: {_sentence(step.conclusion)}"
                for step in (problem.steps if by_steps else ())
            ]
            examples.append(
                (
                    _question(problem.theory, shown),
                    "\n".join([*reasons, _answer(problem, len(shown))]),
                )
            )
        name = ("choose" if len(goals) > 1 else "decide") + ("_by_steps" if by_steps else "")
        return self._chat(name, examples, _question(theory, goals))

    def _as_question(self, problem: Problem) -> Problem | None:
        """Sets a demonstration's last conclusion among the goals of the others."""
        if len(problem.goals) > 1:
            return problem
        right = problem.steps[-1].conclusion
        wrong = [other.goal for other in self._shown if other.theory != problem.theory][:3]
        choices = tuple(sorted({right, *wrong}))
        return (
            Problem(problem.theory, choices, None, problem.steps, choices.index(right))
            if wrong
            else None
        )

    def _chat(
        self, name: str, examples: Iterable[tuple[str, str]], question: str, count: int = 1
    ) -> Chat:
        turns = [
            turn for asked, answer in examples for turn in (("user", asked), ("assistant", answer))
        ]
        return (
            ("system", self._instructions[name].replace("{count}", str(count))),
            *turns,
            ("user", question),
        )


def _sentence(text: str) -> str:
    return tidy(text) + "."


def _facts(statements: Iterable[str]) -> str:
    return "\n".join(
        ["Facts:", *(f"{n}. {_sentence(text)}" for n, text in enumerate(statements, 1))]
    )


def _question(statements: Iterable[str], goals: Sequence[str]) -> str:
    if len(goals) == 1:
        return f"{_facts(statements)}\nGoal: {_sentence(goals[0])}"
    return "\n".join(
        [_facts(statements), *(f"Choice {n}: {_sentence(g)}" for n, g in enumerate(goals, 1))]
    )


def _answer(problem: Problem, choices: int) -> str:
    answer = (problem.answer or 0) + 1 if choices > 1 else _WORDS[problem.verdict or Verdict.PROVED]
    return f"Answer: {answer}"


def _read_instructions(path: str) -> dict[str, str]:
    with open_text(path) as stream:
        try:
            given = json.load(stream)
        except json.JSONDecodeError as error:
            raise InputError(f"{path}:{error.lineno}: not valid JSON: {error.msg}") from None
    if not isinstance(given, dict) or not all(
        k in INSTRUCTIONS and isinstance(v, str) for k, v in given.items()
    ):
        raise InputError(
            f"{path}: expected an object of strings named among {', '.join(INSTRUCTIONS)}"
        )
    return given
