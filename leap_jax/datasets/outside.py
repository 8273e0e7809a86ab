"""Verifier examples and raw sentences from the train files of English that others wrote."""

import random
from collections.abc import Iterator, Sequence
from pathlib import Path

from leap_jax.datasets import public
from leap_jax.documents.problems import read_problems
from leap_jax.documents.rows import scan_rows
from leap_jax.documents.text_files import open_text
from leap_jax.errors import InputError
from leap_jax.lessons.examples import Judgement, garbled
from leap_jax.lessons.real_lessons import negate
from leap_jax.proof import Problem, Verdict
from leap_jax.reading.coverage import covering

# A step that leans on knowledge which the starter lacks ranks a goal, but makes no verdict.
PLAUSIBLE = 0.5
_STRICT_SETS = ("english/logicbench/train.jsonl", "english/folio/train.jsonl")
_PLAUSIBLE_SET, _PAIRS = "english/avicenna/train.jsonl", "english/pairs/med.jsonl"
_UNSAID = -1.0


def sentences(path: Path) -> Iterator[str]:
    """Of a problem file, or of GenericsKB's table."""
    if path.suffix == ".tsv":
        with open_text(path, None) as stream:
            yield from (line.split("\t")[1] for line in stream if "\t" in line)
    else:
        yield from (text for problem in read_problems(path) for text in problem.theory)


def judgements(data_dir: Path, split: str) -> list[Judgement]:
    """Every twentieth is kept for dev."""
    found = []
    for name in (*_STRICT_SETS, _PLAUSIBLE_SET):
        for problem in read_problems(public.locate(data_dir, name)):
            # LogicBench's sentences after the third only say that nothing more is known.
            if len(problem.theory) <= 3 or "logicbench" in name:
                proved = (problem.verdict == Verdict.PROVED) * (
                    PLAUSIBLE if name == _PLAUSIBLE_SET else 1.0
                )
                refuted = (
                    _UNSAID if problem.not_proved else float(problem.verdict == Verdict.REFUTED)
                )
                found.append(Judgement(problem.theory[:3], problem.goal, proved, refuted))
    for row in scan_rows(public.locate(data_dir, _PAIRS), ["premise"]):
        if isinstance(row, InputError):
            raise row
        follows = row.fields["label"] == "entailment"
        shares = (0.8, 0.0) if follows else (0.0, _UNSAID)
        found.append(Judgement((row.fields["premise"],), row.fields["hypothesis"], *shares))
    return [each for index, each in enumerate(found) if (index % 20 == 0) == (split == "dev")]


def plausible_judgements(
    problem: Problem, wrong: Sequence[str], rng: random.Random
) -> Iterator[Judgement]:
    """A real proof's goal and steps, against wrong goals, denials and word salad."""
    for goal, worth in (
        (problem.goal, PLAUSIBLE),
        *((text, 0.0) for text in rng.sample(wrong, min(1, len(wrong)))),
    ):
        if premises := covering(problem.theory, goal, rng.choice((2, 3, 3))):
            yield Judgement(tuple(premises), goal, worth)
    for step in rng.sample(problem.steps, min(1, len(problem.steps))):
        if len(step.premises) == 2 and rng.random() < 0.5:
            broken = garbled(step.conclusion.lower(), step.premises, rng)
            yield Judgement(step.premises, step.conclusion, PLAUSIBLE)
            yield Judgement(
                step.premises, rng.choice((broken, negate(step.conclusion) or broken)), 0, _UNSAID
            )
