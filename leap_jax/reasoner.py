"""The facade: `load` and what it returns."""

import contextlib
import hashlib
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from leap_jax._assembly import Plugins, assemble, combine
from leap_jax._system.iteration import chunks
from leap_jax.checkpoint import Checkpoint
from leap_jax.documents.theory_text import split_statements
from leap_jax.errors import InputError, TimeLimitError
from leap_jax.llm.client import interruptible
from leap_jax.llm.models import ChatModels
from leap_jax.llm.options import LlmOptions
from leap_jax.proof import Choice, Conflict, Gap, Proof, Results, Verdict
from leap_jax.questions.exploration import Exploration
from leap_jax.reading.intake import Given, Intake
from leap_jax.reading.questions import parse_question
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Deducer, Selector, Verifier
from leap_jax.search.options import SearchOptions

Statements = str | Iterable[str]
_PROBLEMS_AT_ONCE = 128  # enough to fill batches, and few enough that their work stays cached


class Reasoner:
    """Made by `load`. It caches model results, so use one from one thread at a time."""

    def __init__(self, engine: Engine, intake: Intake, chat: ChatModels | None = None) -> None:
        self._engine, self._intake, self._chat = engine, intake, chat

    @property
    def options(self) -> SearchOptions:
        """The search options in force."""
        return self._engine.options

    def prove(self, theory: Statements, goal: str) -> Proof:
        """Searches for a proof or a refutation of one goal.

        Args:
            theory: A list of statements, or text to split into them.
            goal: A statement, or a question that yes or no answers.

        Raises:
            InputError: A statement is empty or too long.
        """
        self.check(theory := theory if isinstance(theory, str) else _listed(theory), goal)
        return self.prove_many([(theory, goal)])[0]

    def prove_many(
        self, problems: Iterable[tuple[Statements, str]], *, explain: bool = False
    ) -> list[Proof]:
        """A proof for each (theory, goal), in order, batched; each is what `prove` would give.

        `explain` records the trace for this call, as the option does for all.
        """
        proofs: list[Proof] = []
        for chunk in chunks(enumerate(problems, 1), _PROBLEMS_AT_ONCE):
            read = [self._read(number, problem) for number, problem in chunk]
            reports = self._engine.report(
                [(given.theory, plain) for given, _, plain in read], explain=explain
            )
            found = [
                self._intake.report(
                    given, goal, report, self.options.min_shown, either_way=self._chat is not None
                )
                for (given, goal, _), report in zip(read, reports, strict=True)
            ]
            proofs += self._chat.judge(found) if self._chat else found
        return proofs

    def choose(self, theory: Statements, choices: Sequence[str]) -> Choice:
        """Picks the choice with the highest proof score."""
        if isinstance(choices, str) or not (choices := _listed(choices)):
            raise InputError("choices must be a list of one or more goals")
        self.check(theory := theory if isinstance(theory, str) else _listed(theory), *choices)
        proofs = self.prove_many((theory, choice) for choice in choices)
        return Choice(best_choice(choices, [proof.score for proof in proofs]), tuple(proofs))

    def consequences(self, theory: Statements) -> Results[Proof]:
        """A proof of each new statement that follows, simplest first; its `goal` is the statement.

        The search stops at `max_consequences`, and the list's `complete` is then false.
        """
        return self._explore(theory).consequences()

    def ask(self, theory: Statements, question: str) -> Results[Proof]:
        """A proof of each answer to a who, what, which or where question; its `goal` is the answer.

        Any other question is proved or refuted, and has no answer if it is unknown.
        """
        if parsed := parse_question(self._intake.goal(question)):
            return self._explore(theory).answers(parsed)
        if re.match(r"(?i)\W*(why|how|when|whose)\b", question):
            raise InputError("ask takes who, what, which, where and yes-or-no questions")
        proof = self.prove(theory, question)
        results = Results([proof] * (proof.verdict != Verdict.UNKNOWN))
        results.unread = proof.unread
        return results

    def conflicts(self, theory: Statements) -> Results[Conflict]:
        """The smallest sets of statements found to clash. Finding none shows no consistency."""
        return self._explore(theory).conflicts()

    def missing(self, theory: Statements, goal: str) -> Results[Gap]:
        """Single facts that would each prove an unknown goal; none if it has a verdict already.

        No fact is the goal itself, or one that the theory denies.
        """
        statements = self._intake.theory(theory).written
        if self.prove(statements, goal).verdict != Verdict.UNKNOWN:
            return Results()
        facts = self._explore(statements).candidates(goal)
        proofs = self.prove_many(([*statements, fact], goal) for fact in facts)
        gaps = Results(
            Gap(fact, proof)
            for fact, proof in zip(facts, proofs, strict=True)
            if proof.verdict == Verdict.PROVED and not proof.conflict
        )
        gaps.complete, gaps.unread = facts.complete, facts.unread
        return gaps

    def review(self, theory: Statements, claims: Statements) -> list[Proof]:
        """A proof for each claim in turn, from the theory and the claims proved before it."""
        known = list(self._intake.theory(theory).written)
        claims = (
            [line.text for line in split_statements(claims)]
            if isinstance(claims, str)
            else _listed(claims)
        )
        for number, claim in enumerate(claims, 1):
            try:
                self._intake.goal(claim)
            except InputError as error:
                raise InputError(f"claim {number}: {error}") from None
        proofs = []
        for claim in claims:
            proofs.append(self.prove(known, claim))
            known += [claim] * (proofs[-1].verdict == Verdict.PROVED)
        return proofs

    @contextlib.contextmanager
    def time_limit(self, seconds: float) -> Iterator[None]:
        """Inside it, a search that is still running after `seconds` raises TimeLimitError."""
        before, self._engine.deadline = self._engine.deadline, time.monotonic() + seconds

        def check() -> None:
            if time.monotonic() > self._engine.deadline:
                raise TimeLimitError

        try:
            with interruptible(check):  # a request to a chat model is ended in flight
                yield
        except TimeLimitError:
            raise TimeLimitError(f"the search ran past its limit of {seconds:g} s") from None
        finally:
            self._engine.deadline = before

    def check(self, theory: Statements, *goals: str) -> None:
        """Raises the InputError that proving would, without searching."""
        self._intake.theory(theory)
        for goal in goals:
            self._intake.goal(goal)

    def usage(self) -> dict[str, Any]:
        """Model calls so far, asked for and really made, and any LLM's requests and tokens."""
        return self._engine.models.calls() | (
            {"llm": self._chat.client.usage()} if self._chat else {}
        )

    def _explore(self, theory: Statements) -> Exploration:
        return Exploration(self._engine, self._intake, self._intake.theory(theory))

    def _read(self, number: int, problem: object) -> tuple[Given, str, str]:
        try:
            if not isinstance(problem, tuple | list) or len(problem) != 2:
                raise InputError("must be a (theory, goal) pair")
            theory, goal = problem
            return self._intake.theory(theory), goal, self._intake.goal(goal)
        except InputError as error:
            raise InputError(f"problem {number}: {error}") from None


def _listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, Iterable) else [items]


def best_choice(choices: Sequence[str], scores: Sequence[float]) -> int:
    """Ties go by a hash of the texts, which favours neither a position nor a wording."""
    salt = "\n".join(sorted(choices))
    order = [hashlib.sha256(f"{salt}\n{choice}".encode()).digest() for choice in choices]
    return max(range(len(choices)), key=lambda index: (scores[index], order[index]))


def load(
    path: str | Path | None = None,
    *,
    selector: Selector | None = None,
    deducer: Deducer | None = None,
    verifier: Verifier | str | Path | None = None,
    **options: Any,
) -> Reasoner:
    """Makes a reasoner from a checkpoint, with any of its models replaced.

    Args:
        path: A checkpoint's folder; by default the starter.
        selector, deducer, verifier: Objects that follow the protocols of those names. `verifier`
            may also be the hub name or folder of a DeBERTa, BERT or RoBERTa NLI model.
        **options: Search options, which override those stored in the checkpoint, and `llm_`
            options. With `llm_model`, that chat model selects and deduces.

    Raises:
        InputError: An option or a model cannot be used.
        CheckpointError: The checkpoint or NLI model is missing, damaged or too new.
    """
    llm = {name: options.pop(name) for name in list(options) if name.startswith("llm_")}
    llm = {name: value for name, value in llm.items() if value is not None}
    settings = LlmOptions.from_keywords(llm) if llm else None
    return Reasoner(*assemble(path, Plugins(selector, deducer, verifier), options, settings))


def from_checkpoint(checkpoint: Checkpoint, **options: Any) -> Reasoner:
    settings = SearchOptions.from_keywords(checkpoint.options | options)
    return Reasoner(*combine(checkpoint.models, Plugins(), settings, checkpoint.guides))
