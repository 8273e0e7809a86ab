"""A text written as positions in another, so that it can be kept without quoting that other.

In a pointer, {3-7} stands for the source's words 3 to 7, counted from 0 with each mark as a word.
{3} is one word, and {^3-7} changes the case of the first letter. The rest is our own text, in which
a brace is doubled.
"""

import re

_WORD = re.compile(r"\w+|\S")
_SPAN = re.compile(r"\{\{|\{(?P<recased>\^?)(?P<first>\d+)(?:-(?P<last>\d+))?\}")
_SHORTEST_COPY = 5  # characters; a pointer to less would be longer than its words


def resolve(pointer: str, source: str) -> str:
    """Raises IndexError if the source has no such word."""
    words = list(_WORD.finditer(source))

    def copy(span: re.Match[str]) -> str:
        if not span["first"]:
            return "{"
        first, last = words[int(span["first"])], words[int(span["last"] or span["first"])]
        text = source[first.start() : last.end()]
        return _recased(text) if span["recased"] else text

    return _SPAN.sub(copy, pointer)


def point(text: str, source: str) -> str:
    """The pointer that resolves to `text`, copying the longest run of words at each place."""
    theirs, ours = list(_WORD.finditer(source)), list(_WORD.finditer(text))
    pieces, written, place = [], 0, 0
    while place < len(ours):
        word = ours[place]
        runs = [
            (_run_length(ours[place:], theirs[start:]), other[0] == word[0], -start)
            for start, other in enumerate(theirs)
            if word[0] in (other[0], _recased(other[0]))
        ]
        length, same_case, back = max(runs, default=(1, True, 0))
        end = ours[place + length - 1].end()
        if runs and end - word.start() >= _SHORTEST_COPY:
            span = f"{-back}-{length - 1 - back}" if length > 1 else str(-back)
            own = text[written : word.start()].replace("{", "{{")
            pieces.append(f"{own}{{{'^' * (not same_case)}{span}}}")
            written, place = end, place + length
        else:
            place += 1
    return "".join(pieces) + text[written:].replace("{", "{{")


def _run_length(ours: list[re.Match[str]], theirs: list[re.Match[str]]) -> int:
    """How many words agree, spaces included, given that the first ones do."""

    def with_space(words: list[re.Match[str]], place: int) -> str:
        return words[place].string[words[place - 1].end() : words[place].end()]

    most = min(len(ours), len(theirs))
    return next((n for n in range(1, most) if with_space(ours, n) != with_space(theirs, n)), most)


def _recased(text: str) -> str:
    return text[0].swapcase() + text[1:]
