"""Where a list stands in its sentence, and whether all or any of its items are meant."""

import enum
import re
from collections.abc import Sequence
from typing import NamedTuple


def pattern(source: str) -> re.Pattern[str]:
    return re.compile(source.replace("'", "['’]"), re.I)


PRONOUN = "(?:i|you|he|she|it|we|they|there)"
MODAL = "(?:must|should|shall|may|might|can|cannot|can't|could|will|won't|would)"
FINITE = rf"(?:{MODAL}|(?:is|are|was|were|has|have|had|does|do|did)(?:n't)?)"
_PREPOSITION = "(?:by|at|in|on|via|through|from|with|within|using|before|after|as|into|of|for)"
_IF = (
    r"if|when|whenever|(?<!at )once|provided(?! by| for| with| to| in)|providing(?= that|$)"
    rf"|(?:as|so) long as|on condition that|(?:where|after|while)(?= {PRONOUN}\b| your |$)"
)
_MARKER = pattern(
    rf"\b(?:(?P<exception>unless|until|except(?: {_PREPOSITION})?(?: if| when| where)?|excluding"
    r"|without|other than|apart from)|(?P<aside>(?:even|check|see|out|ask|know) (?:if|when))"
    rf"|(?P<condition>{_IF})|(?P<relative>who|whose|(?:that|which)(?= either$| both$|$)))\b"
)
_FRONTED = pattern(rf"(?:(?:but|and|so|however|also),? )?(?:{_IF}|unless|until|even if)\b")
_MAIN_CLAUSE = pattern(
    rf"(?:,| then) (?:then )?(?:{PRONOUN}\b|(?!and |or |but |such |for |including |which |who )"
    rf"(?:[\w'-]+ ){{0,5}}?(?:{FINITE}|needs?|gets?|send|bring|contact|use|call|tell)\b)"
    rf"|(?<! and)(?<! or)(?<! that)(?<! but)(?<! if)(?<! when) {PRONOUN}(?:'ll| {MODAL}| need)\b"
)
_NEGATION = pattern(r"\b(?:not|no|never|cannot|neither|nobody|fails? to|failed to)\b|n't\b")
_POSSIBLE = pattern(r"\b(?:can|could|may|might|able to|allowed to|entitled to|eligible for)\b")
_EXAMPLES = pattern(r"\b(?:such as|like|for example|for instance|e\.?g\.?|includ(?:es?|ing))$")
_EXAMPLE_CONDITIONS = pattern(r"^for example\b|\b(?:including|for example|such as),? (?:if|when)\b")
_BAR = pattern(
    r"\byou(?: (?:cannot|can't|must not|may not)(?! be\b)"
    r"|(?:'re| are|'ll| will) not (?:be )?(?:eligible|entitled|allowed|able)"
    r"| (?:do not|don't|will not|won't) (?:qualify|be eligible))\b"
)
_COLLECTIVE = pattern(
    r"\b(?:between|among|total of|sum of|combination of|consists? of|made up of|add up|together"
    r"|(?:higher|lower|highest|lowest|earlier|later|earliest|latest|greater|lesser) of|whichever)\b"
)
_CLAUSE = pattern(
    rf"(?:{PRONOUN}\b(?! and | or )|(?!{FINITE}\b)"
    r"(?:(?!(?:that|who|which|you|they|it|we|if|when|how|what|whether|where|why|to)\b)"
    rf"[\w'£$%-]+ ){{1,7}}{FINITE}\b|you (?:and|or) (?:[\w'-]+ ){{1,5}}{FINITE}\b)"
)


class Role(enum.Enum):
    RESULT = enum.auto()  # "You must send:"
    CONDITION = enum.auto()  # "You can apply if:"
    EXCEPTION = enum.auto()  # "unless:", "only if:"; no item may be left out


class Place(NamedTuple):
    role: Role
    negated: bool
    clause: str  # the part of the sentence that the items complete

    def splits_on(self, word: str) -> bool:
        """Whether items joined by `word` say as much as a sentence for each."""
        if self.role is Role.RESULT:
            return word == ("or" if self.negated else "and")
        return self.role is Role.CONDITION and not self.negated and word == "or"


def is_clause(text: str) -> bool:
    return bool(_CLAUSE.match(text))


def lacks_main_clause(text: str) -> bool:
    """Whether `text` is a condition alone, such as "If you live abroad"."""
    fronted = _FRONTED.match(text)
    return bool(fronted and not _MAIN_CLAUSE.search(text, fronted.end() + 1))


def place_after(before: str, after: str = "") -> Place:
    """The place of a list that stands between two parts of a sentence."""
    text = re.sub(r" ?\([^()]*\)|, (?:if|when) [^,]*,(?! and| or)", "", before).strip(", ")
    if (fronted := _FRONTED.match(text)) and (main := _MAIN_CLAUSE.search(text, fronted.end() + 1)):
        text = text[main.start() :].strip(", ")
    markers = [found for found in _MARKER.finditer(text) if not _is_reported(text, found)]
    markers = [found for found in markers if found[0] != "without" or found is markers[-1]]
    is_restricted = re.search(r"\bonly\b", f"{text} {after}", re.I)
    if not markers:
        clause = re.split(r"\bbut\b|\bso\b|;| and (?=you|we|must)", text)[-1]
        role = Role.EXCEPTION if is_restricted else Role.RESULT
        return Place(role, bool(_NEGATION.search(clause)), clause)
    clause = text[markers[0].start() :]
    is_exception = is_restricted or any(found["exception"] for found in markers)
    if markers[-1]["relative"] and re.search(
        r"\b(?:is|means) (?:an?|some\w+) ", text[: -len(clause)]
    ):
        is_exception = True  # a definition says what is needed
    own = re.split(rf"\b(?:and|but) (?={PRONOUN}\b|either$|$)", clause)[-1]
    return Place(
        Role.EXCEPTION if is_exception else Role.CONDITION, bool(_NEGATION.search(own)), own
    )


def _is_reported(text: str, marker: re.Match[str]) -> bool:
    """Whether a marker opens no condition on the list: "prove that", "Staff who ... must"."""
    before, after = text[: marker.start()], text[marker.end() :]
    if not marker["relative"]:
        return bool(marker["aside"])
    is_subject = not re.search(rf"\b{FINITE}\b", before) and re.search(rf"\w {MODAL}\b", after)
    reports = r"\b(?:proves?|shows?|confirms?|sure|ensures?|means|agrees?|aware|checks?)\b"
    return bool(is_subject or (not after and re.search(rf"{reports}(?: \w+){{0,2}} $", before)))


def implied_word(place: Place, sentence: str, items: Sequence[str]) -> tuple[str, bool]:
    """The conjunction for a list that names none, and whether it is more than a safe guess."""
    clause = place.clause.strip()
    if place.role is Role.EXCEPTION:
        return "or", bool(re.search(r"\b(?:except|excluding|other than|apart from)\b", clause))
    if place.role is Role.CONDITION:
        if place.negated:
            return "or", False
        refers_back = any(re.match(r"(?:it|they|this|that)\b", item, re.I) for item in items[1:])
        is_open = (
            _EXAMPLES.search(clause)
            or _EXAMPLE_CONDITIONS.search(sentence)
            or pattern(r"(?:\bis|\bare|'re) (?:your|their|an?)$").search(clause)
            or (_BAR.search(sentence.removesuffix(clause)) and not refers_back)
        )
        return ("or", True) if is_open else ("and", False)
    if place.negated:
        return "or", True
    if _EXAMPLES.search(clause) or all(re.search(r"\b(?:if|when)\b", item) for item in items):
        return "and", True
    return ("or", False) if _may_be_alternatives(clause, items) else ("and", True)


def _may_be_alternatives(clause: str, items: Sequence[str]) -> bool:
    """Whether results may be ways or kinds, of which only one holds: "You must apply by:"."""
    if _POSSIBLE.search(clause):
        return False
    if pattern(r"(?:\b(?:is|are|be|was|were)|'re|'s)(?: an?| the)?$").search(clause):
        # An age beside something else is a checklist.
        ages = [bool(re.search(r"\b(?:over|under|aged|least) \d|\d+ or ", item)) for item in items]
        return not (any(ages) and not all(ages)) and not all(map(is_clause, items))
    return bool(
        re.search(rf"\b(?:{_PREPOSITION}|(?:sent|it|them|go|apply|paid) to)$", clause)
        or re.search(r"\b(?:is|are|be) \w+(?:ed|aid|ent)$", clause)
        or any(re.match(rf"(?:{_PREPOSITION}|online)\b", item, re.I) for item in items)
    )


def is_collective(place: Place, items: Sequence[str]) -> bool:
    """Whether results may hold only together: "divided between:", "You can enter with:"."""
    means = re.search(r"\bwith$", place.clause) or (
        place.clause.endswith(" by") and all(re.match(r"\w+ing\b", item) for item in items)
    )
    needs_all = means and _POSSIBLE.search(place.clause) and "help with" not in place.clause
    return place.role is Role.RESULT and bool(_COLLECTIVE.search(place.clause) or needs_all)
