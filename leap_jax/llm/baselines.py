"""The paper's LLM baselines, which do no planning."""

from collections.abc import Sequence

from leap_jax.llm import replies
from leap_jax.llm.models import ChatModels
from leap_jax.proof import Problem, Verdict
from leap_jax.reading.normal_form import tidy
from leap_jax.search.interfaces import Rollout, State
from leap_jax.search.options import SearchOptions
from leap_jax.search.rollout import HostPlanner

PROMPTED = {
    "zero_shot": (False, False),
    "few_shot": (True, False),
    "chain_of_thought": (True, True),
}

Verdicts = list[Verdict | None]  # one for each goal of a problem; None if it could not be read


def answer_directly(chat: ChatModels, problems: Sequence[Problem], method: str) -> list[Verdicts]:
    shots, by_steps = PROMPTED[method]
    requests = [
        chat.prompts.answer(p.theory, p.goals, shots=shots, by_steps=by_steps) for p in problems
    ]
    results: list[Verdicts] = []
    for problem, reply in zip(problems, chat.client.complete(requests), strict=True):
        count = len(problem.goals)
        if count == 1:
            results.append([chat.counted(replies.read_verdict(reply))])
        elif (index := chat.counted(replies.read_choice(reply, count))) is None:
            results.append([None] * count)
        else:
            results.append(
                [Verdict.PROVED if n == index else Verdict.UNKNOWN for n in range(count)]
            )
    return results


def select_and_infer(chat: ChatModels, problems: Sequence[Problem], steps: int) -> list[Verdicts]:
    """One selection and one deduction at each step, then a judgement; no verifier takes part."""
    states = [State(goal, tuple(map(tidy, p.theory))) for p in problems for goal in p.goals]
    paths = HostPlanner(chat, chat, SearchOptions()).roll_out([Rollout(s, steps) for s in states])
    cases = [
        (state.goal, path or state.statements) for state, path in zip(states, paths, strict=True)
    ]
    verdicts = iter(chat.verdicts(cases))
    return [[next(verdicts) for _ in problem.goals] for problem in problems]
