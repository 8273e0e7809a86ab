"""Reasoning under a supposition: proof by cases, and goals of the form "if this, then that"."""

import dataclasses
import re
from collections.abc import Sequence

from leap_jax.reading._fidelity import says_all_of
from leap_jax.reading._forms import uncapitalised
from leap_jax.reading._notation import PLAIN, VARIABLE
from leap_jax.reading._rules import MOST_CLAUSES, Rule, as_sentence, in_one_voice, rules_of
from leap_jax.search._clauses.graph import EVIDENT, Literal
from leap_jax.search._clauses.library import differs_by_then, read
from leap_jax.search._clauses.subgoals import Pursuit, way_to
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Coroutine

_MOST_RULES = 4  # that one goal may unpack into
_EMBEDDED_IF = re.compile(r"(?i)\b(that|even|as|(ask|know|check|wonder|see|decide)\w*) if\b")


def settle(pursuit: Pursuit, claims: Sequence[str], options: SearchOptions) -> Coroutine[None]:
    """Goes on with the wordings of a goal that `pursuit` has left open."""
    roots = [Literal(claim, holds) for claim in claims for holds in (True, False)]
    for claim in claims:
        if not any(map(pursuit.is_known, roots)):
            yield from _as_conditional(pursuit, claim, options)
    if not any(map(pursuit.is_known, roots)):
        for root in roots:
            yield from _by_cases(pursuit, root, options)


def _by_cases(pursuit: Pursuit, goal: Literal, options: SearchOptions) -> Coroutine[None]:
    """Splits on a subgoal that would help the goal whether it held or not."""
    subgoals = {each.key: each for each in pursuit.unsettled([goal])}
    # Those nearest the facts make the plainest cases.
    pivots = [
        each
        for key, each in reversed(subgoals.items())
        if key.holds and each.opposite().key in subgoals and key.form != goal.key.form
    ]
    for pivot in pivots[: options.max_cases]:
        cases = []
        for side in (pivot, pivot.opposite()):
            graph, supposed = pursuit.graph.copy(), Node(as_sentence(side.text()))
            graph.know(side, supposed)
            traces = dict(pursuit.folder.traces)  # which would show the supposition as a fact
            yield from graph.settle()
            pursuit.folder.traces = traces
            if not pursuit.suffices(graph.support(goal)):
                break
            if case := _discharged(graph.known[goal.key], [supposed], side.text()):
                cases.append(case)
        if len(cases) == 2 and (node := (yield from pursuit.folder.either_way(goal, *cases))):
            pursuit.graph.know(goal, node)
            return
    if len(pivots) > options.max_cases:
        pursuit.limit = pursuit.limit or "max_cases"


def _as_conditional(pursuit: Pursuit, claim: str, options: SearchOptions) -> Coroutine[None]:
    """It holds if its result follows from its conditions, and fails if they hold without it."""
    if "if" not in claim.lower().split() or _EMBEDDED_IF.search(claim):
        return
    ((reading, score),) = yield from read(pursuit.library.shelf, [f"{claim}."], options)
    if not reading or reading == PLAIN or VARIABLE.search(reading):
        return
    rules = rules_of(in_one_voice(reading))
    is_small = all(len(rule.conditions + rule.results) < MOST_CLAUSES for rule in rules)
    if not (is_small and len(rules) <= _MOST_RULES and all(rule.conditions for rule in rules)):
        return
    if not says_all_of(claim, reading, but=("if", "then")):
        return
    # Apart, so that the rules for its clauses do not pass for rules that speak of the goal.
    plain, denial = pursuit.afresh(), Literal(claim, False)
    yield from plain.library.read(pursuit.library.readings)
    # A choice among results, as in "can have this or that", does not fall with one of them.
    if "or" not in claim.split() or len({rule.results for rule in rules}) == 1:
        for conditions, results in rules:
            way = way_to(denial, Rule((claim, *conditions), results))
            plain.graph.add(way._replace(score=score))
    failures = [Literal(clause, False) for rule in rules for clause in rule.conditions]
    yield from plain.pursue_all([denial, *failures])
    yield from plain.open_all(failures)
    if plain.is_known(denial):
        pursuit.graph.know(denial, plain.graph.known[denial.key])
    # What is known to be false cannot be supposed, or facts about the real case would mix in.
    elif not (plain.stopped_by or any(map(plain.is_known, failures))):
        yield from _prove_rules(pursuit, claim, rules, score)
    pursuit.take_over(plain)


def _prove_rules(pursuit: Pursuit, claim: str, rules: list[Rule], score: float) -> Coroutine[None]:
    parts = []
    for rule in rules:
        if not (part := (yield from _following(pursuit, rule))):
            return
        parts.append(part)
    whole = Node.step(as_sentence(claim), tuple(parts), score, "reading")
    if differs_by_then(whole.text, parts[0].text):
        whole = dataclasses.replace(parts[0], support=whole.support)
    pursuit.graph.know(Literal(claim), whole)


def _following(pursuit: Pursuit, rule: Rule) -> Coroutine[Node | None]:
    """The rule, or a stronger one, as the theory proves it."""
    inner = pursuit.afresh()
    supposed = [inner.library.suppose(clause) for clause in rule.conditions]
    for result in rule.results:
        yield from inner.settle([result])
        pursuit.take_over(inner)
        if inner.is_known((goal := Literal(result)).opposite()):
            continue
        if inner.is_known(goal) and inner.graph.known[goal.key] is not EVIDENT:
            node = inner.graph.known[goal.key]
            rule_node = _discharged(node, supposed, " and ".join(rule.conditions))
            # A result that holds as things are need not hold "if" they were otherwise.
            return None if rule_node is node else rule_node
    return None


def _discharged(top: Node, supposed: Sequence[Node], condition: str) -> Node | None:
    """The derivation with each supposition moved into an "if" of the steps that rest on it.

    A step from suppositions alone has no premise left to show, so it joins the next one.
    """
    done: dict[Node, Node | None] = dict.fromkeys(supposed)

    def moved(node: Node) -> Node | None:
        if node not in done:
            premises = [moved(each) for each in node.premises]
            pairs = list(zip(node.premises, premises, strict=True))
            if all(old is new for old, new in pairs):
                done[node] = node
            elif kept := tuple(each for each in premises if each):
                score = min(
                    node.step_score or 1.0, *(1.0 if new else old.support for old, new in pairs)
                )
                text = _under(condition, node.text)
                same = next((each for each in kept if differs_by_then(each.text, text)), None)
                made = same or Node.step(text, kept, score, node.kind)
                done[node] = dataclasses.replace(made, support=node.support)
            else:
                done[node] = None
        return done[node]

    return moved(top)


def _under(condition: str, text: str) -> str:
    condition, text = uncapitalised(condition), uncapitalised(text)
    if text.startswith("if "):
        return f"If {condition} and {text.removeprefix('if ')}"
    return f"If {condition}, then {text}"
