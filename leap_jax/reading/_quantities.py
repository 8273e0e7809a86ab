"""Finds the numbers, amounts and dates among words, as hints for the matcher."""

import calendar
import datetime
import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

_SMALL = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen
    fifteen sixteen seventeen eighteen nineteen""".split()
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split()
NUMBER_NAMES = {word: n for n, word in enumerate(_SMALL)} | {
    word: 10 * n for n, word in enumerate(_TENS, 2)
}
_SCALES = {"dozen": 12, "hundred": 100, "thousand": 1e3, "k": 1e3, "million": 1e6, "billion": 1e9}
MONTHS = """january february march april may june july august september october november
    december""".split()
_DAY = 86_400
_UNIT_SIZES: dict[str, dict[str, float]] = {
    "time": {
        "second": 1,
        "minute min": 60,
        "hour hr": 3600,
        "day night": _DAY,
        "week": 7 * _DAY,
        "fortnight": 14 * _DAY,
        "month": 30.5 * _DAY,
        "year": 366 * _DAY,
        "decade": 3660 * _DAY,
    },
    "length": {
        "mm millimetre millimeter": 0.001,
        "cm centimetre centimeter": 0.01,
        "m metre meter": 1,
        "km kilometre kilometer": 1000,
        "inch inche": 0.0254,
        "foot feet ft": 0.3048,
        "mile": 1609.344,
    },
    "mass": {"mg": 1e-6, "g gram": 0.001, "kg kilo kilogram": 1, "tonne": 1000, "lb": 0.45359237},
    "volume": {"ml millilitre milliliter": 0.001, "l litre liter": 1},
    "data": {"kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12},
    "pounds": {"£ pound": 1, "p pence": 0.01},
    "dollars": {"$ dollar": 1, "cent": 0.01},
    "euros": {"€ euro": 1},
    "share": {"% percent": 1},
    "celsius": {"c celsiu": 1},
    "fahrenheit": {"f fahrenheit": 1},
    "mph": {"mph": 1},
}
_UNITS = {
    name: (kind, size)
    for kind, sizes in _UNIT_SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}
_MORE = "more|greater|higher|longer|older|larger|bigger|heavier|later|taller|faster|warmer|wider"
_LESS = "less|fewer|lower|shorter|younger|smaller|lighter|earlier|slower|colder|cheaper"
_OF = r"(?: (?:the )?age(?: of)?| of)?$"
_UP_TO = "at most|maximum|up to|within"
_BOUNDS_BEFORE = {
    ">=": rf"(\b(at least|minimum|not? (?:{_LESS}) than|or (?:after|above|over)|since)|≥|> =){_OF}",
    "<=": rf"(\b({_UP_TO}|not? (?:{_MORE}) than|or (?:before|below))|≤|< =){_OF}",
    ">": rf"\b(over|above|after|exceed\w*|in excess|beyond|(?:{_MORE}) than){_OF}|>$",
    "<": rf"\b(under|below|before|prior to|(?:{_LESS}) than){_OF}|<$",
    "~": r"\b(about|around|roughly|nearly|almost|approximately)$",
}
_BOUNDS_AFTER = {
    ">=": rf"(\w+ ){{0,3}}(or|and) ({_MORE}|over|above|after)\b(?! than)|\+",
    "<=": rf"(\w+ ){{0,3}}(or|and) ({_LESS}|under|below|before)\b(?! than)",
}
_NUMERAL = re.compile(r"(-?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?)-?([a-z]*)(?:-old)?")
_CLOCK = re.compile(r"(\d\d?)(?:[:.](\d\d))? ?([ap])\.?m\b|(\d\d?):(\d\d)\b")
_HAIR = 1e-6  # makes a bound strict


class Quantity(NamedTuple):
    start: int  # its words
    end: int
    kind: str  # empty for a bare number
    unit: float
    first: float  # the values named, in its own unit; a year names all its days
    last: float
    low: float = -math.inf  # the values allowed, given words such as "under"
    high: float = math.inf


def find(words: Sequence[str]) -> list[Quantity]:
    """The quantities among lower-case words."""
    found: list[Quantity] = []
    at = 0
    while at < len(words):
        quantity = _date(words, at) or _clock(words, at) or _whole_amount(words, at)
        found += [_bounded(words, quantity)] if quantity else []
        at = quantity.end if quantity else at + 1
    for index, (one, other) in enumerate(itertools.pairwise(found)):
        between = words[one.end : other.start]
        opened = "between" in words[max(one.start - 3, 0) : one.start]
        if [*between] in (["to"], ["-"]) or (opened and [*between] == ["and"]):
            one = one if one.kind else one._replace(kind=other.kind, unit=other.unit)
            other = other if other.kind else other._replace(kind=one.kind, unit=one.unit)
            if one.kind == other.kind and one.first * one.unit < other.last * other.unit:
                ratio = other.unit / one.unit
                found[index] = one._replace(low=one.first, high=other.last * ratio)
                found[index + 1] = other._replace(low=one.first / ratio, high=other.last)
    return found


def compare(stated: Quantity, required: Quantity) -> tuple[str, int] | None:
    """Whether `stated` lies "inside", "outside" or "across" `required`, and which is greater."""
    kinds = {stated.kind, required.kind}
    if len(kinds) > 1 and ("" not in kinds or kinds & {"date", "day"}):
        return None
    ratio = stated.unit / required.unit if len(kinds) == 1 else 1
    low, high, first, last = (
        round(value * ratio, 9) for value in (stated.low, stated.high, stated.first, stated.last)
    )
    if kinds == {"time"} and max(stated.unit, required.unit) > 14 * _DAY >= min(
        stated.unit, required.unit
    ):
        low, high = low * 0.99, high * 1.01  # months and years differ in length
    order = (first > required.last) - (last < required.first)
    if required.low <= low and high <= required.high:
        return "inside", order
    return "outside" if high < required.low or low > required.high else "across", order


def _bounded(words: Sequence[str], quantity: Quantity) -> Quantity:
    before = " ".join(words[max(quantity.start - 6, 0) : quantity.start])
    after = " ".join(words[quantity.end : quantity.end + 6])
    bounds = [bound for bound, text in _BOUNDS_BEFORE.items() if re.search(text, before)]
    bounds += [bound for bound, text in _BOUNDS_AFTER.items() if re.match(text, after)]
    if quantity.kind in ("date", "day", "clock") and before.endswith("by"):
        bounds.append("<=")
    first, last = quantity.first, quantity.last
    low, high = {
        ">=": (first, math.inf),
        "<=": (-math.inf, last),
        ">": (last + _HAIR, math.inf),
        "<": (-math.inf, first - _HAIR),
        "~": (first - abs(first) / 5, last + abs(last) / 5),
        "": (first, last),
    }[bounds[0] if bounds else ""]
    return quantity._replace(low=round(low, 9), high=round(high, 9))


def _date(words: Sequence[str], at: int) -> Quantity | None:
    if not (words[at][0].isdigit() or words[at] in MONTHS):
        return None
    text, month = " ".join(words[at : at + 5]), f"(?P<month>{'|'.join(MONTHS)})"
    day, year = r"(?P<day>[0-3]?\d)(?:st|nd|rd|th)?", r"(?P<year>(?:1[89]|20)\d\d)"
    patterns = [
        rf"{year}-(?P<month>[01]\d)-{day}",
        rf"{day} (?:of )?{month}(?: (?:, )?{year})?",
        rf"{month} {day}(?: (?:, )?{year})?",
        rf"{month} {year}",
    ]
    if at and words[at - 1] in ("in", "before", "after", "since", "from", "until", "during"):
        patterns += [year, month]
    found = next(filter(None, (re.match(rf"{each}(?= |$)", text) for each in patterns)), None)
    if not found:
        return None
    parts = found.groupdict()
    in_year, name = int(parts.get("year") or 2000), parts.get("month")
    number = name and (MONTHS.index(name) + 1 if name in MONTHS else int(name))
    try:
        first = datetime.date(in_year, number or 1, int(parts.get("day") or 1))
        final_day = int(parts.get("day") or calendar.monthrange(in_year, number or 12)[1])
        last = datetime.date(in_year, number or 12, final_day)
    except ValueError:
        return None
    kind = "date" if parts.get("year") else "day"
    return Quantity(at, at + len(found[0].split()), kind, 1, first.toordinal(), last.toordinal())


def _clock(words: Sequence[str], at: int) -> Quantity | None:
    if words[at] in ("noon", "midday"):
        return Quantity(at, at + 1, "clock", 1, 12, 12)
    if not (found := _CLOCK.match(" ".join(words[at : at + 2]))):
        return None
    hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[4])
    value = hour + int(found[2] or found[5] or 0) / 60
    return Quantity(at, at + len(found[0].split()), "clock", 1, value, value)


def _whole_amount(words: Sequence[str], start: int) -> Quantity | None:
    """With what follows in a smaller unit, as in "2 hours 30 minutes"."""
    if not (amount := _amount(words, start)):
        return None
    rest = _amount(words, amount.end + ([*words[amount.end : amount.end + 1]] == ["and"]))
    is_a_part = rest and rest.kind == amount.kind and rest.first * rest.unit < amount.unit
    if not (rest and is_a_part and amount.kind and rest.unit < amount.unit):
        return amount
    value = amount.first + rest.first * rest.unit / amount.unit
    return amount._replace(end=rest.end, first=value, last=value)


def _amount(words: Sequence[str], start: int) -> Quantity | None:
    def word(at: int) -> str:
        return words[at] if 0 <= at < len(words) else ""

    is_dash = word(start) == "-" and not word(start - 1)[-1:].isdigit()
    negative = word(start) in ("minus", "negative") or (is_dash and word(start + 1) in tuple("£$€"))
    at = start + negative
    currency = word(at) if word(at) in ("£", "$", "€") else ""
    at += bool(currency)
    suffix, last = "", None
    if span := re.fullmatch(r"(\d{1,9})-(\d{1,9})", word(at)):
        value, last, at = float(span[1]), float(span[2]), at + 1
    elif numeral := _NUMERAL.fullmatch(word(at)):
        value, suffix, at = float(numeral[1].replace(",", "")), numeral[2], at + 1
    elif word(at) == "half" and word(at + 1) in ("a", "an"):
        value, at = 0.5, at + 2
    elif word(at) in ("a", "an") and _is_counted(word(at - 1), word(at + 1)):
        value, at = 1, at + 1
    elif (named := _named_number(words, at)) is not None:
        value, at = named
    else:
        return None
    if [*words[at : at + 3]] == ["and", "a", "half"]:
        value, at = value + 0.5, at + 3
    if suffix == "k" or (currency and suffix == "m"):
        value, suffix = value * (1e3 if suffix == "k" else 1e6), ""
    while word(at) in _SCALES:
        value, at = value * _SCALES[word(at)], at + 1
    if word(at) in ("°", "degree", "degrees"):
        at += 1
        if [*words[at : at + 2]] == ["below", "zero"]:
            negative, at = True, at + 2
    name = currency or suffix or word(at)
    kind, unit = _UNITS.get(name) or _UNITS.get(name.removesuffix("s"), ("", 1))
    at += bool(kind and not currency and not suffix)
    value = -value if negative else value
    return Quantity(start, at, kind, unit, value, max(value, last) if last else value)


def _is_counted(before: str, following: str) -> bool:
    """True of "for a year" and "a hundred", and not of "£5 a day"."""
    leads = before in "for than over under least most within to after is was".split()
    return following in _SCALES or (leads and len(following) > 2 and following in _UNITS)


def _named_number(words: Sequence[str], start: int) -> tuple[float, int] | None:
    total, current, at = 0.0, 0.0, start
    while at < len(words):
        parts = re.sub(r"-year-old$", "", words[at]).split("-")
        continues = at == start or words[at - 1] in (*_TENS, *_SCALES, "and")
        if continues and all(part in NUMBER_NAMES for part in parts):
            current += sum(NUMBER_NAMES[part] for part in parts)
        elif at > start and words[at] in _SCALES:
            current *= _SCALES[words[at]]
            if _SCALES[words[at]] >= 1000:
                total, current = total + current, 0
        elif not (at > start and words[at] == "and" and words[at - 1] in _SCALES):
            break
        at += 1
    return (total + current, at - (words[at - 1] == "and")) if at > start else None
