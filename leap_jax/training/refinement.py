"""System B: mines the planner's best paths to unprovable goals and tunes the verifier's prompt."""

import functools
import random
from collections.abc import Iterator
from pathlib import Path

import jax
from tqdm import tqdm

from leap_jax._system.iteration import chunks
from leap_jax._system.journal import Journal, read_rows
from leap_jax.checkpoint import Checkpoint
from leap_jax.errors import InputError
from leap_jax.lessons.examples import Contrast
from leap_jax.proof import Problem, Verdict
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions
from leap_jax.slm.assembly import build_engine
from leap_jax.slm.batching import Runner
from leap_jax.slm.config import VerifierConfig
from leap_jax.slm.inputs import Layout
from leap_jax.slm.verifier import position_constants
from leap_jax.training.corpus import Corpus
from leap_jax.training.loop import Trainer, fit
from leap_jax.training.mixture import Epochs, mix
from leap_jax.training.settings import Settings
from leap_jax.training.tasks import ContrastTask

_Path = tuple[list[str], str]  # deductions and their goal


def refine(checkpoint: Checkpoint, corpus: Corpus, settings: Settings, directory: Path) -> None:
    stage = settings.stages["refine"]
    # The planner must try its best, however hopeless the selector finds the goal.
    mining = {"planning": True, "refined": False, "min_selection": 0.0, "use_contradiction": False}
    mining |= {"value_function": False, "switch": 0.0}
    options = SearchOptions.from_keywords(
        checkpoint.options | mining | {"max_steps": settings.mining_steps}
    )
    engine = build_engine(checkpoint.models, options, Runner(options.batch_size))
    sets = {}
    for split, count in (
        ("train", settings.search_problems),
        ("dev", settings.search_problems // 8),
    ):
        rows = corpus.sample(stage.data, split, max(count, 8))
        cases = list(_cases(rows, random.Random(f"{settings.seed} refine {split} goals")))
        paths = _mine(
            engine, checkpoint, [(p.theory, goal) for p, goal in cases], settings, directory / split
        )
        mined = [(p, path) for (p, _), path in zip(cases, paths, strict=True) if path[0]]
        if not mined:
            raise InputError(
                f"refine: the {split} split gave no gold proof, or no path to a wrong goal"
            )
        make = functools.partial(_contrasts, mined)
        sets[split] = Epochs(make, f"{settings.seed} refine {split}", "refine")
    verifier = checkpoint.models["verifier"]
    verifier = verifier.with_prompt(
        "refined_prompt", settings.verifier_prompt_length, settings.seed
    )
    task = ContrastTask(
        Layout(verifier.tokenizer),
        verifier.config_of(VerifierConfig).backbone.labels,
        settings.regulariser,
    )
    trainer = Trainer(
        verifier.network, task, ["refined_prompt"], stage.schedule, position_constants(verifier)
    )
    batches = mix([(sets["train"], 1)], stage.schedule.batch_size)
    verifier.update(
        fit(
            trainer,
            batches,
            sets["dev"].take(0, min(sets["dev"].size, settings.dev_examples)),
            directory,
        )
    )
    checkpoint.models["verifier"] = verifier


def _cases(
    rows: list[tuple[Problem, list[str]]], rng: random.Random
) -> Iterator[tuple[Problem, str]]:
    """Theories that have a gold proof, each with a goal that it does not prove."""
    proved = [row for row in rows if row[0].steps and row[0].verdict in (None, Verdict.PROVED)]
    for problem, wrong in proved:
        others = [other.goal for other, _ in proved if other.goal != problem.goal]
        if wrong or others:
            yield problem, wrong[0] if wrong else rng.choice(others)


def _mine(
    engine: Engine,
    checkpoint: Checkpoint,
    problems: list[tuple[tuple[str, ...], str]],
    settings: Settings,
    directory: Path,
) -> list[_Path]:
    plain = Layout(checkpoint.models["selector"].tokenizer).normalise
    path = directory / f"paths-{jax.process_index()}.jsonl"
    with Journal(path, path.with_suffix(".json"), settings.of_stage("refine")) as journal:
        left = tqdm(problems[journal.done :], desc=f"mining {directory.name}", disable=None)
        for chunk in chunks(left, 32):
            outcomes = engine.search(
                [(Theory(dict.fromkeys(map(plain, theory))), plain(goal)) for theory, goal in chunk]
            )
            journal.append((o.path, goal) for o, (_, goal) in zip(outcomes, chunk, strict=True))
    return [(deductions, goal) for deductions, goal in read_rows(path)]


def _contrasts(mined: list[tuple[Problem, _Path]], rng: random.Random) -> Iterator[Contrast]:
    """As in the paper, a false path meets a gold step of its own theory."""
    for problem, (false_deductions, false_goal) in mined:
        gold = rng.choice(problem.steps).conclusion
        yield Contrast(gold, problem.goal, rng.choice(false_deductions), false_goal)
