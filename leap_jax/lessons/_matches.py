"""More lessons for the matcher, made by changing real clauses in ways of known effect."""

import collections
import random
import re
from collections.abc import Callable, Iterable

from leap_jax.lessons._categories import category_lesson
from leap_jax.lessons._limits import Match, date_lesson, number_lesson
from leap_jax.lessons._readings import NAMES, Lesson
from leap_jax.reading import _notation
from leap_jax.reading._binding import bind
from leap_jax.reading._forms import (
    ADVERBS,
    AUXILIARIES,
    FUNCTION_WORDS,
    NEGATIONS,
    content,
    negate,
    spelt_out,
    stem,
)
from leap_jax.reading._notation import PLAIN, VARIABLE
from leap_jax.reading.inflection import ED, ING, S, inflect
from leap_jax.reading.word_lists import STRONG_VERBS, groups

_PAST = {lemma: forms for lemma, *forms in groups(STRONG_VERBS)}
_SINGULAR = {"are": "is", "were": "was", "do": "does", "have": "has"}
_RELATIVES = "partner child employer landlord mother neighbour friend manager tenant".split()
_DETAILS = "last week|yesterday|this morning|in March|on Monday|again|this year|already".split("|")
_HEDGES = """might|may|want to|plan to|hope to|tried to|almost|rarely|used to|were asked to|
    intend to|refused to|would like to|claim to|can|must|could|should""".split("|")
_CONTRASTS = groups(
    """before:after to:from with:without for:against above:below inside:outside in:near
    your:their our:your all:some by:to on:under into:from"""
)
_DUTIES = ("must", "have to", "need to", "will have to", "will need to", "are required to")
_CUTS = frozenset("in on at for by with from within through using during via".split())
# Under these words a narrower phrase does not imply a wider one, or the reverse.
_NOT_UPWARD = NEGATIONS | set(
    """if unless only all every any each than least most few fewer less until before except when
    whether fail fails lack lacks stop avoid unable refuse prohibited or""".split()
)
_SHARES = {"change": 60, "number": 18, "date": 5, "whole": 5, "near": 9, "category": 8}
_Change = Callable[[random.Random, list[str]], tuple[list[str], str] | None]


class Perturber:
    def __init__(self, lessons: Iterable[Lesson]) -> None:
        self._clauses: list[str] = []
        self._whole: list[Match] = []
        self._successors: dict[str, list[str]] = collections.defaultdict(list)
        self._by_word: dict[str, list[str]] = collections.defaultdict(list)
        for sentence, reading in lessons:
            statements = [] if reading == PLAIN else _notation.parse(reading)
            for statement in statements:
                self._collect(sentence, statement)
        self._of_you = [c for c in self._clauses if c.lower().startswith(("you ", "you'"))]
        self._kinds = sorted(
            {c.split()[3] for c in self._clauses if re.fullmatch(r"X is an? [a-z]+", c)}
        )

    def _collect(self, sentence: str, statement: _notation.Formula) -> None:
        clauses = [c for c in _notation.clauses(statement) if 2 < len(c.split()) < 24]
        self._clauses += clauses
        for clause in clauses:
            words = spelt_out(clause)
            for before, word in zip(words, words[1:], strict=False):
                if word not in FUNCTION_WORDS and word.isalpha():
                    self._successors[before].append(word)
                    self._by_word[stem(word)].append(clause)
            is_short = len(sentence.split()) < 30 and not VARIABLE.search(clause)
            if is_short and (isinstance(statement, str) or statement.operator == "if"):
                # A whole rule asserts none of its clauses.
                label = "meets" if isinstance(statement, str) else "neither"
                self._whole.append((sentence, clause, label))

    def make(self, rng: random.Random) -> Match:
        name, other = rng.sample(NAMES, 2)
        kind = rng.choices(list(_SHARES), list(_SHARES.values()))[0]
        if kind == "category":
            return category_lesson(rng, self._kinds)
        if kind in ("number", "date"):
            fact, clause, label = (number_lesson if kind == "number" else date_lesson)(rng, "X")
            bound = {"X": rng.choice((name, "you"))}
            return bind(fact, bound), bind(clause, bound), label
        if kind == "whole":
            return rng.choice(self._whole)
        while True:
            clause = rng.choice(self._of_you if rng.random() < 0.4 else self._clauses)
            bound = {"X": rng.choice((name, name, "you")), "Y": other}
            if made := (self._near if kind == "near" else self._changed)(rng, clause, bound):
                return made

    def _near(self, rng: random.Random, clause: str, bound: dict[str, str]) -> Match | None:
        """Another clause on the same topic, as retrieval would offer it."""
        sharing = [c for word in sorted(content(clause)) for c in self._by_word[word][:30]]
        fact = rng.choice(sharing or [clause])
        if len(content(clause) - content(fact)) < max(1, len(content(clause)) // 2):
            return None
        return bind(fact, bound), bind(clause, bound), "neither"

    def _changed(self, rng: random.Random, clause: str, bound: dict[str, str]) -> Match | None:
        words = list(spelt_out(bind(clause, bound)))
        changes: dict[_Change, int] = {
            self._other_word: 5,
            self._joined: 1,
            _other_subject: 3,
            _other_tense: 8,
            _hedged: 6,
            _denied: 3,
            _detailed: 2,
            _shortened: 8,
            _contrasted: 3,
            _one_item: 16,
            _swapped: 2,
            _other_duty: 16,
            _without_aside: 20,
        }
        change = rng.choices(list(changes), list(changes.values()))[0]
        if not (made := change(rng, words)) or made[0] == words:
            return None
        changed, label = made
        if label in ("follows", "implies"):  # one way only
            strong, weak = (words, changed) if label == "follows" else (changed, words)
            if rng.random() < 0.55:
                return " ".join(strong), " ".join(weak), "meets"
            changed, words, label = weak, strong, "neither"
        # A harmless change on top keeps it from telling the label by what else is different.
        if rng.random() < 0.3 and change not in (_other_tense, _hedged, _other_duty):
            changed = (_other_tense(rng, changed) or (changed, ""))[0]
        if label == "denies" and rng.random() < 0.5:
            changed, words = words, changed
        return " ".join(changed), " ".join(words), label

    def _other_word(self, rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
        at = rng.randrange(1, len(words))
        word = rng.choice(self._successors[words[at - 1]] or [words[at]])
        is_aside = {"(", "or", "such", "including", "example"} & {*words} or words[at] in ADVERBS
        if words[at] in FUNCTION_WORDS or not words[at].isalpha() or is_aside:
            return None
        if stem(word) == stem(words[at]):
            return None
        changed = [*words[:at], word, *words[at + 1 :]]
        if rng.random() < 0.15:
            changed = (_denied(rng, changed) or (changed, ""))[0]
        return changed, "neither"

    def _joined(self, rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
        other = list(spelt_out(rng.choice(self._of_you)))
        if len(words) + len(other) > 20 or not _NOT_UPWARD.isdisjoint([*words, *other]):
            return None
        first, second = rng.sample([words, other], 2)
        word, label = rng.choice((("and", "meets"), ("or", "neither")))
        return [*first, word, *second[first[0] == second[0] :]], label


def _has_plain_verb(words: list[str]) -> bool:
    is_other = words[1] in AUXILIARIES | ADVERBS | NEGATIONS | {"or", "and", "'d"}
    is_inflected = stem(words[1]) != stem(words[1] + "s") or words[1].endswith(("ed", "ly"))
    return words[0] in ("you", "we", "they") and not is_other and not is_inflected


def _other_tense(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    if len(words) < 3 or "or" in words or "and" in words:
        return None
    if _has_plain_verb(words):
        past, participle = _PAST.get(words[1]) or [inflect(words[1], ED)] * 2
        verb = rng.choice(([past], [past], ["have", participle], ["are", inflect(words[1], ING)]))
        return [words[0], *verb, *words[2:]], "meets"
    for at, word in enumerate(words[:5]):
        if word in ("is", "are") and words[at + 1 : at + 2] and words[at + 1].endswith("ed"):
            verb = rng.choice(
                (["was"], ["has", "been"]) if word == "is" else (["were"], ["have", "been"])
            )
            return [*words[:at], *verb, *words[at + 1 :]], "meets"
    return None


def _hedged(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    if _has_plain_verb(words):
        return [words[0], *rng.choice(_HEDGES).split(), *words[1:]], "neither"
    at = next((n for n, word in enumerate(words[:5]) if word in AUXILIARIES), None)
    if at is None or {"may", "might", "could", "usually", "often"} & {*words} or rng.random() < 0.5:
        return None
    if rng.random() < 0.3:
        opening = rng.choice(("says", "thinks", "hopes", "asked whether", "denies that"))
        return [rng.choice(NAMES).lower(), *opening.split(), *words], "neither"
    hedge = rng.choice(("probably", "usually", "sometimes", "possibly", "normally", "allegedly"))
    return [*words[: at + 1], hedge, *words[at + 1 :]], "neither"


def _other_subject(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    name, relative = rng.choice(NAMES).lower(), rng.choice(_RELATIVES)
    if words[0] == "your" and "or" not in words:
        return [*rng.choice(([name, "'s"], ["your", relative, "'s"])), *words[1:]], "neither"
    if (words[0] not in ("you", "we") and words[0].title() not in NAMES) or words[1] in (
        "or",
        "'s",
    ):
        return None
    others = name, name, "you", "we", f"your {relative}", f"{name}'s {relative}", "someone"
    verb = _SINGULAR.get(words[1]) or (inflect(words[1], S) if _has_plain_verb(words) else words[1])
    changed = list(spelt_out(bind(" ".join(["X", verb, *words[2:]]), {"X": rng.choice(others)})))
    if rng.random() < 0.2:
        changed = (_denied(rng, changed) or (changed, ""))[0]
    return (changed, "neither") if changed[0] != words[0] else None


def _denied(_: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    denial = negate(" ".join(words))
    return None if denial.startswith("it is not the case") else (denial.split(), "denies")


def _detailed(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    if not _NOT_UPWARD.isdisjoint(words) or {"can", "may", "must", "will"} & {*words}:
        return None
    return [*words, *rng.choice(_DETAILS).split()], "meets"


def _shortened(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    cuts = [at for at, word in enumerate(words[:-1]) if word in _CUTS and at > 3]
    if not cuts or words[(at := rng.choice(cuts)) - 1] in FUNCTION_WORDS | {",", "("}:
        return None
    if _NOT_UPWARD.isdisjoint(words):
        return words[:at], "follows"
    if _NOT_UPWARD & {*words} == {"not"} and "not" in words[:4]:
        return words[:at], "implies"
    return None


def _contrasted(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    swaps = [
        (at, pair[word == pair[0]])
        for at, word in enumerate(words[:-1])
        for pair in _CONTRASTS
        if word in pair and (word != "to" or words[at + 1] in ("the", "a", "you", "your", "us"))
    ]
    if not swaps or "or" in words or any(word[0].isdigit() for word in words):
        return None
    at, word = rng.choice(swaps)
    return (
        None
        if word in ("all", "without", "with")
        else ([*words[:at], word, *words[at + 1 :]], "neither")
    )


def _one_item(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    """Of "a fee or a fine" at the end of a clause, one side."""
    found = re.fullmatch(
        r"(.+ (?:an?|the|your|of|for|in|by|to)) (\w+) (or|and) (?:an? )?(\w+)", " ".join(words)
    )
    if not found or not _NOT_UPWARD.isdisjoint(found[1].split()) or "between" in words:
        return None
    changed = [*found[1].split(), found[rng.choice((2, 4))]]
    if {"can", "may", "must"} & {*words} and found[3] == "or":
        return None
    return changed, "meets" if found[3] == "or" else "follows"


def _swapped(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    nouns = [at + 1 for at, word in enumerate(words[:-1]) if word in ("the", "a", "your")]
    if len(nouns) < 2 or "or" in words or "and" in words or {"is", "are"} & {*words[:4]}:
        return None
    one, other = rng.sample(nouns, 2)
    changed = list(words)
    changed[one], changed[other] = words[other], words[one]
    return changed, "neither"


def _other_duty(rng: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    """An order, a duty and advice to do one thing, against doing it or being free to."""
    found = re.fullmatch(
        rf"you (?:{'|'.join(_DUTIES)}|should) (?!not|be|have|also)(.+)", " ".join(words)
    )
    if not found:
        return None
    duty, act = rng.choice(_DUTIES), found[1]
    fact, clause, label = rng.choice(
        (
            (f"you {duty} {act}", f"you {rng.choice((*_DUTIES, 'should'))} {act}", "meets"),
            (
                rng.choice((act, f"please {act}")),
                f"you {rng.choice((duty, 'should', 'should', 'can'))} {act}",
                "meets",
            ),
            (act, f"you {act}", "neither"),
            (
                f"you {rng.choice(('can', 'may', 'may have to', 'might need to'))} {act}",
                f"you {duty} {act}",
                "neither",
            ),
            (f"you do not {rng.choice(('have', 'need'))} to {act}", f"you {duty} {act}", "denies"),
            (
                f"you do not have to {act}",
                f"you {rng.choice(('can', 'must not', 'can not'))} {act}",
                "neither",
            ),
            (
                f"{rng.choice(('you must not', 'do not', 'never'))} {act}",
                f"you {rng.choice(('can', 'may', 'should'))} {act}",
                "denies",
            ),
        )
    )
    words[:] = clause.split()
    return fact.split(), label


def _without_aside(_: random.Random, words: list[str]) -> tuple[list[str], str] | None:
    """An abbreviation or an example adds no condition."""
    aside = r" \( (\w{2,5}|(for example|such as|e\.g|including|like) [^()]+) \)| , (for example|such as) .+"
    shorter = re.sub(aside, "", " ".join(words))
    return shorter.split(), "meets"
