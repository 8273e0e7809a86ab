"""First-order formulas in words and ASCII, which any T5 can write.

Operators come first: "every if (x: is a dog) not (x: flies)". An atom is a subject and what is
said of it, so "likes the cat" is one predicate.
"""

import re

from leap_jax.lessons.english.formulas import (
    SOMEONE,
    Clause,
    Every,
    Formula,
    Literal,
    Some,
    X,
    readings,
    spelled_out,
)
from leap_jax.lessons.english.grammar import Grammar

_WORDS = {"and": "and", "or": "or", "xor": "either", "iff": "exactly", "if": "if"}
_SIGNS = {"and": "∧", "or": "∨", "either": "⊕", "exactly": "↔", "if": "→"}
_PREFIXES = {"not": "¬", "every": "∀x ", "some": "∃x "}
_TOKEN = re.compile(r"\([^()]*\)|\w+|\S")
_CLASS_RULE = re.compile(r"every if (\(x ?: is an? [^()]*\)) (?:not )?(\([^()]*\))")


def write(formula: Formula, grammar: Grammar) -> str:
    """The first reading of `formula` in prefix form, with the verb phrases of `grammar`."""

    def clause(part: Clause) -> str:
        if not isinstance(part, Literal):
            texts = [clause(each) for each in part.parts]
            return " ".join([*[_WORDS[part.connective]] * (len(texts) - 1), *texts])
        subject, predicate, positive = part
        if predicate.noun and predicate.parts:
            return clause(spelled_out(part))
        name = X.name if subject == SOMEONE else subject.name
        atom = f"({name}: {grammar.verb_phrase(predicate, True)})"
        return "not " * (not positive) + "some " * (subject == SOMEONE) + atom

    formula = readings(formula)[0]
    if isinstance(formula, Every | Some):
        return f"{'every' if isinstance(formula, Every) else 'some'} {clause(formula.body)}"
    return clause(formula)


def to_symbols(text: str, *, given: bool = False) -> str:
    """`text`, in prefix form, to the solver's notation; bad syntax raises ValueError.

    As for the starter, a class that a `given` "every" or "no" names has members.
    """
    tokens = _TOKEN.findall(text)[::-1]

    def parse() -> str:
        token = tokens.pop() if tokens else "the end"
        if token in _PREFIXES:
            return f"{_PREFIXES[token]}({parse()})"
        if token in _SIGNS:
            return f"({parse()} {_SIGNS[token]} {parse()})"
        subject, colon, predicate = token.partition(":")
        if not (colon and _name(subject) and _name(predicate)):
            raise ValueError(f"a formula has {token!r} where an atom belongs")
        return f"{_name(predicate)}({_name(subject)})"

    formula = parse()
    if tokens:
        raise ValueError(f"the formula {text!r} goes on after its end")
    rule = _CLASS_RULE.fullmatch(text) if given else None
    classes = [atom for atom in (rule.groups() if rule else ()) if re.search(": is an? ", atom)]
    return " ∧ ".join([formula, *(to_symbols(f"some {atom}") for atom in classes)])


def _name(words: str) -> str:
    return "_".join(re.findall(r"\w+", words.lower()))
