"""Lessons for the matcher on numbers and dates, labelled by arithmetic."""

import operator
import random
from collections.abc import Callable

from leap_jax.reading._quantities import MONTHS, NUMBER_NAMES

Match = tuple[str, str, str]  # a fact, a clause, and "meets", "denies" or "neither"

# Ways to state one measure, a way to state another, and the range of its values.
_MEASURES = (
    ("{s} is {n}|{s} is {n} years old|{s} is aged {n}", "{s} has {n} points", 2, 95),
    ("{s} is {n}|{s} is {n} years of age", "{s}'s brother is {n}", 2, 95),
    ("{s} earns £{n} a week|{s}'s weekly pay is £{n}", "{s} earns £{n} a month", 40, 900),
    ("{s}'s income is ${n}|{s} has an income of ${n}", "{s}'s debt is ${n}", 900, 99000),
    ("{s} has £{n} in savings|{s}'s savings are £{n}", "{s} owes £{n}", 100, 30000),
    ("{s} has worked here for {n} months", "{s} has lived here for {n} months", 2, 60),
    ("{s} works {n} hours a week", "{s} studies {n} hours a week", 3, 60),
    ("{s} scored {n}%|{s}'s score is {n}%", "{s} needs {n}%", 5, 99),
    ("{s} has {n} employees|{s} employs {n} people", "{s} has {n} customers", 2, 500),
    ("{s} lives {n} miles from the school", "{s} lives {n} minutes from the school", 2, 60),
    ("{s} gave {n} days' notice", "{s} was given {n} days' notice", 2, 90),
    ("the parcel weighs {n} kg|the parcel's weight is {n} kg", "the crate weighs {n} kg", 2, 90),
    ("the pole is {n} metres long", "the pole is {n} metres away", 2, 40),
    ("the wall is {n} cm high", "the wall is {n} cm wide", 20, 400),
    ("the freezer is at {n} degrees", "the cellar is at {n} degrees", -40, 20),
    ("it is {n} degrees outside", "it is {n} degrees inside", -25, 40),
    ("the reading is {n}", "the target is {n}", -90, 90),
    ("the profit is {n} euros", "the fee is {n} euros", -500, 500),
    ("the score is {n}|the score stands at {n}", "the handicap is {n}", -30, 12),
    ("the margin is {n} pounds", "the deposit is {n} pounds", -300, 60),
    ("the lake is at {n} metres", "the road is at {n} metres", -120, 40),
    ("the order costs ${n}|the order comes to ${n}", "the order has {n} items", 5, 900),
    ("the train is {n} minutes late", "the train is {n} minutes early", 3, 200),
)
_EVENTS = """{s} joined|{s} was born|{s} applied|{s} arrived|{s} bought the house|{s} retired|
the lease started|the car was registered|the claim was made|the policy ends|the shop opened"""
_MOMENTS = """{s} arrived|{s} left work|{s} rang the office|the order was placed|the bus leaves|
the gate closed|{s} checked in|the alarm went off|{s} handed in the form|the music stopped"""
_Test = Callable[[float, float], bool]
_BOUNDS: dict[_Test, tuple[str, ...]] = {
    operator.gt: ("over {}", "more than {}", "above {}"),
    operator.lt: ("under {}", "less than {}", "below {}"),
    operator.ge: ("at least {}", "{} or more", "{} or over", "no less than {}"),
    operator.le: ("at most {}", "{} or less", "{} or under", "no more than {}", "up to {}"),
}
_DATE_BOUNDS: dict[_Test, str] = {
    operator.gt: "after",
    operator.lt: "before",
    operator.ge: "on or after",
    operator.le: "on or before",
}
_NAMED = {value: name for name, value in NUMBER_NAMES.items()}


def number_lesson(rng: random.Random, subject: str) -> Match:
    ways, other, low, high = rng.choice(_MEASURES)
    limit = rng.randint(low, high)
    value = rng.choice((limit, limit - 1, limit + 1, *(rng.randint(low, high) for _ in range(7))))

    def say(frame: str, number: int, bound: str = "{}") -> str:
        before, after = frame.split("{n}")
        sign = before[-1] if before[-1] in "£$" else ""
        is_named = not sign and after[:1] != "%" and number in _NAMED and rng.random() < 0.3
        amount = bound.format(sign + (_NAMED[number] if is_named else f"{number:,}"))
        if after[:1] == "%":
            amount, after = bound.format(f"{number}%"), after[1:]
        return (before.removesuffix(sign) + amount + after).replace("{s}", subject)

    stated, required = rng.choice(ways.split("|")), rng.choice(ways.split("|"))
    test = rng.choice(list(_BOUNDS))
    clause, holds = say(required, limit, rng.choice(_BOUNDS[test])), test(value, limit)
    kind = rng.choices(("value", "other", "bound", "range", "reversed"), (10, 3, 3, 2, 1))[0]
    if kind == "other":
        return say(other, value), clause, "neither"
    if kind == "reversed":
        return clause, say(stated, value), "neither" if holds else "denies"
    if kind == "range":
        top = limit + rng.randint(2, max(3, (high - low) // 2))
        clause = say(required, limit, f"between {{}} and {top:,}")
        holds = limit <= value <= top
    if kind == "bound":
        own = rng.choice(list(_BOUNDS))
        points = [n + half for n in (value, limit, low - 9, high + 9) for half in (-0.5, 0, 0.5)]
        outcomes = {test(point, limit) for point in points if own(point, value)}
        label = "neither" if len(outcomes) > 1 else "meets" if True in outcomes else "denies"
        return say(stated, value, rng.choice(_BOUNDS[own])), clause, label
    return say(stated, value), clause, "meets" if holds else "denies"


def date_lesson(rng: random.Random, subject: str) -> Match:
    event, other = (each.strip().format(s=subject) for each in rng.sample(_EVENTS.split("|"), 2))
    limit = rng.randint(1950, 2030), rng.randrange(12), rng.randint(1, 28)
    year = limit[0] + rng.choice((0, 0, -1, 1, rng.randint(-20, 20)))
    date = limit if rng.random() < 0.1 else (year, rng.randrange(12), rng.randint(1, 28))
    frame = rng.choice(("{2} {1} {0}", "{2} {1} {0}", "{1} {2}, {0}"))
    test = rng.choice(list(_DATE_BOUNDS))
    clause = f"{event} {_DATE_BOUNDS[test]} {frame.format(limit[0], MONTHS[limit[1]], limit[2])}"
    label = "meets" if test(date, limit) else "denies"  # type: ignore[arg-type]
    when = f"on {frame.format(date[0], MONTHS[date[1]], date[2])}"
    if rng.random() < 0.3:
        when, label = f"in {date[0]}", "neither" if date[0] == limit[0] else label
    if rng.random() < 0.2:
        event, label = other, "neither"
    return f"{event} {when}", clause, label


def clock_lesson(rng: random.Random, subject: str) -> Match:
    event, other = (each.strip().format(s=subject) for each in rng.sample(_MOMENTS.split("|"), 2))
    limit = 60 * rng.randint(7, 22) + rng.choice((0, 0, 0, 30))
    time = min(limit + rng.choice((-1, 1)) * rng.choice((5, 15, 30, 45, 60, 120, 300)), 1435)

    def say(minutes: int) -> str:
        hour, minute = divmod(minutes, 60)
        plain = f"{hour % 12 or 12}" + f":{minute:02}" * bool(minute)
        half = "pm" if hour >= 12 else "am"
        return rng.choice((f"{plain} {half}", plain + half, f"{hour}:{minute:02}"))

    word = rng.choice(("after", "before", "by"))
    clause, holds = f"{event} {word} {say(limit)}", (time > limit) == (word == "after")
    if rng.random() < 0.2:
        return f"{other} at {say(time)}", clause, "neither"
    return f"{event} at {say(time)}", clause, "meets" if holds else "denies"


def limit_lesson(rng: random.Random, subject: str) -> Match:
    return rng.choices((number_lesson, date_lesson, clock_lesson), (7, 1.5, 1.5))[0](rng, subject)
