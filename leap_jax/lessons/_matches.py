"""More lessons for the matcher, made by changing real clauses in ways of known effect."""

import collections
import itertools
import random
import re
from collections.abc import Callable, Iterable

from leap_jax.lessons import _changes
from leap_jax.lessons._categories import category_lesson
from leap_jax.lessons._changes import Changed
from leap_jax.lessons._limits import Match, date_lesson, limit_lesson, number_lesson
from leap_jax.lessons._predicates import permission_lesson, predicate_lesson
from leap_jax.lessons._readings import NAMES, Lesson
from leap_jax.reading import _notation
from leap_jax.reading._binding import bind
from leap_jax.reading._forms import (
    ADVERBS,
    FUNCTION_WORDS,
    content,
    negate,
    spelt_out,
    stem,
)
from leap_jax.reading._notation import PLAIN, VARIABLE

_SHARES = {
    "change": 60,
    "number": 18,
    "date": 5,
    "whole": 9,
    "converse": 3,
    "near": 9,
    "sibling": 20,
    "category": 7,
    "predicate": 12,
    "unrelated": 10,
}
_MUTUAL = re.compile(
    r"\b(and|or|with|same|differ\w*|equal\w*|near|next|adjacent|marri\w+|friend\w*)\b"
)
_GOVERNED = re.compile(
    r"(.{12,}?),? (until|before|whether|unless|so that|or) ((?:you|we|they|the|your) .{10,})\."
)
_Change = Callable[[random.Random, list[str]], Changed]


class Perturber:
    def __init__(self, lessons: Iterable[Lesson]) -> None:
        self._clauses: list[str] = []
        self._whole: list[Match] = []
        self._siblings: list[tuple[str, str]] = []
        self._successors: dict[str, list[str]] = collections.defaultdict(list)
        self._by_word: dict[str, list[str]] = collections.defaultdict(list)
        for sentence, reading in lessons:
            if found := _GOVERNED.fullmatch(sentence):
                governing = [found[1]] * (found[2] in ("until", "unless", "or"))
                self._whole += [(sentence, part, "neither") for part in (found[3], *governing)] * 3
            statements = [] if reading == PLAIN else _notation.parse(reading)
            for statement in statements:
                self._collect(sentence, statement)
        self._of_you = [c for c in self._clauses if c.lower().startswith(("you ", "you'"))]
        self._relations = [
            c for c in self._clauses if len({*VARIABLE.findall(c)}) == 2 and not _MUTUAL.search(c)
        ]
        self._brief = [c for c in self._clauses if re.fullmatch(r"X( [a-zY]+){2,3}", c)]
        self._kinds = sorted(
            {c.split()[3] for c in self._clauses if re.fullmatch(r"X is an? [a-z]+", c)}
        )

    def _collect(self, sentence: str, statement: _notation.Formula) -> None:
        clauses = [c for c in _notation.clauses(statement) if 2 < len(c.split()) < 24]
        self._clauses += clauses
        if not isinstance(statement, str) and statement.operator == "if":
            sides = (
                [c for c in _notation.clauses(part) if c in clauses] for part in statement.parts
            )
            self._siblings += [
                (one, other)
                for one, other in itertools.product(*sides)
                if len(content(one) - content(other)) > 1 < len(content(other) - content(one))
            ]
        for clause in clauses:
            words = spelt_out(clause)
            for before, word in itertools.pairwise(words):
                if word not in FUNCTION_WORDS and word.isalpha():
                    self._successors[before].append(word)
                    self._by_word[stem(word)].append(clause)
            is_short = len(sentence.split()) < 40 and not VARIABLE.search(clause)
            if is_short and (isinstance(statement, str) or statement.operator == "if"):
                # A whole rule asserts none of its clauses.
                label = "meets" if isinstance(statement, str) else "neither"
                self._whole.append((sentence, clause, label))

    def make(self, rng: random.Random) -> Match:
        name, other = rng.sample(NAMES, 2)
        kind = rng.choices(list(_SHARES), list(_SHARES.values()))[0]
        if kind == "predicate":
            return predicate_lesson(rng, self._kinds)
        if kind == "category":
            return category_lesson(rng, self._kinds)
        if kind in ("number", "date"):
            fact, clause, label = (number_lesson if kind == "number" else date_lesson)(rng, "X")
            bound = {"X": rng.choice((name, "you"))}
            return bind(fact, bound), bind(clause, bound), label
        if kind == "sibling":  # only the rule leads from a condition to its result
            bound = {"X": rng.choice((name, "you")), "Y": other}
            pair = [bind(each, bound) for each in rng.sample(rng.choice(self._siblings), 2)]
            denied = [negate(each) if rng.random() < 0.3 else each for each in pair]
            fact, clause = pair if "not the case" in " ".join(denied) else denied
            return fact, clause, "neither"
        if kind == "converse":
            clause = rng.choice(self._relations)
            return (
                bind(clause, {"X": other, "Y": name}),
                bind(clause, {"X": name, "Y": other}),
                "neither",
            )
        if kind == "whole":
            return rng.choice(self._whole)
        if kind == "unrelated" and (made := self._unrelated(rng, name, other)):
            return made
        while True:
            clause = rng.choice(self._of_you if rng.random() < 0.4 else self._clauses)
            bound = {"X": rng.choice((name, name, "you")), "Y": other}
            if made := (self._near if kind == "near" else self._changed)(rng, clause, bound):
                return made

    def drill(self, rng: random.Random) -> Match:
        """The kinds in which an NLI model holds longest to its own guesses."""
        if rng.random() < 0.08:
            return permission_lesson(rng, self._kinds)
        fact, clause, label = limit_lesson(rng, "X")
        bound = {"X": rng.choice((*NAMES, *["you"] * len(NAMES)))}
        return bind(fact, bound), bind(clause, bound), label

    def _unrelated(self, rng: random.Random, name: str, other: str) -> Match | None:
        """Two short things said of one subject, as the facts of a puzzle are."""
        one, another = rng.choices(self._brief or ["X"], k=2)
        if content(one) & content(another) or not (content(one) and content(another)):
            return None
        if self._kinds and rng.random() < 0.5:
            name, other = (f"the {kind}" for kind in rng.choices(self._kinds, k=2))
        bound = {"X": name, "Y": rng.choice((other, other, name))}
        fact, clause = (bind(each, bound) for each in (one, another))
        return negate(fact) if rng.random() < 0.25 else fact, clause, "neither"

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
            self._conditional: 2,
            self._widened: 5,
            _changes.owned: 20,
            _changes.other_subject: 3,
            _changes.other_tense: 8,
            _changes.hedged: 6,
            _changes.denied: 3,
            _changes.detailed: 2,
            _changes.shortened: 8,
            _changes.contrasted: 3,
            _changes.one_item: 16,
            _changes.swapped: 2,
            _changes.other_duty: 16,
            _changes.without_aside: 20,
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
        if rng.random() < 0.3 and change not in (
            _changes.other_tense,
            _changes.hedged,
            _changes.other_duty,
        ):
            changed = (_changes.other_tense(rng, changed) or (changed, ""))[0]
        if label == "denies" and rng.random() < 0.5:
            changed, words = words, changed
        return " ".join(changed), " ".join(words), label

    def _other_word(self, rng: random.Random, words: list[str]) -> Changed:
        at = rng.randrange(1, len(words))
        word = rng.choice(self._successors[words[at - 1]] or [words[at]])
        is_aside = {"(", "or", "such", "including", "example"} & {*words} or words[at] in ADVERBS
        if words[at] in FUNCTION_WORDS or not words[at].isalpha() or is_aside:
            return None
        if stem(word) == stem(words[at]):
            return None
        changed = [*words[:at], word, *words[at + 1 :]]
        if rng.random() < 0.15:
            changed = (_changes.denied(rng, changed) or (changed, ""))[0]
        return changed, "neither"

    def _conditional(self, rng: random.Random, words: list[str]) -> Changed:
        condition = list(spelt_out(rng.choice(self._of_you)))
        return _changes.conditional(rng, words, condition) if len(condition) < 10 else None

    def _widened(self, rng: random.Random, words: list[str]) -> Changed:
        """One word becomes a list of alternatives, which the clause as it was then meets."""
        at = rng.randrange(1, len(words))
        fitting = self._successors[words[at - 1]]
        if words[at] in FUNCTION_WORDS | ADVERBS or not words[at].isalpha() or len(fitting) < 3:
            return None
        items = [words[at], *rng.sample(fitting, rng.choice((1, 1, 2)))]
        against = _changes.NOT_UPWARD.intersection(words)
        is_denied = against == {"not"} and "not" in words[: min(at, 4)]
        if len({*map(stem, items)}) < len(items) or (against and not is_denied):
            return None
        rng.shuffle(items)
        joiner = "or" if is_denied else rng.choice(("or", "or", "and"))
        listed = f"{' , '.join(items[:-1])} {joiner} {items[-1]}".split()
        if joiner == "or" and not is_denied and {"can", "may"} & {*words[:at]}:
            return None  # a free choice runs the other way
        return [
            *words[:at],
            *listed,
            *words[at + 1 :],
        ], "implies" if is_denied or joiner == "and" else "follows"

    def _joined(self, rng: random.Random, words: list[str]) -> Changed:
        other = list(spelt_out(rng.choice(self._of_you)))
        if len(words) + len(other) > 20 or not _changes.NOT_UPWARD.isdisjoint([*words, *other]):
            return None
        first, second = rng.sample([words, other], 2)
        word, label = rng.choice((("and", "meets"), ("or", "neither")))
        return [*first, word, *second[first[0] == second[0] :]], label
