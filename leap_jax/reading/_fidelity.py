"""Whether a reading keeps its sentence's words. Any reader's work is held to this."""

import collections
import re
from collections.abc import Iterable

from leap_jax.reading import _notation
from leap_jax.reading._forms import NEGATIONS, normal_form, spelt_out, stem
from leap_jax.reading._notation import PLAIN, NotationError
from leap_jax.reading._rules import rules_of

# What the notation's structure, a variable or a repeated noun may stand for.
_STRUCTURAL = frozenset(
    stem(word)
    for word in """if when whenever once where while and or but then so because since although
    though whereas yet either both only unless except all any each every who whoever whatever which
    that those these whose it its itself they them their themselves he she his her him himself
    people person someone somebody something anyone anybody anything everyone everybody everything
    thing herself one other another a an the as with for in of to is do has there also 's x y
    however thus therefore hence additionally moreover furthermore finally unfortunately
    nonetheless nevertheless accordingly consequently alternatively similarly likewise""".split()
)
_ASIDES = re.compile(
    r"\b(for (example|instance)|in (addition|fact|order|other words|case|the event)|as a result"
    r"|a?s?o? long as|as well|provid(ed|ing)|(please )?note that|even|such as|including"
    r"|of the following|on the other hand|and only if)\b"
)
_PARENTHESIS = re.compile(r"\([^()]*\)")
_CROSS_REFERENCE = re.compile(r"\( (see|e\.g|i\.e|for |or both|but not both|\w+ \)|section)")
_ADDS_A_NEGATION = frozenset(("unless", "except", "but", "or", "otherwise", "excluding", "other"))
_OPENS_A_RULE = re.compile(
    r"(?i)(if|unless|whenever)\b(?! (needed|necessary|possible|applicable|so|not),)"
)


def is_faithful(sentence: str, reading: str) -> bool:
    """False if the reading is malformed, loses or invents a word, or only echoes a rule."""
    try:
        rules = rules_of(reading)
    except NotationError:
        return False
    if _OPENS_A_RULE.match(sentence) and not any(rule.conditions for rule in rules):
        return False
    if reading == PLAIN:
        return True
    for rule in rules:
        conditions, results = ({normal_form(clause).words for clause in side} for side in rule)
        if conditions & results:
            return False
    clauses = [clause for each in _notation.parse(reading) for clause in _notation.clauses(each)]
    said, kept = spelt_out(sentence), {word for clause in clauses for word in spelt_out(clause)}
    if any(_stutters(clause, said) for clause in clauses):
        return False
    if (
        "either" in said
        and NEGATIONS.isdisjoint(said[: said.index("either")])
        and " or " not in reading
    ):
        return False
    needed = _PARENTHESIS.sub(
        lambda m: "" if _CROSS_REFERENCE.match(m[0]) else m[0], " ".join(said)
    )
    needed = _ASIDES.sub("", needed)
    if _stems(needed.split()) - _stems(kept) or _stems(kept) - _stems(said):
        return False
    denies, denied = not NEGATIONS.isdisjoint(said), not NEGATIONS.isdisjoint(kept)
    if {"unless", "except"} & {*said}:
        return denied or denies
    return denies == denied or (denied and not _ADDS_A_NEGATION.isdisjoint(said))


def _stutters(clause: str, said: tuple[str, ...]) -> bool:
    """Whether it repeats a run of words more often than a pronoun could account for."""
    runs = collections.Counter(zip(*(spelt_out(clause)[n:] for n in range(3)), strict=False))
    return any(count > 2 and count > said.count(run[1]) for run, count in runs.items())


def _stems(words: Iterable[str]) -> set[str]:
    return {stem(w) for w in words if re.search(r"\w", w) and w not in NEGATIONS} - _STRUCTURAL
