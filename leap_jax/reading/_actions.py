"""A reading as the actions that write it: copy a word, or write one of a few fixed tokens.

An action below len(FIXED) is that token; any other copies the word `action - len(FIXED)`.
"""

import contextlib
import functools
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from leap_jax.reading import _notation
from leap_jax.reading._notation import PLAIN, Formula
from leap_jax.reading._words import Word, split, without_s
from leap_jax.reading.inflection import S, inflect

_STRUCTURE = ("<end>", "<plain>", "<if>", "<then>", "<and>", "<or>", "<(>", "<)>", "<;>")
_ENDINGS = ("<-s>", "<+s>")  # these change the word before them
_ADDED = """X Y is a an has 's not does are do the you have was am it or cannot doesn't don't isn't
    hasn't haven't can will one another person its itself of in that and , did were must"""
FIXED = (*_STRUCTURE, *_ENDINGS, *_ADDED.split())
END, SAME, IF, THEN, AND, OR, OPEN, CLOSE, NEXT, DROP_S, ADD_S = range(11)
FIRST_WORD = ADD_S + 1
_FIXED_WORDS = {word.lower(): index for index, word in enumerate(FIXED) if index >= FIRST_WORD}
_MAX_NESTING = 2
_NO_SPACE_BEFORE, _NO_SPACE_AFTER = frozenset(",.;:)%?!"), frozenset("($£€")
_COMMON_OPENERS = frozenset(
    """you your we our they their he she his her it its the a an this that these those there some
    all any each every no most many my in on at for to by with after before during""".split()
)


def to_actions(words: Sequence[Word], reading: str) -> list[int] | None:
    """The actions that write `reading`, or None if it needs a word that cannot be written."""
    if reading == PLAIN:
        return [SAME, END]
    actions: list[int] = []
    source = [word.text.lower() for word in words]
    for statement in _notation.parse(reading):
        for item in _flatten(statement):
            if isinstance(item, int):
                actions.append(item)
            elif (aligned := _align(source, item, actions)) is None:
                return None
            else:
                actions += aligned
        actions.append(NEXT)
    actions[-1] = END
    return actions if _is_grammatical(actions) else None


def _flatten(formula: Formula, *, nested: bool = False) -> Iterator[int | str]:
    if isinstance(formula, str):
        yield formula
    elif formula.operator == "if":
        for mark, part in zip((IF, THEN), formula.parts, strict=True):
            yield mark
            yield from _flatten(part)
    else:
        yield from [OPEN] * nested
        for index, part in enumerate(formula.parts):
            yield from [AND if formula.operator == "and" else OR] * (index > 0)
            yield from _flatten(part, nested=True)
        yield from [CLOSE] * nested


def _align(source: list[str], clause: str, before: list[int]) -> list[int] | None:
    """The cheapest way to write `clause`: long runs of words that are not used yet."""
    used = {action - len(FIXED) for action in before}
    start = next((action - len(FIXED) for action in before[::-1] if action >= len(FIXED)), -1)
    paths: dict[int, tuple[float, list[int]]] = {start: (0.0, [])}  # by the word last copied
    for word in (word.text.lower() for word in split(clause)):
        extended: dict[int, tuple[float, list[int]]] = {}
        ways = [
            (place, ending)
            for place, found in enumerate(source)
            if (ending := _ending(found, word)) is not None
        ]
        for last, (cost, actions) in paths.items():
            options = [(last, 1.2, [_FIXED_WORDS[word]])] if word in _FIXED_WORDS else []
            for place, ending in ways:
                jump = (place != last + 1) * (1.3 + 0.01 * abs(place - last) + 0.1 * (place < last))
                price = jump + 0.05 * (place in used) + 0.5 * len(ending)
                options.append((place, price, [len(FIXED) + place, *ending]))
            for place, price, more in options:
                if place not in extended or cost + price < extended[place][0]:
                    extended[place] = cost + price, actions + more
        if not (paths := extended):
            return None
    return min(paths.values())[1]


@functools.lru_cache(maxsize=1 << 18)
def _ending(found: str, wanted: str) -> tuple[int, ...] | None:
    if found == wanted:
        return ()
    if found[0] != wanted[0] or wanted in _FIXED_WORDS:
        return None
    if without_s(found) == wanted:
        return (DROP_S,)
    return (ADD_S,) if inflect(found, S) == wanted else None


def to_reading(words: Sequence[Word], actions: Sequence[int]) -> str:
    """The reading that grammatical `actions` write. It may still be malformed."""
    marks = dict(zip(range(IF, DROP_S), ("if", "then", "and", "or", "(", ")", ";"), strict=True))
    written: list[str] = []
    clause: list[int] = []
    for action in actions:
        if action == SAME:
            return PLAIN
        if action >= DROP_S:
            clause.append(action)
            continue
        if clause:
            written.append(f"[{_spell(words, clause)}]")
            clause = []
        if action == END:
            break
        written.append(marks[action])
    reading = " ".join(written)
    with contextlib.suppress(_notation.NotationError):  # as for a clause of one mark
        reading = _notation.write_all(_notation.parse(reading))
    return reading


def _spell(words: Sequence[Word], actions: list[int]) -> str:
    pieces: list[str] = []
    for previous, action, following in zip(
        [END, *actions], actions, [*actions[1:], END], strict=False
    ):
        if action in (DROP_S, ADD_S):
            pieces[-1] = without_s(pieces[-1]) if action == DROP_S else inflect(pieces[-1], S)
            continue
        place = action - len(FIXED)
        text = FIXED[action] if place < 0 else words[place].text
        is_common = text.lower() in _COMMON_OPENERS or following == DROP_S
        if place == 0 and is_common and text[1:] == text[1:].lower():
            text = text.lower()
        if place > 0 and previous == action - 1:
            glued = words[place].glued
        else:
            is_clitic = text[0] in "'\"" and (len(text) > 1 or words[place].glued)
            after_opener = bool(pieces) and pieces[-1] in _NO_SPACE_AFTER
            glued = is_clitic or text in _NO_SPACE_BEFORE or after_opener
        pieces += ["" if glued or not pieces else " ", text]
    return "".join(pieces)


_State = tuple[str, tuple[int, ...], str]  # the part of the statement, open operators, what is due


def _after(state: _State, action: int) -> _State | None:
    part, operators, due = state
    top = len(operators) == 1
    if due == "end":
        return state if action == END else None
    if due in ("sentence", "statement"):
        if action == SAME:
            return ("", (), "end") if due == "sentence" else None
        if action == IF:
            return "condition", (0,), "operand"
        return _after(("result", (0,), "operand"), action)
    if action >= FIRST_WORD:
        return (part, operators, "word") if due != "operator" else None
    if action in (DROP_S, ADD_S):
        return (part, operators, "inflected") if due == "word" else None
    if due == "operand":
        opens = action == OPEN and len(operators) <= _MAX_NESTING
        return (part, (*operators, 0), "operand") if opens else None
    if action in (AND, OR) and operators[-1] in (0, action):
        return part, (*operators[:-1], action), "operand"
    if action == CLOSE and not top and operators[-1]:
        return part, operators[:-1], "operator"
    if action == THEN and top and part == "condition":
        return "result", (0,), "operand"
    if action in (NEXT, END) and top and part == "result":
        return "", (), "statement" if action == NEXT else "end"
    return None


@functools.cache
def grammar() -> np.ndarray:
    """[states, FIRST_WORD + 1]: the state after each mark or after any word, or -1 if barred.

    A reading starts in state 0.
    """
    states: list[_State] = [("", (), "sentence")]
    table = []
    for state in states:
        following = [_after(state, action) for action in range(FIRST_WORD + 1)]
        states += [each for each in dict.fromkeys(following) if each and each not in states]
        table.append([states.index(each) if each else -1 for each in following])
    return np.array(table, np.int32)


def _is_grammatical(actions: Sequence[int]) -> bool:
    states = itertools.accumulate(actions, lambda s, a: grammar()[s, min(a, FIRST_WORD)], initial=0)
    return all(state >= 0 for state in states)
