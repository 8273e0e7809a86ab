"""What a heading does to the statements under it."""

import re
from collections.abc import Iterator, Sequence

from leap_jax.documents import lists, markup
from leap_jax.documents._lead_ins import FINITE, MODAL, PRONOUN, lacks_main_clause, pattern

_CONDITION = pattern(
    r"(?<!check )(?<!out )(?<!see )(?<!even )(?<!know )\b(?:if|unless) \S+ .+"
    rf"|^(?:when|where|while|once|after) (?!.*(?:\b{MODAL}\b|'ll\b|\?))(?:you|your|an?|the)\b.+"
    r"|^for (?!more\b|further\b|example\b).+"
)
_SITUATION = pattern(rf"you(?:'re|'ve)? (?!.*\b{MODAL}\b)\w.*[^?]$")
_OWN_FACT = pattern(rf"(?:i|my)\b(?!.*\b(?:{MODAL}|if)\b)")
_CRITERIA = pattern(
    r"\b(?:eligib\w+|requirements?|conditions?|criteria|exceptions?|exemptions?|exclusions?"
    r"|who (?:can|cannot|may|qualifies)|when (?:to|you))\b"
)
_RULE = pattern(rf"\b(?:{MODAL}|if|needs?|required|eligible|exempt|only|all|every)\b")


class Sections:
    """Follows the headings of a text, and the conditions that they put on its statements."""

    def __init__(self) -> None:
        self._open: list[tuple[int, str | None]] = []
        self._changes: dict[int, tuple[str, ...]] = {}

    def enter(self, level: int, heading: str, statements_before: int) -> None:
        self._open = [entry for entry in self._open if entry[0] < level]
        self._open.append((level, condition_of(heading)))
        self._changes[statements_before] = tuple(found for _, found in self._open if found)

    def conditions(self, count: int) -> Iterator[tuple[str, ...]]:
        """The conditions on each of `count` statements, outermost first."""
        current: tuple[str, ...] = ()
        for index in range(count):
            current = self._changes.get(index, current)
            yield current


def condition_of(heading: str) -> str | None:
    """ "if you live abroad" for that heading, or for "What to do if you live abroad"."""
    text = re.sub(r"^\d+(?:\.\d+)*\.? ", "", heading).rstrip(":.… ")
    if is_lead_in(heading):
        return None
    words = text.split()
    if text.isupper() or (len(words) > 2 and all(w[0].isupper() for w in words if len(w) > 3)):
        text = re.sub(r"\bi\b", "I", text.lower()) if re.search(r"\b(?:You|YOU)", text) else text
    if found := _CONDITION.search(text):
        return found[0][0].lower() + found[0][1:].rstrip("?")
    return f"if {lists.lowered(text)}" if _SITUATION.match(text) else None


def under(conditions: Sequence[str], statement: str) -> str:
    """A statement with the conditions of its headings put before it."""
    if markup.is_reading(statement) or _OWN_FACT.match(statement):
        return statement  # the reader's own words, not the document's
    for condition in reversed(conditions):
        if statement.lower().startswith(f"{condition.lower()},"):
            continue
        statement = re.sub(r"^(?:But|However|And|Also),? ", "", statement)
        inner = lists.lowered(statement)
        joint = ", then " if condition.startswith("if ") and inner.startswith("if ") else ", "
        statement = f"{condition[0].upper()}{condition[1:]}{joint}{inner}"
    return statement


def is_lead_in(heading: str) -> bool:
    """Whether a heading is the start of a sentence that its list ends: "You can apply if"."""
    text = heading.rstrip(":.… ")
    is_question = re.match(r"(?i:what|who|how|when|where|why|which|things)\b", text)
    is_open = pattern(rf"\b(?:if|when|unless|{MODAL}|(?:if|when) {PRONOUN})$").search(text)
    is_sentence = heading.endswith(":") and pattern(rf"\b{FINITE}\b").search(text)
    is_whole_condition = lacks_main_clause(text) and not lists.leads_in(text)
    return not (is_question or is_whole_condition) and bool(
        is_open or is_sentence or re.search(r"\bthe following\b", text)
    )


def is_title(text: str) -> bool:
    """Whether a line in bold is a heading, and no statement."""
    if text.lower().startswith(("if ", "when ")):
        return lacks_main_clause(text) and "," not in text
    return len(text.split()) <= 2 and (lists.is_doubtful(text) or " " not in text)


def is_bare_condition(text: str, following: str, is_item: bool) -> bool:
    """Whether a plain line such as "If you live abroad" heads the sentences after it."""
    if is_item or not following[:1].isupper() or not lacks_main_clause(text):
        return False
    bare = text.rstrip(":")
    if lists.leads_in(bare) or "," in bare:
        return False
    is_short = pattern(r"if your?\b(?!.* (?:you|then)\b)").match(text) and len(text.split()) <= 9
    return text.endswith(":") or bool(is_short and text[-1].isalnum() and following[-1] in ".:")


def lists_conditions(heading: str, items: Sequence[str]) -> bool:
    """Whether the items straight under a heading such as "Eligibility" are tests, and no facts."""
    return bool(_CRITERIA.search(heading)) and not any(map(_RULE.search, items))
