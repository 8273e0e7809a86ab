"""The commands that make a table, each after those that it needs."""

import dataclasses
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from experiments.reproduction.catalogue import ABLATED, ABLATIONS, COMPARATORS, SETS, SYSTEMS
from leap_jax import _legacy
from leap_jax.errors import InputError

_PROBLEMS = Path(__file__).parents[1] / "problems"
_LEGACY_PROBLEMS = Path(_legacy.__file__).with_name("problems")


class Command(NamedTuple):
    module: str  # in experiments
    flags: tuple[str, ...]
    unless: Path | None = None  # a file whose presence shows that the work is done


@dataclasses.dataclass(frozen=True, kw_only=True)
class Table:
    table: str
    sets: Sequence[str]
    systems: Sequence[str]
    ablations: Sequence[str]
    models: str
    data_dir: Path
    output_dir: Path
    adversarial: bool
    shortlist: int
    train_flag: Sequence[str]
    eval_flag: Sequence[str]
    llm_model: str | None = None
    llm_base_url: str | None = None

    @property
    def left_out(self) -> list[str]:
        """The systems that need an LLM, if none is named."""
        prompted = (name for name, each in COMPARATORS.items() if each.llm and not self.llm_model)
        return [name for name in prompted if name in self.systems]


def commands(table: Table) -> list[Command]:
    _check(table)
    plan, runs = _Plan(table), []
    for name in table.sets:
        for ablation in (None, *table.ablations):
            systems = [system for system in table.systems if not ablation or system in ABLATED]
            runs += [plan.evaluate(name, s, ablation) for s in systems if s not in table.left_out]
    report = table.output_dir / "tables" / table.table
    plan.add("report", f"--runs={','.join(map(str, runs))}", f"--output_dir={report}")
    return list(plan.commands)


def _check(table: Table) -> None:
    if not (table.sets and table.systems):
        raise InputError("name a table, such as --flagfile=tables/binary, or --sets and --systems")
    _require_known("set", table.sets, SETS)
    _require_known("system", table.systems, [*SYSTEMS, *COMPARATORS])
    if set(table.systems) == set(table.left_out):
        raise InputError("every system of this table needs --llm_model")
    _require_known("ablation", table.ablations, ABLATIONS)
    for name in table.ablations:
        if table.models not in (allowed := ABLATIONS[name].models):
            raise InputError(f"the ablation {name} needs --models={' or '.join(allowed)}")
    for folder in (table.data_dir, table.output_dir):
        if "," in str(folder):
            raise InputError(f"{folder}: flags list files by commas, so a folder cannot hold one")


def _require_known(kind: str, names: Sequence[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"there is no {kind} {name!r}; choose from {', '.join(known)}")


class _Plan:
    """Each method adds what it needs, once, and returns where the result will be."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.commands: dict[Command, None] = {}

    def add(self, module: str, *flags: str, unless: Path | None = None) -> None:
        self.commands[Command(module, flags, unless)] = None

    def evaluate(self, name: str, system: str, ablation: str | None) -> Path:
        table, test_set = self._table, SETS[name]
        data = self._data(name)
        flags = [*self._system(name, system, ablation), *table.eval_flag]
        if ablation:
            flags.append(f"--name={ABLATED[system]}, {ABLATIONS[ablation].title}")
            if ABLATIONS[ablation].changes == "search":
                flags.append(f"--flagfile=ablations/{ablation}")
        wrong = self._choices_name() if test_set.task and table.adversarial else None
        run = table.output_dir / "results" / "-".join(filter(None, (name, wrong, system, ablation)))
        self.add(f"eval_{test_set.evaluation}", *data, *flags, f"--output_dir={run}")
        return run

    def _data(self, name: str) -> list[str]:
        table, test_set = self._table, SETS[name]
        folders = {"data": table.data_dir, "sets": table.output_dir / "sets", "problems": _PROBLEMS}
        folders["legacy"] = _LEGACY_PROBLEMS
        if test_set.task:
            splits = ("dev", "test") if test_set.evaluation == "binary" else ("test",)
            folders["choices"] = self._choices(test_set.task, splits)
        if test_set.derive:
            self.add("make_data", *(flag.format_map(folders) for flag in test_set.derive))
        return [flag.format_map(folders) for flag in test_set.flags]

    def _choices_name(self) -> str:
        return f"adversarial_{self._table.shortlist}" if self._table.shortlist else "adversarial"

    def _choices(self, task: int, splits: Sequence[str]) -> Path:
        table = self._table
        if not table.adversarial and (table.data_dir / "choices").is_dir():
            return table.data_dir / "choices"
        folder, kind = table.output_dir / "sets" / "choices", ["--kind=choices"]
        if table.adversarial:
            folder = folder.with_name(self._choices_name())
            kind = [
                "--kind=adversarial",
                f"--checkpoint={self._baselines()}",
                f"--shortlist={table.shortlist}",
            ]
        for split in splits:
            output = folder / f"task_{task}_{split}.jsonl"
            self.add(
                "make_data",
                *kind,
                f"--data={table.data_dir}/entailmentbank/task_{task}/{split}.jsonl",
                f"--output={output}",
                unless=output,
            )
        return folder

    def _system(self, name: str, system: str, ablation: str | None) -> Iterator[str]:
        flags, recipe, llm = COMPARATORS.get(system) or ((f"--flagfile={system}",), "own", False)
        if recipe == "own":
            checkpoint = self._checkpoint(name == "qasc", ablation)
        else:
            checkpoint = self._baselines(recipe) if recipe else None
        if checkpoint:
            yield f"--checkpoint={checkpoint}"
        yield from flags
        if llm:
            table, shown = self._table, SETS[name].demonstrations
            yield f"--llm_model={table.llm_model}"
            yield from [f"--llm_base_url={table.llm_base_url}"] * bool(table.llm_base_url)
            yield from [f"--llm_demonstrations={shown.format(data=table.data_dir)}"] * bool(shown)

    def _checkpoint(self, qasc: bool = False, ablation: str | None = None) -> Path | None:
        """None is the shipped starter."""
        models = self._table.models
        own_data = ["paper_qasc"] if qasc and models == "paper" else []
        if ablation is None or ABLATIONS[ablation].changes == "search":
            if models == "starter":
                return None
            return self._train(own_data[0] if own_data else models, [models, *own_data])
        flags = [f"--flagfile=ablations/{ablation}"]
        if ABLATIONS[ablation].changes == "refinement":
            flags += ["--stages=refine", *self._continuing(self._checkpoint(qasc))]
        return self._train("-".join([*own_data, ablation]), [models, *own_data], *flags)

    def _baselines(self, name: str = "baselines") -> Path:
        recipe = f"paper_{name}" if self._table.models == "paper" else name
        return self._train(name, [recipe], *self._continuing(self._checkpoint()))

    def _continuing(self, checkpoint: Path | None) -> list[str]:
        # A checkpoint names its own backbones.
        backbones = ["--t5=", "--deberta="] if self._table.models == "paper" else []
        return [*backbones, f"--init_checkpoint={checkpoint or 'starter'}"]

    def _train(self, name: str, recipes: Sequence[str], *flags: str) -> Path:
        table = self._table
        self.add(
            "train",
            *(f"--flagfile={recipe}" for recipe in recipes),
            *table.train_flag,
            *flags,
            f"--data_dir={table.data_dir}",
            f"--output_dir={table.output_dir / name}",
        )
        return table.output_dir / name
