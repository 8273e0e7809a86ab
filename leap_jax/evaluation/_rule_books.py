"""Large rule books in which many rules fire and few lead to the goal."""

import itertools
import random
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from leap_jax.errors import InputError
from leap_jax.reading._notation import PLAIN, VARIABLE, Compound, clauses, parse

_NAME = "Nell"
_VERBS = "books checks collects completes orders prints returns shares stamps updates".split()
_KINDS = "green grey monthly regional junior standard spare public weekly final".split()
_NOUNS = "claim contract diploma invoice key letter rota receipt token warrant".split()
_OFFICES = "Bath Cork Derby Ely Hull Leeds Luton Perth Truro York".split()
_CONDITION_COUNTS = (1, 1, 2)
_MIN_WIDTH = 4
_DRAWS = 100
# Out of its sentence, such a clause has no referent; inside another, it would change the logic.
_NOT_PORTABLE = re.compile(
    r"(?i)\b(it|its|they|them|their|this|these|those|such|he|she|if|unless|when|whenever|once|where"
    r"|only|but|because|except|also|still|otherwise)\b|^that\b|[,;:\"]| - |\b(do|does|not)$"
)
_SMALL_WORDS = frozenset(
    """a an the you your we our is are be been was were has have had do does did not no never t s
    re ve ll can cannot may must will should could might to of don doesn won""".split()
)


class Shape(NamedTuple):
    size: int  # about this many statements
    depth: int  # rules between the facts and the goal

    @classmethod
    def parse(cls, text: str) -> "Shape":
        if found := re.fullmatch(r"(\d+)x([1-9]\d*)", text.strip()):
            return cls(int(found[1]), int(found[2]))
        raise InputError(f"a book is written STATEMENTSxDEPTH, such as 300x4, not {text!r}")

    def __str__(self) -> str:
        return f"{self.size}x{self.depth}"


class Book(NamedTuple):
    theory: list[str]
    goal: str


class Wording(NamedTuple):
    """What a book can speak of, and how it says a fact and a rule."""

    clauses: Sequence[str]
    fact: Callable[[str], str]
    rule: Callable[[Sequence[str], str, random.Random], str]


def write_book(wording: Wording, shape: Shape, seed: str, *, provable: bool) -> Book:
    """Layers of clauses, each concluded from the layer below; half of the lowest are facts.

    A clause has one rule. With too few clauses for that, some get more rules, none of which changes
    what follows.
    """
    rng, layer_count = random.Random(seed), shape.depth + 1
    rules_a_layer = shape.size // layer_count
    if (width := min(rules_a_layer, len(wording.clauses) // layer_count)) < _MIN_WIDTH:
        raise InputError(f"the book {shape} has too few statements or clauses for its depth")
    drawn = rng.sample(wording.clauses, width * layer_count)
    layers = [drawn[start::layer_count] for start in range(layer_count)]
    facts = layers[0][: width // 2]
    true = set(facts)
    rules: list[tuple[tuple[str, ...], str]] = []

    def conditions(pool: Sequence[str]) -> tuple[str, ...]:
        return tuple(rng.sample(pool, min(len(pool), rng.choice(_CONDITION_COUNTS))))

    for below, layer in itertools.pairwise(layers):
        # A layer's first clause always follows, and its last never does.
        pools = [[c for c in below if c in true], *[below] * (width - 2)]
        pools.append([c for c in below if c not in true])
        own = dict.fromkeys(zip(map(conditions, pools), layer, strict=True))
        true.update([result for needs, result in own if true.issuperset(needs)])
        for _ in range(_DRAWS * rules_a_layer):
            if len(own) == rules_a_layer:
                break
            needs, result = conditions(below), rng.choice(layer)
            if result in true or not true.issuperset(needs):
                own[needs, result] = None
        else:
            raise InputError(f"the book {shape} needs more than {len(wording.clauses)} clauses")
        rules += own
    theory = [*map(wording.fact, facts), *(wording.rule(a, b, rng) for a, b in rules)]
    rng.shuffle(theory)
    return Book(theory, wording.fact(next(c for c in layers[-1] if (c in true) == provable)))


def plain_wording(size: int) -> Wording:
    """Phrases about one person, which share most of their words with many others."""
    phrases = [" ".join(words) for words in itertools.product(_VERBS, ["the"], _KINDS, _NOUNS)]
    if size > len(phrases):
        phrases = [f"{phrase} in {office}" for phrase in phrases for office in _OFFICES]

    def rule(needs: Sequence[str], result: str, _: random.Random) -> str:
        if len(needs) == 1:
            return f"Anyone who {needs[0]} {result}."
        return f"If someone {' and '.join(needs)}, then that person {result}."

    return Wording(phrases, lambda phrase: f"{_NAME} {phrase}.", rule)


def real_wording(readings: Iterable[tuple[str, str]]) -> Wording:
    """From (sentence, reading) pairs: real clauses, put in the places of a real rule's own."""
    frames: dict[int, list[str]] = {count: [] for count in _CONDITION_COUNTS}
    found: list[str] = []
    for sentence, reading in readings:
        statements = [] if reading == PLAIN else parse(reading)
        rules = [each for each in statements if isinstance(each, Compound)]
        found += (clause for rule in rules for clause in clauses(rule))
        if len(statements) == len(rules) == 1 and (frame := _frame(sentence, rules[0])):
            frames.get(frame.count("{") - 1, []).append(frame)
    if not all(frames.values()):
        raise InputError("the readings need rules that state one and two conditions word for word")

    def rule(needs: Sequence[str], result: str, rng: random.Random) -> str:
        return _capitalised(rng.choice(frames[len(needs)]).format(result, *needs))

    portable = [c for c in found if not (VARIABLE.search(c) or _NOT_PORTABLE.search(c))]
    return Wording(_unrelated(portable), lambda clause: f"{_capitalised(clause)}.", rule)


def _frame(sentence: str, rule: Compound) -> str | None:
    """The sentence with {0} for its result and {1}, {2} for its conditions, if it quotes them."""
    if rule.operator != "if" or re.search(r"[{}]", sentence):
        return None
    condition, result = rule.parts
    both = isinstance(condition, Compound) and condition.operator == "and"
    parts = (
        result,
        *(condition.parts if both and isinstance(condition, Compound) else [condition]),
    )
    for place, part in enumerate(parts):
        if not isinstance(part, str):
            return None
        sentence, count = re.subn(rf"(?i)(?<!\w){re.escape(part)}(?!\w)", f"{{{place}}}", sentence)
        if count != 1:
            return None
    # Whatever follows the last clause is an aside about the clauses that were taken out.
    return sentence if sentence.endswith("}.") else None


def _unrelated(found: Sequence[str]) -> list[str]:
    """Leaves out a clause whose words another has too, since that one may meet or deny it."""
    words = {
        frozenset(
            w[:4] for w in re.findall(r"[a-z]+", clause.lower()) if w not in _SMALL_WORDS
        ): clause
        for clause in found
    }
    return [clause for own, clause in words.items() if not any(own < other for other in words)]


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
