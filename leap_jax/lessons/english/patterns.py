"""Inferences that turn on a sentence's object or on one word, labelled by their pattern.

A line has premises, then after `=>` what the deducer should write, if anything, and then claims:
after `+` those that follow, after `-` those that are contradicted, after `?` those that are open.
"""

import re

from leap_jax.lessons.english.predicates import Inventor
from leap_jax.lessons.english.relations import Case
from leap_jax.proof import Verdict
from leap_jax.reading.inflection import ED, S
from leap_jax.reading.lexicon import EN
from leap_jax.reading.word_codes import WordClass

# A and B are names; N, M and K nouns; J an adjective; P a verb phrase; H a hedge; V a verb,
# Vd its past and E its participle.
_PATTERNS = """
A Vs every N & B is a N => A Vs B - A does not V B ? B Vs A ? A Vs every M
A Vs all Ns & B is a N => A Vs B - A does not V B ? B Vs A
A Vs no N & B is a N => A does not V B - A Vs B ? B does not V A
A does not V any Ns & B is a N => A does not V B - A Vs B ? B does not V A
A Vs B & B is a N => A Vs a N + A Vs some N - A Vs no N ? A Vs every N ? A is a N ? B Vs a N
A Vs a N & every N is a M => A Vs a M - A Vs no M ? A Vs every M ? A is a M
A Vs some Ns & all Ns are Ms => A Vs some Ms - A does not V any Ms ? A Vs all Ms
A Vs a N & Ns are Ms => A Vs a M - A does not V a M ? A is a M
Ks V Ns & Ns are Ms => Ks V Ms - Ks do not V Ms ? Ks V all Ms ? Ms V Ks ? Ks are Ms
A Vs Ns & all Ns are Ms => A Vs Ms - A does not V Ms ? A Vs all Ms ? A is a M
Ks V Ms & Ns are Ms => ? Ks V all Ms ? Ks are Ns
A Vs a M & every N is a M => ? A Vs a N ? A does not V a N
A Vs every M & every N is a M => A Vs every N ? A Vs every K - A Vs no N
A Vs all Ms & Ns are Ms => A Vs all Ns - A does not V any Ns ? all Ns V A
A Vs every N & every N is a M => ? A Vs every M + A Vs some M
A Vs no M & every N is a M => A Vs no N - A Vs a N ? A is not a N
A does not V a M & all Ns are Ms => A does not V a N - A Vs a N
A does not V a N & all Ns are Ms => ? A does not V a M ? A Vs a M
A Vs some N & B is a N => ? A Vs B ? A does not V B
A Vs a N & B is a N => ? A Vs B ? A is B
A Vs every N & A does not V B => B is not a N - B is a N ? A is not a N
every K Vs a N & every N is a M => every K Vs a M ? every M Vs a K ? every K is a M
Ks V Ns & a N is a kind of M => Ks V a kind of M ? Ks V all Ms ? Ms V Ks
A Vs only Ns & A Vs B => B is a N - B is not a N ? A is a N
A Vs only Ns & B is a N => ? A Vs B
A is B & A Ps => B Ps - B does not P ? A does not P
A is the N of B & every N is a M => A is a M ? B is a M - A is not a M
A is the N of B & all Ns P => A Ps ? B Ps - A does not P
A is B's N & every N Ps => A Ps ? B Ps - A does not P
A is the N of B & the N of B Ps => A Ps ? B Ps
A is a N & A Ps => + some N Ps + some Ns P - no N Ps ? every N Ps ? all Ns P ? most Ns P
most Ns P & A is a N => ? A Ps ? A does not P
many Ns are Ms & A is a N => ? A is a M ? A is not a M
most Ns are Ms & most Ms P => ? most Ns P ? all Ns P ? some N Ps
most Ns are Ms & all Ms P => most Ns P + some Ns P ? all Ns P ? most Ms are Ns
Ns H P & A is a N => ? A Ps ? A does not P
Ns are H J & A is a N => ? A is J ? A is not J
A H Ps & every N Ps => ? A is a N ? A Ps
A H Ps => ? A Ps ? A does not P
most Ns P => + some Ns P + some N Ps - no N Ps ? all Ns P ? every N Ps ? Ns P
Ns H P => ? all Ns P ? every N Ps ? Ns P
A Vs every N => + A Vs some N - A Vs no N ? every N Vs A
every N Vs some M => ? some M Vs every N ? every M Vs some N
if A Ps, then someone is J & A Ps => someone is J ? A is J ? A is J - no one is J
if A is J, someone Ps & A is J => someone Ps ? A Ps ? A Ps - no one Ps
if A Ps, someone is J => ? A is J ? someone is J
if A is J, then something Ps => ? A Ps ? something Ps
A Vs B => ? A Vs A ? B Vs B ? A does not V A
A Vs B & B Vs A => ? A Vs A ? B does not V B
A is a N or A is a M & every N Ps => A Ps or A is a M ? A Ps ? A is a M
A Ps or A is a M & Ms P => A Ps - A does not P ? A is a M
A Vs B => + someone Vs B + A Vs someone - no one Vs B ? B Vs A ? everyone Vs B
A must P => - A need not P ? A Ps ? A can P
A may P => - A may not P - A must not P ? A must P ? A Ps
A must not P => + A may not P - A may P - A must P ? A does not P
A can P => ? A Ps ? A must P ? A will P - A cannot P
A should P => ? A Ps ? A will P - A should not P
A knows that B Ps => + B Ps - B does not P ? A Ps
A Ps because B is J => + A Ps + B is J - A does not P ? B Ps ? A is J
A is no longer a N => + A is not a N - A is a N
A used to P => ? A Ps
A was E in B & every person E in B Ps => A Ps - A does not P ? B Ps
A was E by B & all things E by B P => A Ps - A does not P ? B Ps
A was E by B & anything E by B is J => A is J - A is not J ? B is J
A was E by B & B is a N => A was E by a N ? A is a N ? B was E by a N
A is E by B & B is a J N => A is E by a J N + A is E by a N ? A is J
A was E by B => + B Vd A + someone Vd A - B did not V A ? A Vd B ? B was E by A
B Vd A => + A was E by B - A was not E by B ? B was E by A ? A Vd B
A was E by B & B is a N => A was E by a N + some N Vd A + a N Vd A ? A Vd a N
A is the N of B & the M is in A => the M is in the N of B ? the M is in B ? the M is the N of B
A is the N of B & the M Vs A => the M Vs the N of B ? the M Vs B ? A Vs the M
A is a N => + there is a N - there are no Ns + something is a N ? everything is a N
A is a J N => + there is a J N - there are no J Ns + some N is J - no N is J ? every N is J
A is a J N & A Ps => + some N Ps + some J N Ps - no N Ps ? every J N Ps
A Ps => + someone Ps - no one Ps ? everyone Ps ? B Ps
all Ns P => + someone Ps - no one Ps ? everyone Ps ? A Ps
A cannot P => + A does not P - A Ps ? B does not P
A does not P => ? A cannot P ? A can P
"""
_MARKS = {"+": Verdict.PROVED, "-": Verdict.REFUTED, "?": Verdict.UNKNOWN}
_LINES = [line.split(" =>") for line in _PATTERNS.strip().splitlines()]
_SLOT = re.compile(r"\b([ABNMKVEJPH])([sd]?)\b")

# How often each choice is made, where it arises.
_PREMISES_APART = 0.25


def pattern_case(inventor: Inventor) -> Case:
    """One pattern with one of its claims, filled with words from `inventor`."""
    given, rest = inventor.pick(_LINES)
    conclusion, *marked = re.split(r" ([-+?]) ", rest)
    claims = list(zip(marked[::2], marked[1::2], strict=True))
    claims += [("+", conclusion)] * len(claims) * bool(conclusion)
    mark, claim = inventor.pick(claims)
    action = inventor.action()
    while action.verb == "be":
        action = inventor.action()

    def invent() -> dict[str, str]:
        words = {letter: inventor.word("noun") for letter in "NMK"}
        words |= {letter: inventor.individual().name for letter in "AB"}
        words |= {"V": inventor.word("verb"), "J": inventor.word("adjective"), "P": action.verb}
        return words | {"H": inventor.special(WordClass.HEDGE), "E": inventor.spell(words["V"], EN)}

    def fill(text: str, words: dict[str, str]) -> str:
        def slot(match: re.Match[str]) -> str:
            ending = {"s": S, "d": ED}.get(match[2])
            word = inventor.spell(words[match[1]], ending) if ending else words[match[1]]
            return f"{word} {action.rest}".strip() if match[1] == "P" else word

        return _SLOT.sub(slot, text.strip())

    words, premises = invent(), given.split(" & ")
    texts = [fill(premise, words) for premise in premises]
    shared = [m[0] for m in _SLOT.findall(premises[0]) if m[0] in premises[-1] and m[0] != "P"]
    if conclusion and inventor.chance(_PREMISES_APART):
        # With another word in the middle, the premises no longer meet.
        letter = inventor.pick(shared)
        texts[0], conclusion, mark = fill(premises[0], words | {letter: invent()[letter]}), "", "?"
    inventor.rng.shuffle(texts)
    return Case(tuple(texts), fill(conclusion, words), fill(claim, words), _MARKS[mark])
