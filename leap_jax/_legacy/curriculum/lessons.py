"""Training examples from a generated world, wrong turns and near misses included."""

import itertools
from collections.abc import Iterator

from leap_jax._legacy.curriculum.inference import deduce, feeds, follows
from leap_jax._legacy.curriculum.logic import Statement, denials, is_transitive, judge
from leap_jax._legacy.curriculum.near_misses import near_miss, without_transitivity
from leap_jax._legacy.curriculum.wording import Writer
from leap_jax._legacy.curriculum.world import Derivation, World
from leap_jax.lessons.examples import (
    STATES_PER_SELECTION,
    DeductionExample,
    Judgement,
    SelectionExample,
    SelectionState,
)
from leap_jax.proof import Verdict

_MAX_STATEMENTS = 31
_DETOUR_WORTH = 0.04  # a valid step that no shortest proof needs
_PLAIN = Writer()


def selections(world: World) -> Iterator[SelectionExample]:
    """Walks toward the goal with some detours, and labels a few moments of the walk."""
    rng = world.vocabulary.rng
    known, moments = list(world.theory), []
    detour_share = rng.choice((0.1, 0.3, 0.6))
    while len(known) <= _MAX_STATEMENTS and not any(s in world.settling for s in known):
        proof = world.shortest_proofs(known, ties=True)
        present = set(known)
        possible = [s for s in world.derivations if s.first in present and s.second in present]
        moments.append((len(known), proof, possible))
        new = [step for step in possible if step.conclusion not in present]
        useful = [step for step in new if step in proof]
        if not new or (not useful and len(moments) > 5):
            break
        known.append(
            rng.choice(new if not useful or rng.random() < detour_share else useful).conclusion
        )
    if not moments:
        return
    chosen = rng.sample(moments, min(len(moments), STATES_PER_SELECTION))
    known = known[: max(size for size, _, _ in chosen)]
    index = {statement: number for number, statement in enumerate(known)}
    states = tuple(_selection_state(index, *moment) for moment in chosen)
    wanted = (world.goal, *denials(world.goal))
    goal_needs = Statement(tuple(c for each in wanted for c in each.conclusions), ())
    links = tuple(
        (index[source], index.get(target, -1))
        for source in known
        for target in (*known, goal_needs)
        if target.conditions and source != target and feeds(source, target)
    )
    combines = {
        (index[first], index[second]): deduce(first, second) is not None
        for first, second in itertools.combinations(known, 2)
    }
    yield SelectionExample(world.goal_text, tuple(map(world.text, known)), states, links, combines)


def _selection_state(
    index: dict[Statement, int], size: int, proof: list[Derivation], possible: list[Derivation]
) -> SelectionState:
    targets: dict[tuple[int, ...], float] = {}
    spent = []
    for step in sorted(possible, key=lambda step: step not in proof):
        pair = (index[step.first], index[step.second])
        if index.get(step.conclusion, size) < size:
            spent.append(pair)
        else:
            targets[pair] = 1.0 if step in proof else _DETOUR_WORTH
    needed = {index.get(premise, size) for step in proof for premise in step[:2]}
    return SelectionState(size, targets, tuple(spent), tuple(sorted(i for i in needed if i < size)))


def deductions(world: World) -> Iterator[DeductionExample]:
    for first, second, _ in _sample_steps(world):
        pairs = [(first, second)]
        if world.vocabulary.chance(0.45):
            pairs.append(_spoil(world, first, second))
        if world.vocabulary.chance(0.1):
            pairs.append((first, world.vocabulary.rng.choice(world.theory)))
        if _is_chain(first, second):
            left, right = without_transitivity((first, second), world.vocabulary)
            pairs.append((left, right))
        for pair in pairs:
            left, right = world.vocabulary.rng.sample(pair, 2)
            conclusion = deduce(left, right)
            text = _PLAIN.write(conclusion) if conclusion else ""
            yield DeductionExample((_reword(world, left), _reword(world, right)), text)


def judgements(world: World) -> Iterator[Judgement]:
    yield from _goal_checks(world)
    yield from _step_checks(world)


def _goal_checks(world: World) -> Iterator[Judgement]:
    words, rng = world.vocabulary, world.vocabulary.rng
    known = [*world.theory, *(step.conclusion for step in world.derivations)]
    pairs = [(statement, world.goal) for statement in list(world.settling)[:1]]
    pairs += [(near_miss(world.goal, words, rng.choice(known)), world.goal)]
    related = [s for s in known if {c[1] for c in s.literals} & {c[1] for c in world.goal.literals}]
    pairs += [(rng.choice(related if related and words.chance(0.7) else known), world.goal)]
    other = rng.choice(world.theory)
    if words.chance(0.5):
        pairs.append((other, rng.choice((other, near_miss(other, words), *denials(other)[:1]))))
    for statement, goal in pairs:
        verdict = judge(statement, goal)
        claim = world.writer.write(_vary_number(goal) if words.chance(0.2) else goal, is_goal=True)
        proved, refuted = float(verdict == Verdict.PROVED), float(verdict == Verdict.REFUTED)
        yield Judgement((_reword(world, statement),), claim, proved, refuted)


def _vary_number(statement: Statement) -> Statement:
    """ "Has a tail" for "has tails", and the reverse."""
    *others, last = statement.conclusions
    target = last.predicate.object
    if target is None or target.kind not in ("a", "plural"):
        return statement
    target = target._replace(kind="a" if target.kind == "plural" else "plural")
    last = last._replace(predicate=last.predicate._replace(object=target))
    return statement._replace(conclusions=(*others, last))


def _step_checks(world: World) -> Iterator[Judgement]:
    words = world.vocabulary
    for first, second, conclusion in _sample_steps(world):
        cases = [(first, second, conclusion)]
        draw = words.rng.random()
        if draw < 0.45:
            cases.append((*_spoil(world, first, second), conclusion))
        elif draw < 0.85:
            cases.append((first, second, near_miss(conclusion, words, first, second)))
        else:
            # The fallacy of denying a condition, and its kin.
            given, other = sorted((first, second), key=lambda statement: len(statement.literals))
            cases.append((_opposite(given), other, _opposite(conclusion)))
        if _is_chain(first, second):
            left, right, claim = without_transitivity((first, second, conclusion), words)
            cases.append((left, right, claim))
        for left, right, claim in cases:
            premises = words.rng.sample([_reword(world, left), _reword(world, right)], 2)
            yield Judgement(
                tuple(premises), _PLAIN.write(claim), float(follows(left, right, claim))
            )


def _sample_steps(world: World) -> list[Derivation]:
    rng = world.vocabulary.rng
    proof = world.shortest_proofs(world.theory, ties=False)
    steps = rng.sample(proof, min(len(proof), 4))
    return steps + rng.sample(world.derivations, min(len(world.derivations) // 3, 1))


def _is_chain(*premises: Statement) -> bool:
    return all(is_transitive(premise.conclusions[0].predicate) for premise in premises)


def _spoil(world: World, first: Statement, second: Statement) -> tuple[Statement, Statement]:
    kept, changed = world.vocabulary.rng.sample((first, second), 2)
    return kept, near_miss(changed, world.vocabulary, kept)


def _opposite(statement: Statement) -> Statement:
    return statement._replace(conclusions=tuple(c.negated() for c in statement.conclusions))


def _reword(world: World, statement: Statement) -> str:
    deduced = statement not in world.theory and world.vocabulary.chance(0.4)
    return (_PLAIN if deduced else world.writer).write(statement)
