"""Turns a lead-in and its list into plain sentences that say no more than the list does."""

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from leap_jax.documents import _lead_ins as lead_ins
from leap_jax.documents._frames import (
    OPEN_END,
    POINTER,
    UNCOUNTED,
    Frame,
    UnclearError,
    before_results,
    check_fit,
    frame_of,
    is_fronted_phrase,
)
from leap_jax.documents._lead_ins import FINITE, MODAL, PRONOUN, Place, Role, is_clause, pattern

_NEUTRAL = (
    "facts?|rules?|premises?|theory|assumptions?|axioms?|background|context|statements?|givens?"
    "|knowledge|information|definitions?|polic(?:y|ies)|notes?|data|details|observations?"
)
_HEADING = re.compile(
    rf"(?:(?:here are|consider|assume|given) )?(?:[\w'-]+ ){{0,3}}(?:{_NEUTRAL})(?: \d+)?"
    r"(?: (?:about|for|of|on)(?: [\w'-]+){1,4})?(?: (?:is|are|hold|apply|are true|are known))?"
    r"|(?:(?:all|each|both) of )?(?:the following|these)(?: \w+)? "
    r"(?:holds?|(?:is|are) (?:true|known))"
    r"|(?:assume|suppose|(?:what )?we know|it is known|known|note)(?: that| the following)?",
    re.I,
)
_DOUBT = re.compile(
    r"\b(?:myths?|misconceptions?|falsehoods?|false|untrue|wrong|incorrect|lies|rumou?rs?|outdated"
    r"|obsolete|repealed|rejected|disputed|unverified|unconfirmed|alleged|allegations?|hypothes[ie]s"
    r"|hypothetical|proposed)\b",
    re.I,
)
_CONDITION = re.compile(r"\b(?:if|when|unless|provided|not|no|never|except)\b", re.I)
_ITEM_END = re.compile(r"(?:[,;.]?\s+\(?(and/or|and|or)\)?)?[,;.]*$", re.I)
_ITEM_START = re.compile(r"(and|or),? ", re.I)
_ASIDE = re.compile(r" [-–—] (?!\W?\d)(?![^(]*\))|(?<=[a-z)]{2})[.!?] (?=[A-Z]\w* \w+ \w+)")
_RESULT_IN_ITEM = pattern(rf"(?:,| [-–—]) (?={PRONOUN}\b|then |(?:\w+ ){{1,4}}{FINITE}\b)")
_LOWERED = frozenset(
    "a an the all every each no some it he she they you is are has have be we there your our their"
    " this that these those if when do does can cannot must may will should in on at by for to with"
    " any anyone not under over use send contact tell call pay apply ask check please most".split()
)
_MOST_COMBINATIONS = 32
_LONGEST_ITEM = 5000


class Item(NamedTuple):
    text: str
    children: tuple["Item", ...] = ()
    number: int = 0  # its line


class Sentence(NamedTuple):
    text: str  # without a stop
    number: int | None  # the line of its item; None if it joins several


class Reading(NamedTuple):
    sentences: list[Sentence]
    guessed: str | None  # "and" or "or", where the list does not say which it means


def is_doubtful(heading: str) -> bool:
    """Whether a heading such as "Myths" warns that what follows may be false."""
    return bool(_DOUBT.search(heading))


def is_plain_heading(lead_in: str) -> bool:
    """Whether a lead-in such as "Facts:" leaves its items to stand alone."""
    text = lead_in.rstrip(": ")
    governs = pattern(rf"\b(?:{MODAL}|you|needs?)\b").search(text) or _CONDITION.search(text)
    defines = re.fullmatch(r"(?!the |our |known ).+ premises (?:is|are)", text, re.I)
    return bool(_HEADING.fullmatch(text)) and not (is_doubtful(text) or governs or defines)


def leads_in(text: str) -> bool:
    """Whether a line without a colon still governs a list that follows it."""
    return bool(OPEN_END.search(text) or re.search(r"\b(?:the following|of these)\b", text, re.I))


def lowered(text: str) -> str:
    """`text` as it is written inside a sentence."""
    first = re.split(r"[ ,'’]", text, maxsplit=1)[0]
    return text[0].lower() + text[1:] if first.lower() in _LOWERED else text


def as_sentences(lead_in: str, items: Sequence[Item], tail: str = "") -> Reading | None:
    """What a list says with its lead-in and the `tail` that ends them; None if unclear."""
    return _read(lead_in, items, tail, may_split=True)


def continued(first: Reading, items: Sequence[Item]) -> Reading | None:
    """What sentences say that each lead into a second list."""
    readings = [as_sentences(re.sub(r", then:$", "", text), items) for text, _ in first.sentences]
    found = [reading for reading in readings if reading]
    if len(found) < len(readings):
        return None
    sentences = [Sentence(text, None) for reading in found for text, _ in reading.sentences]
    return Reading(sentences, first.guessed or found[0].guessed)


def as_sentence(lead_in: str, items: Sequence[Item]) -> str | None:
    """The lead-in and its list as one sentence without a stop; None if its force is unclear."""
    reading = _read(lead_in, items, "", may_split=False)
    return reading.sentences[0].text if reading else None


def _read(lead_in: str, items: Sequence[Item], tail: str, *, may_split: bool) -> Reading | None:
    guesses: list[str] = []
    try:
        sentences = _expand("", lead_in, items, tail, may_split, guesses)
    except UnclearError:
        return None
    return Reading(sentences, guesses[0] if guesses else None)


def _expand(
    outer: str, lead_in: str, items: Sequence[Item], tail: str, may_split: bool, guesses: list[str]
) -> list[Sentence]:
    """`outer` is the sentence so far, for a list inside a list."""
    lead_in = lead_in.rstrip(":. ")
    items, said = _without_conjunctions(items)
    if not items or is_doubtful(lead_in) or UNCOUNTED.search(lead_in):
        raise UnclearError
    texts = [item.text for item in items]
    frame = frame_of(lead_in, texts, is_inner=bool(outer))
    if not (outer or tail or frame.after) and lead_ins.lacks_main_clause(frame.before):
        if all(_RESULT_IN_ITEM.search(text) for text in texts) and not is_clause(texts[0]):
            return [_finished(frame.before, item) for item in items]
        frame = before_results(frame, texts)
    if not outer:
        check_fit(frame, texts, has_conjunction=bool(said))
    if tail:
        frame = frame._replace(after=f"{frame.after}, {lowered(tail.rstrip('. '))}")
    context = f"{outer} {frame.before}".strip()
    place = _place(context, frame, texts)
    word = frame.word or said
    if said and word != said:
        raise UnclearError
    is_collective = lead_ins.is_collective(place, texts)
    if not word:
        word, is_sure = lead_ins.implied_word(place, context, texts)
        if is_collective:
            word, is_sure = "and", not context.endswith((" with", " by"))
        guesses += [word] * (not is_sure and len(items) > 1)
    is_split = place.splits_on(word) or (frame.quantifier == "any" and _is_free_choice(place))
    is_split &= may_split and not is_collective and frame.quantifier != "exactly one"
    may_split &= place.role is not Role.EXCEPTION and (is_split or not place.negated)
    choices = [_parts(context, item, may_split, guesses) for item in items]
    if is_split:
        return [
            Sentence(_joined(frame, [part.text], word, place), part.number)
            for part in itertools.chain(*choices)
        ]
    if math.prod(map(len, choices)) > _MOST_COMBINATIONS:
        raise UnclearError
    return [
        Sentence(_joined(frame, [part.text for part in parts], word, place), None)
        for parts in itertools.product(*choices)
    ]


def _without_conjunctions(items: Sequence[Item]) -> tuple[list[Item], str | None]:
    bare, said = [], set()
    for item in items:
        if len(text := item.text) > _LONGEST_ITEM:
            raise UnclearError
        if text.lower().strip(",. ") in ("and", "or") and not item.children:
            said.add(text.lower().strip(",. "))
            continue
        if start := _ITEM_START.match(text):
            said.add(start[1].lower())
            text = text[start.end() :]
        if (end := _ITEM_END.search(text)) and end[1]:
            said.add(end[1].lower().removeprefix("and/"))
        text = _ITEM_END.sub("", text, count=1)
        if not text or re.search(r"~~|^(?:if )?\(*\[", text):
            raise UnclearError
        bare.append(item._replace(text=text))
    if len(said) > 1:
        raise UnclearError
    return bare, said.pop() if said else None


def _place(context: str, frame: Frame, texts: Sequence[str]) -> Place:
    if frame.before.endswith(",") and lead_ins.lacks_main_clause(context):
        return Place(Role.RESULT, False, "")
    if not context:  # the items are the subject, or whole statements
        denied = bool(pattern(r"\b(?:not|cannot|never)\b|n't\b").search(frame.after))
        return lead_ins.place_after("", frame.after)._replace(negated=denied and frame.word == "or")
    if all(re.match(r"(?:who|that|which)\b", text) for text in texts):
        context += " that"
    elif any(re.match(r"unless\b", text, re.I) for text in texts):
        context += " unless"
    place = lead_ins.place_after(context, frame.after)
    if place.role is Role.RESULT and all(re.match(r"(?i:if|when)\b", text) for text in texts):
        return Place(Role.CONDITION, False, "for example")  # each item brings its own "if"
    return place


def _is_free_choice(place: Place) -> bool:
    return place.role is Role.RESULT and bool(re.search(r"\b(?:can|may) (?!be\b)", place.clause))


def _finished(before: str, item: Item) -> Sentence:
    """For "If you buy:", whose items each end the condition and give a result."""
    if item.children:
        raise UnclearError
    return Sentence(
        f"{before} {lowered(_RESULT_IN_ITEM.sub(', ', item.text, count=1))}", item.number
    )


def _parts(context: str, item: Item, may_split: bool, guesses: list[str]) -> list[Sentence]:
    """The ways to word an item. Each gives a sentence that holds."""
    if not item.children:
        if item.text.endswith(":") or re.match(r"(?i:for|in|if) [^:]*: ", item.text):
            raise UnclearError
        return [Sentence(_inside_sentence(context, item.text), item.number)]
    if not (item.text.endswith(":") or leads_in(item.text)):
        raise UnclearError
    parts = _expand(context or " ", lowered(item.text), item.children, "", may_split, guesses)
    if not may_split and not POINTER.sub("", item.text).strip(": "):
        # A list inside the list must show where it begins.
        opening = "both" if frame_of(item.text.rstrip(":"), []).word == "and" else "either"
        return [Sentence(f"{opening} {part.text}", None) for part in parts]
    return parts


def _inside_sentence(context: str, text: str) -> str:
    if aside := _ASIDE.search(text):
        # In parentheses, a remark cannot be taken for a further item, and still restricts its own.
        remark = _ASIDE.sub("; ", text[aside.end() :])
        text = f"{text[: aside.start()]} ({lowered(remark)})"
    takes_verb = pattern(rf"\b(?:{MODAL}|{PRONOUN}|not|(?:needs?|have|has|able) to)$").search(
        context
    )
    if takes_verb and re.match(r"[A-Z][a-z]+(?: [^A-Z]|$)", text):
        return text[0].lower() + text[1:]
    return lowered(text)


def _joined(frame: Frame, parts: Sequence[str], word: str, place: Place) -> str:
    before, parts = frame.before, [frame.prefix + part for part in parts]
    if is_fronted_phrase(before) and not (frame.word or frame.after):
        before += ","
    if frame.quantifier == "exactly one":
        if len(parts) != 2:
            raise UnclearError
        return f"{before} either {parts[0]} or {parts[1]}, but not both{frame.after}".strip()
    opening, joint = "", f" {word} "
    if len(parts) > 1:
        other = "or" if word == "and" else "and"
        if any(f" {other} " in part or ", " in part for part in parts):
            joint = f",{joint}"
        if word == "and":
            parts = [f"either {part}" if _has_alternatives(part) else part for part in parts]
        if before.endswith(f" {other}") or (place.negated and word == "and"):
            opening = "both " if word == "and" else "either "
        elif subject := pattern(rf"\b(?:if|when|unless|and) ({PRONOUN}(?:'re|'ve)?)$").search(
            before
        ):
            joint += f"{subject[1]} "
    return f"{before} {opening}{joint.join(parts)}{frame.after}".strip()


def _has_alternatives(part: str) -> bool:
    """Whether an item is two clauses joined by "or"."""
    first, _, second = re.sub(r"\(.*?\)", "", part).partition(" or ")
    is_whole = len(first.split()) > 1 and not first.startswith("either ")
    return is_whole and is_clause(second)
