"""What a person's reply to a yes-or-no question says: yes, no, nothing, or a fact of its own."""

import enum
import re
from typing import NamedTuple

from leap_jax.reading import _quantities, _words
from leap_jax.reading._forms import ADVERBS, AUXILIARIES, FUNCTION_WORDS, NEGATIONS, spelt_out
from leap_jax.reading._rules import as_sentence

_YES = re.compile(r"y|yes|yeah|yep|true|correct")
_NO = re.compile(r"n|no|nope|false")
_UNSURE = re.compile(
    r"\?*|skip|maybe|dunno|unsure|unknown|idk|no idea|(i )?(do not|dont) know|(i am )?not sure"
)
_OPENING = re.compile(r"(?i)(yes|no)(\s*[,.;:!-]\s*|\s+(?=i\b))")
_PRONOUNS = frozenset("you we he she it they there".split())
_BOUND_BEFORE = re.compile(
    r"""(?ix)\b( (not?\ )?(more|less|fewer|\w+er)\ than | at\ (least|most) | up\ to | between | from
    | (a\ )?(minimum|maximum)\ of | (on\ or\ )?(before|after) | by | under | over | above | below
    )(\ the\ age\ of)?\ $"""
)
_BOUND_AFTER = re.compile(
    r"(?i)^((?: \w+){0,3}?) (?:or|and) (?:more|less|over|under|above|below|\w+er)\b(?! than)|^\+"
)
_NUMBER = re.compile(r"\d+(?:[,.]\d+)*k?")
_NAME = r"[A-Z][\w'-]+(?: [A-Z][\w'-]+){0,2}"
_NAMES_NO_PLACE = (FUNCTION_WORDS | ADVERBS).union(
    """ok okay sure probably possibly perhaps partly mostly nearly almost soon nearby abroad
    elsewhere what why help quit exit stop""".split()
)


class Kind(enum.Enum):
    YES = enum.auto()
    NO = enum.auto()
    UNSURE = enum.auto()
    STATEMENT = enum.auto()
    UNCLEAR = enum.auto()


class Response(NamedTuple):
    kind: Kind
    statement: str = ""


def understand(reply: str, fact: str) -> Response:
    """What `reply` says, in answer to the question whether `fact` holds."""
    reply = " ".join(reply.split()).rstrip(".!:; ")
    said = " ".join(spelt_out(reply)) if reply.strip("?") else ""
    plain = re.sub(r"^you\b", "i", said).replace("i are", "i am")
    for pattern, kind in ((_YES, Kind.YES), (_NO, Kind.NO), (_UNSURE, Kind.UNSURE)):
        if pattern.fullmatch(plain):
            return Response(kind)
    if reply.endswith("?"):
        return Response(Kind.UNCLEAR)
    if opening := _OPENING.match(reply):
        # What follows may take the word back, as in "yes, until last year".
        rest = understand(reply[opening.end() :], fact)
        agrees = rest.kind in (Kind[opening[1].upper()], Kind.STATEMENT)
        return rest if agrees else Response(Kind.UNCLEAR)
    first, *others = said.split() or [""]
    if first in _PRONOUNS and others and {*others} <= AUXILIARIES | {"not"}:  # "I don't"
        is_plain = NEGATIONS.isdisjoint(spelt_out(fact))
        return Response((Kind.NO if "not" in others else Kind.YES) if is_plain else Kind.UNCLEAR)
    if statement := _with_quantity(fact, reply) or _with_name(fact, reply):
        return Response(Kind.STATEMENT, statement)
    if _is_sentence(reply, fact):
        return Response(Kind.STATEMENT, as_sentence(reply))
    return Response(Kind.UNCLEAR)


def _is_sentence(reply: str, fact: str) -> bool:
    """Whether it opens with a subject, or holds an auxiliary, and says something more."""
    first, *others = spelt_out(reply) or [""]
    has_subject = first in {*_PRONOUNS, "your", "our", "the", *spelt_out(fact)[:1]}
    is_name = reply[:1].isupper() and len(others) > 1 and others[0].endswith(("s", "ed"))
    return bool(others) and (has_subject or is_name or not AUXILIARIES.isdisjoint(others[:-1]))


def _with_quantity(fact: str, value: str) -> str | None:
    """`fact` with `value` in place of its one quantity or range, and of the words that bound it."""
    words = _words.split(fact.rstrip("."))
    asked = _quantities.find([word.text.lower() for word in words])
    if not (len(asked) == 1 or _is_range(asked)):
        return None
    first, last = asked[0], asked[-1]
    after = _BOUND_AFTER.sub(lambda found: found[1] or "", _text(words[last.end :]))
    if not (shown := _in_place_of(_text(words[last.start : last.end]), last.kind, after, value)):
        return None
    before, bounds = _BOUND_BEFORE.subn("", _text(words[: first.start]) + " ")
    lead = {"date": "on " if value.count(" ") > 1 else "in ", "day": "on ", "clock": "at "}
    statement = (before + lead.get(last.kind, "") * bounds + shown + after).strip()
    # A bound or a "not" that is left over would make it say what the person did not.
    left = _quantities.find(_words.lower_words(statement))
    is_exact = all((each.low, each.high) == (each.first, each.last) for each in left)
    is_plain = NEGATIONS.isdisjoint(spelt_out(statement))
    return as_sentence(statement) if is_exact and is_plain else None


def _is_range(found: list[_quantities.Quantity]) -> bool:
    if len(found) != 2:
        return False
    return found[1].start - found[0].end == 1 and found[0].high > found[0].last


def _in_place_of(old: str, kind: str, after: str, value: str) -> str | None:
    """`value` as it would stand for the quantity `old`; None if it measures something else."""
    if _NUMBER.fullmatch(value) and kind not in ("date", "day", "clock"):
        # A bare number has the question's unit.
        return re.sub(rf"{_NUMBER.pattern}|^[a-z-]+", value, old.strip(), count=1)
    words = _words.lower_words(value)
    if len(found := _quantities.find(words)) != 1 or found[0].start:
        return None
    rest, own = " ".join(words[found[0].end :]), found[0].kind
    is_age = not kind and "years" in words
    if own != kind and not is_age:
        return None
    if rest and f"{after} ".lower().startswith(f" {rest} "):
        return value[: -len(rest)].rstrip()
    return value if not rest or (is_age and rest == "old") else None


def _with_name(fact: str, value: str) -> str | None:
    """Makes "I live in York" of "York", if the question was about Leeds."""
    asked = re.fullmatch(rf"(.+ (?:in|at|from) )(?:the )?{_NAME}\.?", fact)
    words = spelt_out(value)
    is_name = re.fullmatch(_NAME, value) and _NAMES_NO_PLACE.isdisjoint(words)
    is_plain = NEGATIONS.isdisjoint(spelt_out(fact))
    return f"{asked[1]}{value}." if asked and is_name and is_plain else None


def _text(words: list[_words.Word]) -> str:
    return "".join(word.text if word.glued else f" {word.text}" for word in words)
