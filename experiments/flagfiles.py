"""Finds the bundled flagfiles, and checks the paths that flags name."""

from pathlib import Path

from absl import flags

from leap_jax._system.locations import require_local
from leap_jax.search.options import PAPER

FLAG_DIRECTORY = Path(__file__).parent / "flags"
_PAPER_SEARCH = "--paper_search"  # stands for every setting of the paper's search


def expand_flagfiles(arguments: list[str]) -> list[str]:
    """Lets --flagfile name a bundled file from any directory, and from inside another flagfile."""
    expanded: list[str] = []
    for argument in arguments:
        if expanded[-1:] == ["--flagfile"]:
            argument = f"{expanded.pop()}={argument}"
        if argument == _PAPER_SEARCH:
            expanded += [f"--{name}={value}" for name, value in PAPER.items()]
            continue
        name = argument.removeprefix("--flagfile=")
        relative = name.removeprefix("experiments/flags/").removesuffix(".flags")
        found = [
            path for path in (Path(name), FLAG_DIRECTORY / f"{relative}.flags") if path.is_file()
        ]
        if name == argument or not found:
            expanded.append(argument)
            continue
        lines = map(str.strip, found[0].read_text("utf-8-sig").splitlines())
        expanded += expand_flagfiles([line for line in lines if line and line[0] not in "#/"])
    return expanded


def refuse_addresses(values: flags.FlagValues) -> None:
    for name in ("output_dir", "output", "data_dir", "checkpoint", "init_checkpoint"):
        if name in values and values[name].value:
            require_local(str(values[name].value))
