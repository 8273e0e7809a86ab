"""Takes Markdown and labels off a statement, leaving what it says."""

import re
from collections.abc import Container

from leap_jax.documents import _numbering

_TASK_BOX = re.compile(r"^(?:\[[ xX]\]|[☐☑☒✓✔])\s+")
_LABEL = re.compile(
    r"^(?:[(\[](?:[A-Z]{1,2}\d{1,4})[)\]][.:]?|[A-Z]{1,2}\d{1,4}[:.)]"
    r"|[A-Z]?\d{1,3}(?![ap]m|st|nd|rd|th|k?[gm]\)|[cm][ml])[a-z][a-z\d]{0,4}\+*\)"
    r"|\(?\d{1,3}(?:\.\d{1,3})+\)"
    r"|(?:(?i:section|article|clause|regulation) |§ ?)\d{1,4}(?:\.\d{1,4})*(?::| [–—-])"
    r"|§ ?[\d.]+(?=\s+[A-Z])"
    r"|(?i:premise|fact|rule|statement|assumption|axiom|given|sentence|note|step)"
    r"(?:\s*#?(?:\d{1,4}(?:\.\d{1,4})*|[A-Z])\s*[:.)–—-]|:))\s+(?=\S)"
)
_REMARK = re.compile(r"(?i)^(?:note|exception|nb|important):\s+(?=\S)")
_INLINE = (
    (re.compile(r"!?\[([^\[\]]+)\]\((?:[^()\s]|\([^()\s]*\))*(?: \"[^\"]*\")?\)"), r"\1"),
    (re.compile(r"\[([^\[\]]+)\]\[[^\[\]]*\]"), r"\1"),
    (re.compile(r"\[\^\w+\]"), ""),
    (re.compile(r"(`{1,3})([^`]+)\1"), r"\2"),
    (re.compile(r"(?<![\w*])(\*{1,3})(?=[^\s*])([^*]+?)(?<=\S)\1(?![\w*])"), r"\2"),
    (re.compile(r"(?<!\w)(_{1,3})(?=[^\s_])([^_]+?)(?<=\S)\1(?!\w)"), r"\2"),
)
_COMPOUND_STARTS = frozenset("self non half twenty thirty forty fifty sixty".split())
_COMPOUND_ENDS = frozenset("time term based related owned free only old".split())
_MAY_HOLD_MARKUP = re.compile(r"[\[`*_]")
_READING = re.compile(
    r"(?:[Ii]f )?[( ]*\[[^\[\]]{2,}(?:$|\](?:\.?$|[) ]*(?:;|(?:and|or|then)\b|$)))"
)


def is_reading(text: str) -> bool:
    """Whether a line sets out in the bracket notation, well formed or not."""
    return bool(_READING.match(text))


def vocabulary(text: str) -> frozenset[str]:
    """The words of a text, by which `unwrap` tells a compound from a broken word."""
    return frozenset(re.findall(r"\w+(?:-\w+)?", text.lower()))


def unwrap(first: str, second: str, known: Container[str] = ()) -> str:
    """Joins two lines, and mends a word that is broken between them."""
    head, rest = re.search(r"([^\W\d]+)[-‐\xad]$", first[-40:]), re.match(r"\w+", second)
    if not (head and rest) or rest[0] in ("and", "or", "to"):
        return f"{first} {second}"
    start, end = head[1].lower(), rest[0]
    is_compound = f"{start}-{end}" in known or start in _COMPOUND_STARTS or end in _COMPOUND_ENDS
    if first[-1] != "\xad" and (not end.islower() or (is_compound and start + end not in known)):
        return first + second
    return first[:-1] + second


def strip_inline(text: str) -> str:
    for _ in range(3):  # emphasis may lie inside a link inside emphasis
        if _MAY_HOLD_MARKUP.search(text):
            for pattern, replacement in _INLINE:
                text = pattern.sub(replacement, text)
    return text


def strip_label(text: str) -> str:
    return _LABEL.sub("", _REMARK.sub("", _TASK_BOX.sub("", text)))


def is_remark(text: str) -> bool:
    """Whether its label sets it apart from a list, as "Note:" does."""
    return bool(_REMARK.match(text))


def clean(text: str) -> str:
    text = text.strip()
    if is_reading(text):
        return text
    text = strip_label(strip_inline(text))
    ((length, _),) = _numbering.find([text])
    return text[length:]
