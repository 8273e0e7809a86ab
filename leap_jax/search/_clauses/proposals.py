"""Proposes the statements that may settle a subgoal, and whom their variables stand for.

These go by shared words, and decide nothing: a proposal still needs an equal normal form or the
matcher's word, and its rule is applied by the search.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from leap_jax.reading import _individuals
from leap_jax.reading._binding import bind
from leap_jax.reading._forms import FUNCTION_WORDS, content, normal_form, root, spelt_out, stem
from leap_jax.reading._notation import VARIABLE
from leap_jax.reading._quantities import find as find_quantities
from leap_jax.reading._rules import Rule, as_sentence
from leap_jax.search._clauses.graph import Graph, Literal
from leap_jax.search._clauses.library import Library, Offer
from leap_jax.search.paths import Node

_FACTS_JUDGED, _RULES_JUDGED = 4, 3
_LEAST_SHARED = 0.33  # of a subgoal's words
_SHORT_FACT = 16  # words
Binding = dict[str, str]


class Proposal(NamedTuple):
    offer: Offer
    binding: Binding
    literal: Literal  # the offer's, about the individuals bound


def exact(library: Library, wanted: Literal) -> Iterator[Proposal]:
    for offer in library.within(wanted.clause):
        names = list(dict.fromkeys(each.name for each in _individuals.mentions(wanted.clause)))
        for proposal in _bound(offer, dict.fromkeys(_variables(offer.literal.clause), names)):
            if proposal.literal.implies(wanted):
                yield proposal


def near(library: Library, wanted: Literal) -> list[Proposal]:
    """The few that are worth the matcher's time, likeliest first."""
    words, form = content(wanted.clause), wanted.key.form
    subject = spelt_out(wanted.clause)[:1]
    has_number = bool(find_quantities(spelt_out(wanted.clause)))
    offers = dict.fromkeys([*library.sharing_a_word(wanted.clause), *library.facts])
    ranked: list[tuple[float, Proposal]] = []
    for offer in offers:
        if not offer.literal.holds and wanted.holds:
            continue
        for proposal in _bound(offer, _candidates(offer, wanted.clause)):
            clause = proposal.literal.clause
            said, own = spelt_out(clause), content(clause)
            shared = len({*map(root, words)} & {*map(root, own)}) / max(len(words), 1)
            is_brief = offer.rule is None and len(said) <= _SHORT_FACT
            if is_brief:
                shared += 0.34 * (said[:1] == subject or bool({"you", "your"} & {*said}))
                shared += 0.34 * (has_number and bool(find_quantities(said)))
            is_same = proposal.literal.key.form in (form, form.opposite())
            if (
                shared >= _LEAST_SHARED
                and not is_same
                and not _kept_apart(library, clause, wanted.clause)
            ):
                ranked.append((shared - 0.01 * len(own - words), proposal))
    best = [proposal for _, proposal in sorted(ranked, key=lambda each: -each[0])]
    facts = [proposal for proposal in best if proposal.offer.rule is None]
    return facts[:_FACTS_JUDGED] + [each for each in best if each.offer.rule][:_RULES_JUDGED]


def _kept_apart(library: Library, offered: str, wanted: str) -> bool:
    """A text that uses two words in one frame, time and again, means two things by them."""
    sides = [[*map(stem, normal_form(clause).words)] for clause in (offered, wanted)]
    if len(sides[0]) != len(sides[1]):
        return False
    differing = [pair for pair in zip(*sides, strict=True) if pair[0] != pair[1]]
    return bool(differing) and all(
        own.isalpha()
        and own not in FUNCTION_WORDS
        and library.shelf.frequency(own) > 1
        and library.shelf.frequency(other) > 0
        for own, other in differing
    )


def _variables(clause: str) -> list[str]:
    return sorted(set(VARIABLE.findall(clause)))


def _candidates(offer: Offer, clause: str) -> dict[str, list[str]]:
    pattern, rule = offer.literal.clause, offer.rule
    return {
        name: _individuals.candidates(
            name, pattern, clause, _individuals.kinds_of(name, rule.conditions)
        )[:3]
        for name in _variables(pattern)
        if rule
    }


def _bound(offer: Offer, choices: dict[str, list[str]]) -> Iterator[Proposal]:
    if offer.rule is None:
        yield Proposal(offer, {}, offer.literal)
        return
    for names in itertools.product(*choices.values()):
        binding = dict(zip(choices, names, strict=True))
        yield Proposal(
            offer, binding, Literal(bind(offer.literal.clause, binding), offer.literal.holds)
        )


def completions(
    library: Library, graph: Graph, rule: Rule, binding: Binding, *, of_anyone: bool = False
) -> list[Binding]:
    """The binding, with each open variable standing for an individual whom the facts mention.

    Unless `of_anyone`, those whose facts share a word with the rule crowd out the rest.
    """
    choices = {
        variable: _fitting(library, graph, rule, variable, of_anyone)
        for variable in rule.variables
        if variable not in binding
    }
    return [
        binding | dict(zip(choices, names, strict=True))
        for names in itertools.product(*choices.values())
    ]


def _fitting(
    library: Library, graph: Graph, rule: Rule, variable: str, of_anyone: bool
) -> list[str]:
    patterns = [c for c in rule.conditions + rule.results if variable in _variables(c)]
    kinds = _individuals.kinds_of(variable, rule.conditions)
    scores: dict[str, float] = {}
    for fact, pattern in itertools.product(library.facts, patterns):
        clause, words = fact.literal.clause, content(pattern)
        if len(spelt_out(clause)) <= 2 * _SHORT_FACT:
            shared = len(words & content(clause)) / max(len(words), 1)
            for name in _individuals.candidates(variable, pattern, clause, kinds):
                scores[name] = scores.get(name, 0) + shared**2
    for kind in sorted(kinds):
        # "A dog" names one dog only if no other fact brings in a dog of its own.
        found = [(f, _individuals.made_definite(f.literal.clause, kind)) for f in library.facts]
        introduced = [(fact, made) for fact, made in found if made]
        if len({made for _, made in introduced}) == 1:
            fact, (definite, name) = introduced[0]
            graph.know(
                Literal(definite), Node.step(as_sentence(definite), (fact.source,), None, "reading")
            )
            scores[name] = scores.get(name, 0) + 1
    ranked = sorted(scores, key=lambda name: -scores[name])
    return ranked if of_anyone else [name for name in ranked if scores[name]] or ranked[:2]
