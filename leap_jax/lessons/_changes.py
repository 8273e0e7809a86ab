"""Changes to a clause's words whose effect on its meaning is known.

Each gives the changed words and whether they meet the clause, deny it or do neither; or "follows"
or "implies" if only one of the two meets the other; or None if it does not apply.
"""

import random
import re

from leap_jax.lessons._readings import NAMES
from leap_jax.reading._binding import bind
from leap_jax.reading._forms import (
    ADVERBS,
    AUXILIARIES,
    FUNCTION_WORDS,
    NEGATIONS,
    negate,
    spelt_out,
    stem,
)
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
NOT_UPWARD = NEGATIONS | set(
    """if unless only all every any each than least most few fewer less until before except when
    whether fail fails lack lacks stop avoid unable refuse prohibited or""".split()
)
_OWNED = frozenset(
    """account application car vehicle home employer child order claim project contract laptop
    request team password email doctor business company property licence card manager""".split()
)
Changed = tuple[list[str], str] | None


def _has_plain_verb(words: list[str]) -> bool:
    is_other = words[1] in AUXILIARIES | ADVERBS | NEGATIONS | {"or", "and", "'d"}
    is_inflected = stem(words[1]) != stem(words[1] + "s") or words[1].endswith(("ed", "ly"))
    return words[0] in ("you", "we", "they") and not is_other and not is_inflected


def other_tense(rng: random.Random, words: list[str]) -> Changed:
    is_a_class = re.search(r"\b(is|are|was|were) an? ", " ".join(words))  # which one can leave
    if len(words) < 3 or "or" in words or "and" in words or is_a_class:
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


def hedged(rng: random.Random, words: list[str]) -> Changed:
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


def other_subject(rng: random.Random, words: list[str]) -> Changed:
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
        changed = (denied(rng, changed) or (changed, ""))[0]
    return (changed, "neither") if changed[0] != words[0] else None


def denied(_: random.Random, words: list[str]) -> Changed:
    denial = negate(" ".join(words))
    return None if denial.startswith("it is not the case") else (denial.split(), "denies")


def detailed(rng: random.Random, words: list[str]) -> Changed:
    if not NOT_UPWARD.isdisjoint(words) or {"can", "may", "must", "will"} & {*words}:
        return None
    return [*words, *rng.choice(_DETAILS).split()], "meets"


def shortened(rng: random.Random, words: list[str]) -> Changed:
    cuts = [at for at, word in enumerate(words[:-1]) if word in _CUTS and at > 3]
    if not cuts or words[(at := rng.choice(cuts)) - 1] in FUNCTION_WORDS | {",", "("}:
        return None
    if NOT_UPWARD.isdisjoint(words):
        return words[:at], "follows"
    if NOT_UPWARD & {*words} == {"not"} and "not" in words[:4]:
        return words[:at], "implies"
    return None


def contrasted(rng: random.Random, words: list[str]) -> Changed:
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


def one_item(rng: random.Random, words: list[str]) -> Changed:
    """Of "a fee or a fine" at the end of a clause, one side."""
    found = re.fullmatch(
        r"(.+ (?:an?|the|your|of|for|in|by|to)) (\w+) (or|and) (?:an? )?(\w+)", " ".join(words)
    )
    if not found or not NOT_UPWARD.isdisjoint(found[1].split()) or "between" in words:
        return None
    changed = [*found[1].split(), found[rng.choice((2, 4))]]
    if {"can", "may", "must"} & {*words} and found[3] == "or":
        return None
    return changed, "meets" if found[3] == "or" else "follows"


def swapped(rng: random.Random, words: list[str]) -> Changed:
    nouns = [at + 1 for at, word in enumerate(words[:-1]) if word in ("the", "a", "your")]
    if len(nouns) < 2 or "or" in words or "and" in words or {"is", "are"} & {*words[:4]}:
        return None
    one, other = rng.sample(nouns, 2)
    changed = list(words)
    changed[one], changed[other] = words[other], words[one]
    return changed, "neither"


def other_duty(rng: random.Random, words: list[str]) -> Changed:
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


def without_aside(_: random.Random, words: list[str]) -> Changed:
    """An abbreviation or an example adds no condition."""
    examples = r"(for example|such as|e\.g|including|like)"
    aside = rf" \( (\w{{2,5}}|{examples} [^()]+) \)| , (for example|such as) .+"
    shorter = re.sub(aside, "", " ".join(words))
    return shorter.split(), "meets"


def owned(rng: random.Random, words: list[str]) -> Changed:
    """A user says "my car" of the rule's "the car" or "a car"."""
    places = [
        at for at, word in enumerate(words[:-1]) if word in ("the", "a") and words[at + 1] in _OWNED
    ]
    if not places or not NOT_UPWARD.isdisjoint(words):
        return None
    at = rng.choice(places)
    return [*words[:at], "your", *words[at + 1 :]], "meets"


def conditional(rng: random.Random, words: list[str], condition: list[str]) -> Changed:
    """What holds only under a condition does not hold outright; "even if" sets none."""
    tail, label = rng.choice(
        (
            (["if", *condition], "neither"),
            (["(", "if", *condition, ")"], "neither"),
            ([rng.choice(("unless", "when", "once", "until")), *condition], "neither"),
            (["only", "if", *condition], "neither"),
            ([",", "even", "if", *condition], "meets"),
            (["because", *condition], "meets"),
        )
    )
    if "until" in tail or ("because" in tail and not NOT_UPWARD.isdisjoint(words)):
        return None
    return [*words, *tail], label
