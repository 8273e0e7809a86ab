"""The facade: `load` and what it returns."""

import contextlib
import hashlib
import re
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from leap_jax._assembly import Plugins, assemble, combine, search_options
from leap_jax._system.iteration import chunks
from leap_jax.checkpoint import Checkpoint
from leap_jax.documents.theory_text import split_statements
from leap_jax.errors import InputError, TimeLimitError
from leap_jax.llm._reader import ChatReader
from leap_jax.llm.client import interruptible
from leap_jax.llm.models import ChatModels
from leap_jax.llm.options import LlmOptions
from leap_jax.proof import Choice, Conflict, Gap, Proof, Reading, Results, Verdict
from leap_jax.questions._survey import Survey, briefest, stopped_by
from leap_jax.questions._verdicts import Judge
from leap_jax.reading.intake import Given, Intake
from leap_jax.reading.questions import parse_question
from leap_jax.search._clauses.library import read as read_sentences
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Deducer, Reader, Selector, Verifier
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
        """A proof for each (theory, goal) of `problems`, in order, as `prove` would give it.

        `explain` records the trace for this call, as the option does for all.
        """
        proofs: list[Proof] = []
        for chunk in chunks(enumerate(problems, 1), _PROBLEMS_AT_ONCE):
            read = [self._read(number, problem) for number, problem in chunk]
            judge = Judge(self._engine, self._intake, explain=explain, either_way=bool(self._chat))
            found = self._engine.run([judge.decide(*problem) for problem in read])
            proofs += self._chat.judge(found) if self._chat else found
        return proofs

    def choose(self, theory: Statements, choices: Sequence[str]) -> Choice:
        """Picks the one of `choices` that `theory` proves with the highest score."""
        if isinstance(choices, str) or not (choices := _listed(choices)):
            raise InputError("choices must be a list of one or more goals")
        self.check(theory := theory if isinstance(theory, str) else _listed(theory), *choices)
        proofs = self.prove_many((theory, choice) for choice in choices)
        return Choice(best_choice(choices, [proof.score for proof in proofs]), tuple(proofs))

    def read(self, theory: Statements) -> list[Reading]:
        """How each statement of `theory` is understood, in order.

        Raises:
            InputError: There is no reader, or a reading that the user wrote is malformed.
        """
        if not (self._engine.clause_models and self.options.clauses):
            raise InputError("these models have no reader; use the starter, or give load a reader=")
        given = self._intake.theory(
            theory := theory if isinstance(theory, str) else _listed(theory)
        )
        lines = list(range(1, len(given.written) + 1))
        if isinstance(theory, str) or list(given.written) != theory:
            text = theory if isinstance(theory, str) else "\n".join(theory)
            with warnings.catch_warnings(action="ignore"):  # the intake has given them
                lines = [line.number for line in split_statements(text)]
        assert given.shelf
        sentences = list(given.shelf.sentences)
        (readings,) = self._engine.run([read_sentences(given.shelf, sentences, self.options)])
        found = dict(zip(sentences, readings, strict=True))
        return [
            Reading(text, line, *found.get(sentence, (None, 0.0))[::-1])
            for text, line, sentence in zip(given.written, lines, given.sentences, strict=True)
        ]

    def consequences(self, theory: Statements) -> Results[Proof]:
        """A proof of each new statement that follows from `theory`, simplest first.

        A proof's `goal` is the statement. The search stops at `max_consequences`, and the list's
        `complete` is then false.
        """
        return self._survey(theory).consequences()

    def ask(self, theory: Statements, question: str) -> Results[Proof]:
        """A proof of each answer that `theory` gives to a who, what, which or where `question`.

        A proof's `goal` is the answer. Any other question is proved or refuted, and has no answer
        if it is unknown.
        """
        if parsed := parse_question(self._intake.goal(question)):
            return self._survey(theory).answers(parsed)
        if re.match(r"(?i)\W*(why|how|when|whose)\b", question):
            raise InputError("ask takes who, what, which, where and yes-or-no questions")
        proof = self.prove(theory, question)
        results = Results([proof] * (proof.verdict != Verdict.UNKNOWN))
        results.unread = proof.unread
        return stopped_by(proof.limit, results)

    def conflicts(self, theory: Statements) -> Results[Conflict]:
        """The smallest sets of `theory`'s statements found to clash. None shows no consistency."""
        return self._survey(theory).conflicts()

    def missing(self, theory: Statements, goal: str) -> Results[Gap]:
        """The facts, alone or together, with which `theory` would prove an unknown `goal`.

        Each gap is an alternative, and the likeliest comes first. There is none if the goal has a
        verdict already. No fact is the goal itself, or one that the theory denies.
        """
        return self._shortfall(theory, goal)[1]

    def _shortfall(self, theory: Statements, goal: str) -> tuple[Proof, Results[Gap]]:
        """How the goal stands, and what `missing` gives."""
        statements = self._intake.theory(theory).written
        attempt, offers = self._survey(statements).candidates(goal)
        proofs = self.prove_many(([*statements, *facts], goal) for facts in offers)
        gaps = Results(
            briefest(
                Gap(" ".join(facts), proof, facts)
                for facts, proof in zip(offers, proofs, strict=True)
                if proof.verdict == Verdict.PROVED and not proof.conflict
            )
        )
        gaps.unread = offers.unread
        return attempt, stopped_by(offers.limit, gaps)

    def review(self, theory: Statements, claims: Statements) -> list[Proof]:
        """A proof for each of `claims` in turn, from `theory` and the claims proved before it."""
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
        """Raises the InputError that proving `goals` from `theory` would, without searching."""
        self._intake.theory(theory)
        for goal in goals:
            self._intake.goal(goal)

    def usage(self) -> dict[str, Any]:
        """Model calls so far, asked for and really made, and any LLM's requests and tokens."""
        reader = self._engine.clause_models and self._engine.clause_models.reader
        chat = self._chat or (reader if isinstance(reader, ChatReader) else None)
        return self._engine.models.calls() | ({"llm": chat.client.usage()} if chat else {})

    def _survey(self, theory: Statements) -> Survey:
        return Survey(self._engine, self._intake, self._intake.theory(theory))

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
    reader: Reader | str | None = None,
    **options: Any,
) -> Reasoner:
    """Makes a reasoner from a checkpoint, with any of its models replaced.

    Args:
        path: A checkpoint's folder; by default the starter.
        selector, deducer, verifier: Objects that follow the protocols of those names. `verifier`
            may also be the hub name or folder of a DeBERTa, BERT or RoBERTa NLI model.
        reader: An object that follows that protocol, or "llm": the `llm_model` then only reads,
            and the checkpoint's models search.
        **options: Search options, which override those stored in the checkpoint, and `llm_`
            options. With `llm_model`, that chat model selects and deduces.

    Raises:
        InputError: An option or a model cannot be used.
        CheckpointError: The checkpoint or NLI model is missing, damaged or too new.
    """
    llm = {name: options.pop(name) for name in list(options) if name.startswith("llm_")}
    llm = {name: value for name, value in llm.items() if value is not None}
    settings = LlmOptions.from_keywords(llm) if llm else None
    if isinstance(reader, str):
        if reader != "llm" or not settings:
            raise InputError("reader must be a Reader, or 'llm' together with llm_model")
        reader, settings = ChatReader(settings), None
    return Reasoner(
        *assemble(path, Plugins(selector, deducer, verifier, reader), options, settings)
    )


def from_checkpoint(checkpoint: Checkpoint, **options: Any) -> Reasoner:
    settings = search_options(checkpoint.options, checkpoint.reading, options)
    return Reasoner(
        *combine(checkpoint.models, Plugins(), settings, checkpoint.guides, checkpoint.reading)
    )
