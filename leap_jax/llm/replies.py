"""Reads what chat models really write. None means that a reply could not be read."""

import re
from collections.abc import Sequence

from leap_jax.documents.benchmarks import parse_verdict
from leap_jax.documents.theory_text import split_statements
from leap_jax.llm.client import Reply
from leap_jax.proof import Verdict
from leap_jax.reading.normal_form import fold, tidy

_LONGEST_DEDUCTION = 300  # characters; anything longer is rambling
_LABEL = re.compile(r"\b(?:final answer|answers?|conclusions?|deductions?|new facts?)\s*:", re.I)
_INLINE_NUMBER = re.compile(r"(?:^|(?<=\s))(?:(?:step|selection) \d+[.):]|\d+[.)])\s", re.I)
_THEREFORE = re.compile(
    r"(?:therefore|thus|hence|so|it follows that|we can conclude that)[,:]?\s+", re.I
)
_NOTHING = re.compile(
    r"none$|none[,:;(]|nothing( new)?( follows.*| can be .*)?$|no new |n/a$", re.I
)
_MARK = "\0"


def _plain(reply: Reply) -> str:
    """Without hidden reasoning and Markdown."""
    text = re.sub(r"(?s)^.*</think>|<think>.*", "", reply.text.replace(_MARK, ""))
    return re.sub(r"```\w*|\*\*|__|`|(?<!\w)\*(?=\w)|(?<=[\w.])\*(?!\w)", "", text)


def read_formulas(reply: Reply, count: int) -> list[str] | None:
    """With any other number of them, the goal's could not be told from a fact's."""
    marks = re.compile(r"(?i)^\s*(?:\d+[.)]|[-*]|goal:)\s*")
    formulas = [
        marks.sub("", line).strip(" .") for line in _plain(reply).splitlines() if "(" in line
    ]
    return formulas if len(formulas) == count and not reply.cut_off else None


def read_selections(reply: Reply, statements: Sequence[str]) -> list[tuple[int, ...]] | None:
    """Only statements of the theory can be selected, whatever else the reply claims."""
    text = _LABEL.split(_plain(reply))[-1]
    if reply.cut_off:
        text = text.rpartition("\n")[0]
    index = {fold(_plain(Reply(s, False))): n for n, s in reversed(list(enumerate(statements)))}
    known = "|".join(map(re.escape, sorted(filter(None, index), key=len, reverse=True)))
    # A whole statement, and not the start or the end of a longer, invented one.
    whole = re.compile(
        rf"(?:^|(?<=[^\w\s'])|(?<=[^\w\s] )|(?<= and ))({known})(?=$| ?[^\w\s']| and )"
    )
    groups = []
    for line in text.splitlines():
        marked = whole.sub(lambda match: f"{_MARK}{index[match[1]]}{_MARK}", fold(line))
        for part in re.split(r"[;|]", marked):
            groups += [_indices(piece, len(statements)) for piece in _split_list(part)]
    groups = [group for group in groups if group]
    if groups and all(len(group) == 1 for group in groups) and "&" not in text:
        groups = [tuple(sorted({group[0] for group in groups}))]  # one premise a line
    selections = list(dict.fromkeys(group for group in groups if len(group) > 1))
    return selections or ([] if _NOTHING.match(tidy(text)) else None)


def _split_list(line: str) -> list[str]:
    """Splits "1. a & b 2. c & d", but not "1. a & 4. b", where the numbers are the facts' own."""
    return _INLINE_NUMBER.split(re.sub(r"(&|\band|\+) \d+[.)] ", r"\1 ", line))


def _indices(text: str, count: int) -> tuple[int, ...]:
    found = {int(number) for number in re.findall(f"{_MARK}(\\d+){_MARK}", text)}
    if re.fullmatch(r"(?:facts?|and|[-*\d\s,&+#()\[\]])*", text):
        found = {int(number) - 1 for number in re.findall(r"\d{1,6}", text)}
    return tuple(sorted(index for index in found if 0 <= index < count))


def read_deductions(reply: Reply, premises: Sequence[str]) -> list[str] | None:
    text = _INLINE_NUMBER.sub(_break_list, _LABEL.split(_plain(reply))[-1])
    lines = [line for line in text.splitlines() if not line.rstrip().endswith(":")]
    sentences = [found.text for line in lines for found in split_statements(line)]
    if reply.cut_off and sentences and not sentences[-1].endswith("."):
        sentences.pop()
    concluded = [s[match.end() :] for s in sentences if (match := _THEREFORE.match(s))]
    texts = [tidy(sentence.strip("\"' ")) for sentence in concluded or sentences]
    if any(map(_NOTHING.match, texts)):
        return []
    readable = [text for text in texts if " " in text and len(text) <= _LONGEST_DEDUCTION]
    given = set(map(fold, premises))
    return (
        [text for text in dict.fromkeys(readable) if fold(text) not in given] if readable else None
    )


def _break_list(match: re.Match[str]) -> str:
    """A number opens an item at the start or after a sentence; "is 7. " ends a sentence."""
    before = match.string[: match.start()].rstrip(" ")
    return "\n" if not before or before[-1] in ".:;\n" else match[0]


def read_verdict(reply: Reply) -> Verdict | None:
    answer = _final_answer(reply).lower()
    if re.search(r"\b(cannot be determined|neither true nor false)\b", answer):
        return Verdict.UNKNOWN
    words = re.findall(r"\b(not )?(true|false|unknown|uncertain)\b", answer)
    verdicts = {None if negated else parse_verdict(word) for negated, word in words}
    return verdicts.pop() if len(verdicts) == 1 else None


def read_choice(reply: Reply, count: int) -> int | None:
    number = re.search(r"\b\d{1,3}\b", _final_answer(reply))
    return int(number[0]) - 1 if number and 1 <= int(number[0]) <= count else None


def _final_answer(reply: Reply) -> str:
    """The line after the last "Answer:", or else the last line of a finished reply."""
    *before, last = re.split(r"(?i)\banswer(?: is)?\s*:|\banswer is\b", _plain(reply))
    lines = last.strip().splitlines() or [""]
    return lines[0] if before else "" if reply.cut_off else lines[-1]
