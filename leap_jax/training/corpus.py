"""The named data sets of a training run, as example sources for each stage."""

import dataclasses
import functools
import random
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from leap_jax._legacy.curriculum import lessons
from leap_jax._legacy.curriculum.world import generate_world
from leap_jax.checkpoint import starter_lexicon
from leap_jax.datasets import outside, public
from leap_jax.documents.problems import read_problems
from leap_jax.errors import InputError
from leap_jax.lessons import examples, real_lessons, words
from leap_jax.lessons.english.lessons import Teacher
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.examples import (
    Contrast,
    DeductionExample,
    Example,
    Judgement,
    SelectionExample,
)
from leap_jax.proof import Problem
from leap_jax.reading.lexicon import Lexicon
from leap_jax.reading.normal_form import fold
from leap_jax.training.mixture import Epochs, Generated, Source, Taught, mix

CURRICULUM, NLI = "curriculum", "nli"
ENGLISH, OUTSIDE = "english", "outside"
_GENERATED = (CURRICULUM, ENGLISH)
# Models trained from nothing leave out longer real examples, which cost much and teach little.
_MAX_SENTENCE_WORDS, _MAX_EXAMPLE_WORDS = 24, 48
_LESSONS: dict[str, Callable[..., Iterable[Example]]] = {
    "selector": lessons.selections,
    "deducer": lessons.deductions,
    "verifier": lessons.judgements,
}
_ENGLISH_LESSONS: dict[str, Callable[[Teacher], Iterable[Example]]] = {
    "selector": Teacher.selections,
    "deducer": Teacher.deductions,
    "verifier": Teacher.judgements,
    "translator": Teacher.translations,
}


def parse_mixture(entries: Sequence[str]) -> list[tuple[str, float]]:
    """Entries are NAME or NAME:WEIGHT, where NAME may be a file."""
    mixture = []
    for entry in entries:
        name, _, weight = entry.rpartition(":")
        has_weight = name and weight.replace(".", "", 1).isdigit() and float(weight) > 0
        mixture.append((name, float(weight)) if has_weight else (entry, 1.0))
    return mixture


@dataclasses.dataclass(frozen=True, kw_only=True)
class Corpus:
    data_dir: Path
    seed: int
    from_nothing: bool
    train_fraction: float = 1.0
    shuffle_premises: bool = False
    encoding: str | None = None
    lexicon: Lexicon | None = None  # the models' own, if they have one
    phrases: tuple[str, ...] = ()  # files in `data_dir` whose sentences fill the English lessons

    @functools.cache  # noqa: B019
    def _has(self, name: str) -> bool:
        """`prepare_data` does not fetch every set that the starter's recipe can use."""
        if not (found := (self.data_dir / name).exists()):
            warnings.warn(
                f"{self.data_dir / name} is missing, so training goes without it", stacklevel=1
            )
        return found

    def _mixture(self, entries: Sequence[str]) -> list[tuple[str, float]]:
        mixture = parse_mixture(entries)
        optional = {
            OUTSIDE: "english/pairs",
            **{name: f"english/{name}" for name in public.DEV_SETS},
        }
        return [
            entry for entry in mixture if entry[0] not in optional or self._has(optional[entry[0]])
        ] or mixture

    def real_sentences(self) -> Iterator[str]:
        paths = (self.data_dir / name for name in self.phrases if self._has(name))
        return map(fold, dict.fromkeys(text for path in paths for text in outside.sentences(path)))

    @functools.cache  # noqa: B019
    def phrasebook(self) -> Phrasebook:
        return Phrasebook(self.lexicon or starter_lexicon(), self.real_sentences())

    @functools.cache  # noqa: B019  (a run has one corpus)
    def problems(self, name: str, split: str) -> list[Problem]:
        """A set without a dev split of ours to tune on gives up its last tenth for that."""
        if name in public.DEV_SETS:
            if split != "dev":
                raise InputError(f"{name} is for calibrating, and has no rows to train on")
            return list(read_problems(public.locate(self.data_dir, f"english/{name}/dev.jsonl")))
        dataset = public.PROOF_SETS.get(name)
        if dataset and split == "dev" and dataset.dev:
            return list(read_problems(public.locate(self.data_dir, dataset.dev)))
        path = public.locate(self.data_dir, dataset.train) if dataset else Path(name)
        if not path.exists():
            raise InputError(f"{name}: no such file, and none of {', '.join(public.PROOF_SETS)}")
        rows = list(read_problems(path, self.encoding))
        if not (dataset and dataset.dev):
            if len(rows) < 2:
                raise InputError(
                    f"{path}: training needs two problems or more, to keep one for dev"
                )
            cut = len(rows) - max(1, len(rows) // 10)
            rows = rows[cut:] if split == "dev" else rows[:cut]
        if split == "train" and self.train_fraction < 1:
            kept = max(1, round(len(rows) * self.train_fraction))
            rows = random.Random(self.seed).sample(rows, kept)
        return rows

    @functools.cache  # noqa: B019
    def wrong_goals(self, name: str, split: str) -> list[list[str]]:
        return real_lessons.wrong_goals(self.problems(name, split))

    def batches(
        self, stage: str, entries: Sequence[str], size: int
    ) -> Callable[[int], list[Example]]:
        return mix(self._sources(stage, entries, "train"), size)

    def dev(self, stage: str, entries: Sequence[str], limit: int) -> list[Example]:
        sources = self._sources(stage, entries, "dev")
        only = sources[0][0]
        if len(sources) == 1 and isinstance(only, Epochs):
            return only.take(0, min(only.size, limit))
        # A generated selection holds several states.
        return mix(sources, max(1, limit // 4) if stage == "selector" else limit)(0)

    def sample(
        self, entries: Sequence[str], split: str, count: int
    ) -> list[tuple[Problem, list[str]]]:
        """Up to `count` whole problems, shared out by weight, each with its wrong goals."""
        mixture = self._mixture(entries)
        sampled: list[tuple[Problem, list[str]]] = []
        for name, weight in mixture:
            rng = random.Random(f"{self.seed} sample {Path(name).name} {split}")
            share = max(1, round(count * weight / sum(weight for _, weight in mixture)))
            if name == CURRICULUM:
                sampled += [(generate_world(rng).problem(), []) for _ in range(share)]
            elif name == ENGLISH:
                teacher = Teacher(self.phrasebook(), rng)
                sampled += [teacher.problem() for _ in range(share)]
            else:
                rows = list(
                    zip(self.problems(name, split), self.wrong_goals(name, split), strict=True)
                )
                sampled += rng.sample(rows, min(share, len(rows)))
        return sampled

    def sentences(self, entries: Sequence[str]) -> Iterator[str]:
        """Training text, from which the tokenizer learns word endings."""
        yield from 2 * (*words.NOUNS, *words.VERBS, *words.ADJECTIVES)
        for name in dict(parse_mixture(entries)):
            if name == NLI:
                for pair in public.nli_pairs(self.data_dir, "train"):
                    yield from (*pair.premises, pair.claim)
            elif name not in (*_GENERATED, OUTSIDE):
                for problem in self.problems(name, "train"):
                    yield from (*problem.theory, problem.goal)

    def _sources(
        self, stage: str, entries: Sequence[str], split: str
    ) -> list[tuple[Source, float]]:
        sources: list[tuple[Source, float]] = []
        for name, weight in self._mixture(entries):
            # A file's place on disk must not change the run.
            seed = f"{self.seed} {stage} {Path(name).name} {split}"
            if stage == "translator" and name != ENGLISH:
                raise InputError(f"the translator learns from {ENGLISH} alone")
            if name in _GENERATED and stage not in _ENGLISH_LESSONS:
                raise InputError(f"the {stage} cannot learn from the curriculum")
            if name == CURRICULUM:
                sources.append((Generated(_LESSONS[stage], seed), weight))
            elif name == ENGLISH:
                sources.append((Taught(self.phrasebook(), _ENGLISH_LESSONS[stage], seed), weight))
            elif name in (NLI, OUTSIDE) and stage != "verifier":
                raise InputError(f"the {stage} cannot learn from NLI pairs")
            else:
                make = functools.partial(self._examples, stage, name, split)
                sources.append((Epochs(make, seed, name), weight))
        return sources

    def _examples(self, stage: str, name: str, split: str, rng: random.Random) -> Iterator[Example]:
        for example in self._all_examples(stage, name, split, rng):
            if (
                self.shuffle_premises
                and split == "train"
                and isinstance(example, SelectionExample | DeductionExample)
            ):
                example = examples.shuffled(example, rng)
            is_public = name in public.PROOF_SETS or name in (NLI, OUTSIDE)
            if not (self.from_nothing and is_public and stage in _LESSONS and _is_long(example)):
                yield example

    @functools.cache  # noqa: B019
    def _outside(self, split: str) -> list[Judgement]:
        return outside.judgements(self.data_dir, split)

    def _all_examples(
        self, stage: str, name: str, split: str, rng: random.Random
    ) -> Iterator[Example]:
        if name == NLI:
            yield from public.nli_pairs(self.data_dir, split)
            return
        if name == OUTSIDE:
            yield from self._outside(split)
            return
        for index, problem in enumerate(self.problems(name, split)):
            if stage == "deducer":
                yield from examples.deductions(problem)
            elif stage == "goal_writer":
                yield DeductionExample(problem.theory, problem.goal)
            elif stage in ("classifier", "unifier", "fact_checker"):
                # A fact checker learns only to find a statement that the theory makes.
                true = rng.choice(problem.theory) if stage == "fact_checker" else problem.goal
                yield Judgement(problem.theory, true, 1)
                for goal in rng.sample(
                    wrong := self.wrong_goals(name, split)[index], min(len(wrong), 1)
                ):
                    yield Judgement(problem.theory, goal, 0)
            elif not self.from_nothing:
                yield from examples.selections(problem)
            elif stage == "selector":
                yield from real_lessons.selections(
                    problem, self.wrong_goals(name, split)[index], rng
                )
            elif self.lexicon and name in public.PROOF_SETS:
                yield from outside.plausible_judgements(
                    problem, self.wrong_goals(name, split)[index], rng
                )
            else:
                wrong, loose = self.wrong_goals(name, split)[index], name in public.PROOF_SETS
                yield from real_lessons.judgements(problem, wrong, rng, loose=loose)


def _is_long(example: Example) -> bool:
    if isinstance(example, SelectionExample):
        texts = (example.goal, *example.statements)
        return max(len(text.split()) for text in texts) > _MAX_SENTENCE_WORDS
    assert not isinstance(example, Contrast)
    claim = (example.claim,) if isinstance(example, Judgement) else ()
    return sum(len(text.split()) for text in (*example.premises, *claim)) > _MAX_EXAMPLE_WORDS
