"""Reads a table of wordings, in the notation that `templates` describes."""

import re
from collections.abc import Collection

SLOT = re.compile(r"\{(-?)([abnAB])(?::(s|i|g|n|ns|an|w|o|c|j|p))?\}")
NAMES = "{names}"
FRAGMENT = re.compile(r"%([a-z]+)")
CHOICE = re.compile(r"\(([^()\[\]]*)\)|\[([^()\[\]]*)\]")
_LINE = re.compile(r"(> )?(?:(\d+)\*)?(.+)")


class Table(list[str]):
    """Each wording as many times as its weight. A faulty line raises ValueError."""

    def __init__(self, text: str, *, fragments: Collection[str]) -> None:
        self.basic: list[str] = []
        for line in text.splitlines():
            if match := _LINE.fullmatch(line.strip()):
                is_basic, weight, wording = match.groups()
                if fault := _fault(wording, fragments):
                    raise ValueError(f"templates.py: {line.strip()!r} has {fault}")
                self.extend([wording] * int(weight or 1))
                self.basic.extend([wording] * int(weight or 1) if is_basic else [])


def _fault(wording: str, fragments: Collection[str]) -> str | None:
    if unknown := [name for name in FRAGMENT.findall(wording) if name not in fragments]:
        return f"the unknown fragment %{unknown[0]}"
    rest, count = SLOT.sub("x", wording.replace(NAMES, "x")), 1
    if slot := re.search(r"\{[^{}]*\}", rest):
        return f"the unknown slot {slot[0]}"
    while count:
        rest, count = CHOICE.subn("x", rest)
    stray = re.search(r"[][(){}|*]|^>", rest)
    return f"a stray {stray[0]}" if stray else None
