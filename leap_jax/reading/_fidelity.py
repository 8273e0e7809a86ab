"""Whether a reading keeps its sentence's words. Any reader's work is held to this."""

import collections
import itertools
import re
from collections.abc import Iterable

from leap_jax.reading import _notation
from leap_jax.reading._forms import (
    AUXILIARIES,
    FUNCTION_WORDS,
    MODALS,
    NEGATIONS,
    content,
    normal_form,
    spelt_out,
    stem,
)
from leap_jax.reading._notation import PLAIN, VARIABLE, NotationError
from leap_jax.reading._rules import Rule, rules_of
from leap_jax.reading._words import without_s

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
_ONLY_JOINING = frozenset(
    map(stem, "and or but both either neither nor is a an he she it they".split())
)
Words = tuple[str, ...]
_ASIDES = re.compile(
    r"\b(for (example|instance)|in (addition|fact|order|other words|case|the event)|as a result"
    r"|a?s?o? long as|as well|provid(ed|ing)|(please )?note that|even|such as|as such|including"
    r"|of the following( (apply|applies|(is|are) (true|met)))?|on the other hand|and only if)\b"
    r"|^should\b"
)
_EITHER_SEX = re.compile(r"(?i)\b(he|his|him)(?:/| or )(?:she|her)\b")
_ANY_ONE = re.compile(r"(?i)\b(at least one|one or more|any)(?= of the following\b)")
_PARENTHESIS = re.compile(r"\([^()]*\)")
_CROSS_REFERENCE = re.compile(r"\( (see|e\.g|i\.e|for |or both|but not both|\w+ \)|section)")
_ADDS_A_NEGATION = frozenset(("unless", "except", "but", "or", "otherwise", "excluding", "other"))
_JOINS_CLAUSES = frozenset("if when where who whose that which and or but because , ;".split())
_OR_ELSE = re.compile(r"\b(must|need to|have to)\b.* or (you|we|it|they) (will|may|could)\b")
_OPENS_A_RULE = re.compile(
    r"(?i)(if|unless|whenever)\b(?! (needed|necessary|possible|applicable|so|not),)"
)


def is_faithful(sentence: str, reading: str) -> bool:
    """False if the reading is malformed, changes the words or their links, or echoes a rule."""
    try:
        rules = rules_of(reading)
    except NotationError:
        return False
    if _OPENS_A_RULE.match(sentence) and not any(rule.conditions for rule in rules):
        return False
    if reading == PLAIN:
        return True
    said = spelt_out(_plainly(sentence))
    statements = _notation.parse(_plainly(reading))
    clauses = [clause for each in statements for clause in _notation.clauses(each)]
    return (
        _keeps_words(said, clauses)
        and _keeps_negations(said, clauses)
        and _keeps_alternatives(said, clauses, reading, rules)
        and _keeps_conditions(said, clauses, rules)
        and ("not both" not in " ".join(said) or _keeps_exclusion(rules))
        and _keeps_variables(sentence, rules)
    )


def says_all_of(claim: str, reading: str, but: Iterable[str] = ()) -> bool:
    """Whether the reading leaves out only "and", "or" and the words `but`, as a goal's must."""
    clauses = [clause for each in _notation.parse(reading) for clause in _notation.clauses(each)]
    kept = {stem(word) for clause in clauses for word in spelt_out(clause)}
    kept.update(map(stem, but))
    return {stem(word) for word in spelt_out(claim) if word.isalnum()} - kept <= _ONLY_JOINING


def _plainly(text: str) -> str:
    """Without the "or" of "he or she", and with one for "any of the following"."""
    return _ANY_ONE.sub("or", _EITHER_SEX.sub(r"\1", text))


def _keeps_words(said: Words, clauses: list[str]) -> bool:
    kept = _stems(word for clause in clauses for word in spelt_out(clause))
    text = _PARENTHESIS.sub(lambda m: "" if _CROSS_REFERENCE.match(m[0]) else m[0], " ".join(said))
    needed = _stems(_ASIDES.sub("", text).split())
    if all(said[at + 1] in said[:at] for at, word in enumerate(said[:-1]) if word == "this"):
        needed.discard("this")  # as in "if a player fouls, this player leaves"
    return needed <= kept <= _stems(said) and not any(_stutters(each, said) for each in clauses)


def _keeps_negations(said: Words, clauses: list[str]) -> bool:
    negated = [clause for clause in clauses if not NEGATIONS.isdisjoint(spelt_out(clause))]
    inner = {word for clause in clauses for word in spelt_out(clause)}
    if {"unless", "except"}.intersection(said) - inner:
        place = said.index("unless" if "unless" in said else "except")
        word, is_double = _anchor(said, place), not NEGATIONS.isdisjoint(said[place : place + 6])
        return is_double or not word or any(word in content(clause) for clause in negated)
    if NEGATIONS.isdisjoint(said):
        return not negated or not _ADDS_A_NEGATION.isdisjoint(said)
    if _is_double_negative(said):
        return not negated
    if said[0] in ("no", "none", "nobody") and "not" in said and "," not in said[:2]:
        return sum(word in NEGATIONS for clause in clauses for word in spelt_out(clause)) > 1
    anchors = [_anchor(said, at) for at, word in enumerate(said) if word in ("not", "never")]
    if (
        said.count("not") == 1
        and {"or", "nor", "no"}.isdisjoint(said)
        and "and" in said[said.index("not") :]
    ):
        # "Not A and B" may deny only that both hold.
        other = _anchor(said, said.index("and", said.index("not")))
        if other and any(other in content(c) and anchors[0] not in content(c) for c in negated):
            return "both" in said or len(anchors) > 1
    is_spread = {"both", "only"} & {*said}
    denied = {word for clause in negated for word in content(clause)}
    return bool(negated) and bool(is_spread or denied.issuperset(filter(None, anchors)))


def _is_double_negative(said: Words) -> bool:
    """As "no rivers are not wet" is: one clause, in which the two negations cancel."""
    negations = [word for word in said if word in NEGATIONS]
    if said[0] != "no" or negations != ["no", "not"] or not _JOINS_CLAUSES.isdisjoint(said):
        return False
    auxiliaries = [at for at, word in enumerate(said) if word in AUXILIARIES]
    return auxiliaries == [said.index("not") - 1] and MODALS.isdisjoint(said)


def _keeps_alternatives(said: Words, clauses: list[str], reading: str, rules: list[Rule]) -> bool:
    is_split = bool(re.search(r"[\])] or [\[(]", reading))
    if "or" not in said:
        is_a_list = {"unless", "nor", "not", "/"} & {*said} or (
            "and" in said and VARIABLE.search(reading)  # "cats and dogs are pets"
        )
        return not is_split or bool(is_a_list)
    is_kept = is_split or any("or" in spelt_out(clause) for clause in clauses)
    is_spread = not (NEGATIONS | {"unless", "except", "can", "may"}).isdisjoint(
        said[: said.index("or")]
    )
    is_kept |= bool(_OR_ELSE.search(" ".join(said))) and any(
        "not" in spelt_out(clause) for rule in rules for clause in rule.conditions
    )
    return is_kept or is_spread or sum(bool(rule.conditions) for rule in rules) > ("(" not in said)


def _keeps_conditions(said: Words, clauses: list[str], rules: list[Rule]) -> bool:
    """What follows "if" is a condition, and what follows "only if" a result."""
    if any({*map(_gist, rule.conditions)} & {*map(_gist, rule.results)} for rule in rules):
        return False
    inner = {word for clause in clauses for word in spelt_out(clause)}
    for at, link in enumerate(said):
        if link in ("if", "when", "unless") and link not in inner:
            is_reversed = "only" in said[:at] and "only" not in inner
            sides = (
                rule.results if is_reversed else rule.conditions
                for rule in rules
                if rule.conditions
            )
            words = {word for side in sides for clause in side for word in content(clause)}
            if not any(rule.conditions for rule in rules) and not any(
                rule.results[1:] for rule in rules
            ):
                return False
            if (
                link != "unless"
                and said[at + 1 : at + 3] != ("and", "only")
                and _anchor(said, at) not in {"", *words}
            ):
                return False
    return True


def _gist(clause: str) -> Words:
    """Equal for a clause and its denial, even where a verb of one does not agree."""
    words = normal_form(clause).words
    return tuple(without_s(word) for word in words)


def _keeps_exclusion(rules: list[Rule]) -> bool:
    """Its "but not both" denies one alternative only where another holds."""
    alternatives = {normal_form(c) for rule in rules if rule.results[1:] for c in rule.results}
    others = [rule for rule in rules if not rule.results[1:]]
    return bool(alternatives) and all(
        not alternatives.isdisjoint(map(normal_form, rule.conditions)) for rule in others
    )


def _keeps_variables(sentence: str, rules: list[Rule]) -> bool:
    """A variable needs a condition or a word such as "every", and is no name such as "Model X"."""
    is_universal = re.search(
        r"(?i)\b(all|every\w*|any\w*|each|no|nobody|nothing|people)\b", sentence
    )
    for rule in rules:
        if rule.variables and not rule.conditions and not is_universal:
            return False
        for name in set(VARIABLE.findall(sentence)).intersection(rule.variables):
            if not any(clause.startswith(f"{name} ") for clause in rule.conditions + rule.results):
                return False
    return True


def _anchor(said: Words, at: int) -> str:
    """A stem soon after this place that stands nowhere else in the sentence, if there is one."""
    stems = [*map(stem, said)]
    ahead = itertools.takewhile(str.isalnum, said[at + 1 : at + 5])
    found = (stem(word) for word in ahead if word not in FUNCTION_WORDS and word != "following")
    return next((word for word in found if stems.count(word) == 1 and word not in _STRUCTURAL), "")


def _stutters(clause: str, said: Words) -> bool:
    """Whether it repeats a run of words more often than a pronoun could account for."""
    runs = collections.Counter(zip(*(spelt_out(clause)[n:] for n in range(3)), strict=False))
    return any(count > 2 and count > said.count(run[1]) for run, count in runs.items())


def _stems(words: Iterable[str]) -> set[str]:
    return {
        stem(w) for w in words if re.search(r"[\w<>=%£$€]", w) and w not in NEGATIONS
    } - _STRUCTURAL
