"""The facade: `load` and what it returns."""

import hashlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from leap_jax import checkpoint as checkpoints
from leap_jax.checkpoint import ROLES, Checkpoint
from leap_jax.devices import enable_compilation_cache
from leap_jax.errors import InputError
from leap_jax.intake import Intake
from leap_jax.journal import chunks
from leap_jax.llm.assembly import build_llm_engine
from leap_jax.llm.models import ChatModels
from leap_jax.llm.options import LlmOptions
from leap_jax.proof import Choice, Proof
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions
from leap_jax.slm.assembly import build_engine
from leap_jax.slm.batching import Runner

Statements = str | Iterable[str]
_PROBLEMS_AT_ONCE = 128  # enough to fill batches, and few enough that their work stays cached


class Reasoner:
    """Made by `load`. It caches model results, so use one from one thread at a time."""

    def __init__(self, engine: Engine, intake: Intake, chat: ChatModels | None = None) -> None:
        self._engine, self._intake, self._chat = engine, intake, chat

    @property
    def options(self) -> SearchOptions:
        return self._engine.options

    def prove(self, theory: Statements, goal: str) -> Proof:
        """`theory` is a list of statements, or text to split into them."""
        self.check(theory := theory if isinstance(theory, str) else _listed(theory), goal)
        return self.prove_many([(theory, goal)])[0]

    def prove_many(self, problems: Iterable[tuple[Statements, str]]) -> list[Proof]:
        """Proofs in input order; each is what `prove` would give."""
        proofs: list[Proof] = []
        for chunk in chunks(enumerate(problems, 1), _PROBLEMS_AT_ONCE):
            read = [self._read(number, problem) for number, problem in chunk]
            outcomes = self._engine.search([(given.theory, plain) for given, _, plain in read])
            found = [
                self._intake.proof(given, goal, outcome, either_way=self._chat is not None)
                for (given, goal, _), outcome in zip(read, outcomes, strict=True)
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

    def _read(self, number: int, problem: Any) -> tuple[Any, str, str]:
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


def load(path: str | Path | None = None, **options: Any) -> Reasoner:
    """Loads the checkpoint at `path`, or the starter.

    Keywords are search options, which override those stored in the checkpoint, and `llm_`
    options. With `llm_model`, that chat model selects and deduces and the checkpoint verifies.
    """
    llm = {name: options.pop(name) for name in list(options) if name.startswith("llm_")}
    dtype = SearchOptions.from_keywords(options).dtype
    enable_compilation_cache()
    if llm := {name: value for name, value in llm.items() if value is not None}:
        settings = LlmOptions.from_keywords(llm)
        checkpoint = checkpoints.restore(checkpoints.locate(path), dtype=dtype, roles=["verifier"])
        verifier = checkpoint.models["verifier"]
        engine, chat = build_llm_engine(verifier, checkpoint.options, options, settings)
        return Reasoner(engine, Intake([verifier.tokenizer], fold_case=False), chat)
    return from_checkpoint(checkpoints.restore(checkpoints.locate(path), dtype=dtype), **options)


def from_checkpoint(checkpoint: Checkpoint, **options: Any) -> Reasoner:
    settings = SearchOptions.from_keywords(checkpoint.options | options)
    engine = build_engine(checkpoint.models, settings, Runner(settings.batch_size))
    tokenizers = [model.tokenizer for model in map(checkpoint.models.__getitem__, ROLES)]
    return Reasoner(engine, Intake(tokenizers, fold_case=tokenizers[0].folds_case))
