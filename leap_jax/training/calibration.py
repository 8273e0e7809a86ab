"""Tunes the verdict thresholds on dev problems."""

from collections.abc import Sequence
from pathlib import Path

import jax
import numpy as np
from tqdm import tqdm

from leap_jax._system.iteration import chunks
from leap_jax._system.journal import Journal, read_rows
from leap_jax.checkpoint import Checkpoint
from leap_jax.proof import Verdict
from leap_jax.reasoner import from_checkpoint
from leap_jax.training.corpus import Corpus
from leap_jax.training.settings import Settings

_THRESHOLDS = np.arange(5, 96, 5) / 100
_FALSE_VERDICT_COST = 3  # against 1 for a needless "unknown"


def calibrate(
    checkpoint: Checkpoint, corpus: Corpus, settings: Settings, directory: Path
) -> dict[str, float]:
    cases: list[tuple[tuple[str, ...], str, Verdict | None]] = []
    for problem, wrong in corpus.sample(
        settings.stages["calibrate"].data, "dev", settings.search_problems
    ):
        verdict = None if problem.not_proved else problem.verdict or Verdict.PROVED
        cases.append((problem.theory, problem.goal, verdict))
        if problem.verdict is None:
            cases += [(problem.theory, goal, Verdict.UNKNOWN) for goal in wrong[:1]]
    # At the highest threshold, no search stops before a lower one could be judged.
    highest = float(_THRESHOLDS[-1])
    reasoner = from_checkpoint(checkpoint, proved_threshold=highest, refuted_threshold=highest)
    path = directory / f"scores-{jax.process_index()}.jsonl"
    with Journal(path, path.with_suffix(".json"), settings.of_stage("calibrate")) as journal:
        for chunk in chunks(tqdm(cases[journal.done :], desc="calibrating", disable=None), 32):
            proofs = reasoner.prove_many(case[:2] for case in chunk)
            journal.append((proof.score, proof.refutation_score) for proof in proofs)
    proving, refuting = np.array(list(read_rows(path))).T
    # A source that says only "not proved" has no say on refutations.
    says = np.array([case[2] is not None for case in cases])
    refuted = [case[2] == Verdict.REFUTED for case in cases if case[2] is not None]
    proved = [case[2] == Verdict.PROVED for case in cases]
    # No verdict should rest on a step that is too doubtful to show.
    lowest = min(reasoner.options.min_shown, highest)
    return {
        "proved_threshold": best_threshold(proving, proved, lowest),
        "refuted_threshold": best_threshold(refuting[says], refuted, lowest),
    }


def best_threshold(scores: np.ndarray, right: Sequence[bool], lowest: float = 0.0) -> float:
    """The middle one of the thresholds that cost least; the highest if no case is right."""
    if not any(right):
        return float(_THRESHOLDS[-1])
    allowed = _THRESHOLDS[lowest <= _THRESHOLDS]
    gains = (scores >= allowed[:, None]) @ np.where(right, 1, -_FALSE_VERDICT_COST)
    best = allowed[gains == gains.max()]
    return float(best[len(best) // 2])
