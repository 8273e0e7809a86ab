"""Finds proofs to learn from, for problems that have no gold proof. Their labels go unread."""

from pathlib import Path

from leap_jax._system import storage
from leap_jax.checkpoint import Checkpoint
from leap_jax.documents.benchmarks import Fields
from leap_jax.documents.problems import problem_to_row
from leap_jax.errors import InputError
from leap_jax.proof import Problem, Verdict
from leap_jax.search.additions.givens import make_givens
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.beam import BeamSearch
from leap_jax.search.engine import Engine
from leap_jax.search.scheduler import Coroutine
from leap_jax.training.corpus import Corpus
from leap_jax.training.searches import search_sample
from leap_jax.training.settings import Settings

_TRUSTED = 0.95  # the least score of a proof's weakest step


def write_checked_proofs(
    checkpoint: Checkpoint, corpus: Corpus, settings: Settings, directory: Path
) -> Path:
    strict = {"refined": True, "check_steps": True, "seek_conflict": False, "closing_premises": 0}
    rows = search_sample(
        _checked_proof,
        checkpoint,
        corpus,
        settings,
        stage="self_train",
        overrides=strict,
        stem=directory / "searches",
    )
    if len(found := list(filter(None, rows))) < 2:
        raise InputError(f"self_train: the search proved {len(found)} of {len(rows)} problems")
    storage.write_json_lines(directory / "proofs.jsonl", found)
    return directory / "proofs.jsonl"


def _checked_proof(engine: Engine, theory: Theory, goal: str) -> Coroutine[Fields | None]:
    """The theory as the selector saw it, with the steps of two premises that settled the goal."""
    options, capacity = engine.options, engine.models.capacity
    outcome = yield from BeamSearch(
        theory, goal, options, capacity=capacity, prune=True, guides=engine.guides
    ).run()
    score, node = outcome.findings[outcome.verdict == Verdict.REFUTED]
    if outcome.verdict == Verdict.UNKNOWN or score < _TRUSTED or not node:
        return None
    givens = make_givens(theory, options, capacity)
    plain_goal, statements = (yield from givens.goal(goal)), (yield from givens.everything())
    steps = tuple(
        s for s in node.derivation() if len(s.premises) == 2 and s.conclusion not in statements
    )
    known = {*statements, *(step.conclusion for step in steps)}
    if not steps or len(known) > capacity or not all(known >= set(s.premises) for s in steps):
        return None
    return problem_to_row(Problem(statements, (plain_goal,), steps=steps))
