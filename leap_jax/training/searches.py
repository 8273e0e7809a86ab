"""Runs a search on each of a stage's sampled problems, resumably."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import jax
from tqdm import tqdm

from leap_jax._assembly import Plugins, combine
from leap_jax._system.iteration import chunks
from leap_jax._system.journal import Journal, read_rows
from leap_jax.checkpoint import Checkpoint
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions
from leap_jax.search.scheduler import Coroutine
from leap_jax.training.corpus import Corpus
from leap_jax.training.settings import Settings


def search_sample(
    search: Callable[[Engine, Theory, str], Coroutine[Any]],
    checkpoint: Checkpoint,
    corpus: Corpus,
    settings: Settings,
    *,
    stage: str,
    overrides: dict[str, Any],
    stem: Path,
) -> list[Any]:
    """Each search's result, as JSON reads it back from the journal that `stem` names."""
    options = SearchOptions.from_keywords(checkpoint.options | overrides)
    engine, intake, _ = combine(checkpoint.models, Plugins(), options, checkpoint.guides)
    rows = corpus.sample(settings.stages[stage].data, "train", settings.search_problems)
    path = stem.with_name(f"{stem.name}-{jax.process_index()}.jsonl")
    with Journal(path, path.with_suffix(".json"), settings.of_stage(stage)) as journal:
        for chunk in chunks(tqdm(rows[journal.done :], desc=stage, disable=None), 32):
            read = [(intake.theory(p.theory).theory, intake.goal(p.goal)) for p, _ in chunk]
            journal.append(engine.run([search(engine, *each) for each in read]))
    return list(read_rows(path))
