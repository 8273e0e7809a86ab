"""The runs behind the published figures, the most important first."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from experiments.reproduction.catalogue import SETS
from leap_jax.errors import InputError

RESULT = "metrics.json"
_FOLDER, _LIMIT = "--output_dir={folder}", "--limit={limit}"


class Job(NamedTuple):
    """In `flags`, {data}, {rules}, {choices}, {problems} and {folder} are folders."""

    name: str
    seconds: int  # a rough cost, on one core unless it runs alone
    module: str  # in experiments
    flags: tuple[str, ...]
    alone: bool = False  # it measures time, so nothing may run beside it
    shorten: str = _LIMIT  # the flag for a quick trial
    picture: tuple[str, str] | None = None  # a file that it writes, and its place in the docs


class Inputs(NamedTuple):
    data_dir: Path
    rules_dir: Path
    limit: int | None = None


def _rules(name: str, seconds: int, split: str, *flags: str, alone: bool = False) -> Job:
    given = ("--data={rules}", f"--split={split}", *flags, _FOLDER)
    return Job(name, seconds, "eval_rules", given, alone)


def _test_set(name: str, seconds: int) -> Job:
    return Job(name, seconds, f"eval_{SETS[name].evaluation}", (*SETS[name].flags, _FOLDER))


def _timing(part: str, seconds: int, *own: str) -> Job:
    flags = (
        f"--parts={part}",
        *own,
        "--data_dir={data}",
        "--rules_dir={rules}",
        f"--output={{folder}}/{RESULT}",
    )
    return Job(part, seconds, "benchmark", flags, alone=True, shorten="--repeats=1")


# Among jobs that share the machine the long ones come first, so that the cores finish together.
JOBS = (
    _rules("rules", 350, "test", "--sets=applied,cases,faults,missing"),
    _test_set("proverqa", 350),
    _test_set("proofwriter", 180),
    _test_set("avicenna", 170),
    Job(
        "planning",
        140,
        "eval_books",
        (_FOLDER,),
        shorten="--provable={limit}",
        picture=("curves.png", "docs/planning.png"),
    ),
    _test_set("logicbench", 110),
    _test_set("folio", 110),
    _test_set("semeval", 35),
    _rules("matches", 35, "dev", "--sets=matches"),
    _test_set("neubaroco", 25),
    _test_set("typed", 25),
    _test_set("prontoqa", 25),
    _timing("startup", 110),
    _timing("shipped_search", 120, "--problems=6", "--notorch_compile"),
    _timing("reading", 75),
    _timing("latency", 15),
    _rules("rule_books", 90, "test", "--sets=books", "--book_count=40", alone=True),
    _rules("real_books", 60, "dev", "--sets=real_books", "--book_count=10", alone=True),
    _timing("books", 90),
    _timing("memory", 25),
    _test_set("qasc", 750),
    _rules("hidden", 200, "test", "--sets=hidden"),
    _test_set("task_1", 650),
    _timing("decoding", 70),
    _test_set("task_2", 3000),
)


def select(only: Sequence[str], skip: Sequence[str]) -> list[Job]:
    """The jobs named in `only`, in that order, or else all; less those in `skip`."""
    known = {job.name: job for job in JOBS}
    for name in (*only, *skip):
        if name not in known:
            raise InputError(f"there is no job {name!r}; choose from {', '.join(known)}")
    return [known[name] for name in dict.fromkeys(only or known) if name not in skip]


def arguments(job: Job, inputs: Inputs, folder: Path) -> list[str]:
    """What follows `python` in the command that runs `job` into `folder`."""
    values = {
        "data": inputs.data_dir,
        "rules": inputs.rules_dir,
        "choices": inputs.data_dir / "choices",
        "problems": "experiments/problems",
        "folder": folder,
        "limit": inputs.limit,
    }
    flags = (*job.flags, job.shorten) if inputs.limit else job.flags
    return ["-m", f"experiments.{job.module}", *(flag.format_map(values) for flag in flags)]
