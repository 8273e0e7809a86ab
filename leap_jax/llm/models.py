"""A chat model behind the search's interfaces. It gives no probabilities, so scores are 0."""

import dataclasses
from collections.abc import Sequence
from typing import TypeVar

from leap_jax.llm import replies
from leap_jax.llm.client import ChatClient
from leap_jax.llm.options import LlmOptions
from leap_jax.llm.prompts import Prompts
from leap_jax.proof import Proof, Verdict
from leap_jax.search.interfaces import Deduction, Premises, Selection, State

Parsed = TypeVar("Parsed")


class ChatModels:
    capacity = 100

    def __init__(self, options: LlmOptions, selections: int = 1) -> None:
        self.prompts = Prompts(options.prompts, options.demonstrations)
        self.client = ChatClient(options)
        self._selections = selections

    def select(self, states: Sequence[State]) -> list[list[Selection]]:
        answers = self.client.complete([self.prompts.select(*s, self._selections) for s in states])
        read = map(replies.read_selections, answers, (state.statements for state in states))
        return [[Selection(0.0, indices) for indices in self.counted(each) or ()] for each in read]

    def deduce(self, selections: Sequence[Premises], count: int) -> list[list[Deduction]]:
        answers = self.client.complete(
            [self.prompts.deduce(premises, count) for premises in selections]
        )
        read = map(replies.read_deductions, answers, selections)
        return [
            [Deduction(0.0, text) for text in (self.counted(each) or [])[:count]] for each in read
        ]

    def verdicts(self, cases: Sequence[tuple[str, Sequence[str]]]) -> list[Verdict | None]:
        """Judges each goal by the statements reached."""
        answers = self.client.complete([self.prompts.judge(*case) for case in cases])
        return [self.counted(replies.read_verdict(answer)) for answer in answers]

    def judge(self, proofs: list[Proof]) -> list[Proof]:
        """Adds the chat model's opinion of each best path. Verdicts stay the verifier's."""
        cases = [
            (proof.goal, [step.conclusion for step in proof.derivation] or [proof.statement or ""])
            for proof in proofs
            if proof.statement
        ]
        verdicts = iter(self.verdicts(cases))
        return [
            dataclasses.replace(proof, opinion=(opinion := next(verdicts)), unparsed=not opinion)
            if proof.statement
            else proof
            for proof in proofs
        ]

    def counted(self, parsed: Parsed | None) -> Parsed | None:
        self.client.count("parse_failures", parsed is None)
        return parsed
