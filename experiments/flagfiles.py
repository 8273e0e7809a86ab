"""Finds the bundled flagfiles."""

from pathlib import Path

FLAG_DIRECTORY = Path(__file__).parent / "flags"


def expand_flagfiles(arguments: list[str]) -> list[str]:
    """Lets --flagfile name a bundled file from any directory, and from inside another flagfile."""
    expanded: list[str] = []
    for argument in arguments:
        if expanded[-1:] == ["--flagfile"]:
            argument = f"{expanded.pop()}={argument}"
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
