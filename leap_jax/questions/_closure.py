"""The questions without a single goal, answered from clauses: every rule's result is a subgoal."""

import dataclasses

from leap_jax.reading._binding import bind
from leap_jax.reading._individuals import mentions
from leap_jax.reading.questions import Question, completes, membership
from leap_jax.search._clauses import proposals
from leap_jax.search._clauses.graph import EVIDENT, Key, Literal
from leap_jax.search._clauses.library import Library
from leap_jax.search._clauses.subgoals import Pursuit, way_to
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Coroutine

_SUBGOALS_PER_STATEMENT, _MATCH_BUDGETS = 8, 3


def widened(options: SearchOptions, statements: int) -> SearchOptions:
    """The limits of one goal, for as many goals as a theory has."""
    return dataclasses.replace(
        options,
        max_subgoals=options.max_subgoals + _SUBGOALS_PER_STATEMENT * statements,
        max_matches=options.max_matches * _MATCH_BUDGETS,
    )


def derive(pursuit: Pursuit, options: SearchOptions) -> Coroutine[list[Node]]:
    """What the rules give of the individuals whom the facts mention, simplest first.

    The `options` are those of one goal, whose `max_subgoals` also bounds the uses of one rule.
    """
    library, graph, most = pursuit.library, pursuit.graph, (options.max_subgoals + 1) // 2
    yield from library.read(library.shelf.sentences)
    results: dict[Key, Literal] = {}
    verbs = _verbs(library)
    for literal, source, rule in list(library.offers):
        if rule and literal.holds:
            bindings = proposals.completions(library, graph, rule, {}, of_anyone=True)
            bindings = [b for b in bindings if not any(_runs_on(n, verbs) for n in b.values())]
            if len(bindings) > most:
                pursuit.limit = "max_subgoals"
            for binding in bindings[:most]:
                result = Literal(bind(literal.clause, binding))
                graph.add(way_to(result, rule.about(binding))._replace(source=source))
                results.setdefault(result.key, result)
    ways = (way for key in results for way in graph.ways_to[key])
    yield from pursuit.pursue_all([*results.values(), *(n for way in ways for n in way.needs)])
    nodes = (graph.known[key] for key, result in results.items() if pursuit.is_known(result))
    deduced = [node for node in nodes if any(s.kind == "deduction" for s in node.derivation())]
    return sorted(deduced, key=lambda node: (len(node.derivation()), len(node.text)))


def answers(
    pursuit: Pursuit, question: Question, options: SearchOptions
) -> Coroutine[list[tuple[str, Node]]]:
    """Each individual of whom the predicate holds, and each statement that completes it."""
    library, found = pursuit.library, list[tuple[str, Node]]()
    if question.opening:
        known = [*(yield from derive(pursuit, options)), *(fact.source for fact in library.facts)]
        found += [(n.text, n) for n in known if completes(question, n.text.rstrip(".").lower())]
    if question.predicate:
        yield from library.read(library.shelf.sentences)
        subjects = (m for fact in library.facts for m in mentions(fact.literal.clause))
        names = dict.fromkeys(m.name for m in subjects if m.is_subject and not m.following)
        verbs = _verbs(library)
        wanted = {
            name: [Literal(bind(f"X {question.predicate}", {"X": name}))]
            + [Literal(bind(membership("X", question.noun), {"X": name}))] * bool(question.noun)
            for name in names
            if not _runs_on(name, verbs)
        }
        yield from pursuit.pursue_all([each for both in wanted.values() for each in both])
        for claims in wanted.values():
            node = pursuit.graph.known.get(claims[0].key)
            if all(map(pursuit.is_known, claims)) and node and node is not EVIDENT:
                found.append((claims[0].clause, node))
    return found


def clashes(pursuit: Pursuit, options: SearchOptions) -> Coroutine[list[tuple[Node, Node]]]:
    """The clauses that are known both to hold and not to."""
    yield from derive(pursuit, options)
    known = {k: n for k, n in pursuit.graph.known.items() if pursuit.suffices(n.support)}
    return [
        (node, other)
        for (form, holds), node in known.items()
        for denial in (Key(form, False), Key(form.opposite(), True))
        if holds and (other := known.get(denial)) and (not denial.holds or not form.negated)
        if node is not EVIDENT
    ]


def _verbs(library: Library) -> set[str]:
    """The words with which the rules begin to say something of anyone."""
    openings = (offer.literal.clause.split()[:2] for offer in library.offers)
    return {words[-1] for words in openings if words[0] in ("X", "Y")}


def _runs_on(name: str, verbs: set[str]) -> bool:
    """Whether it is a proper name and its verb, as "Nell stamps" of "Nell stamps the form"."""
    first, *others = name.split()
    return first[0].isupper() and next((w for w in others if w.islower()), None) in verbs
