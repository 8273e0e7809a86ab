"""Chooses which of many subgoals to open next, so that a wide rule book is not read whole."""

from collections.abc import Callable, Iterable, Sequence

from leap_jax.search._clauses.graph import Graph, Key, Literal

_FEW = 8  # subgoals, whose sentences the reader takes in one call


def most_promising(
    wave: list[Literal],
    roots: Sequence[Literal],
    unsettled: Iterable[Literal],
    graph: Graph,
    is_known: Callable[[Literal], bool],
) -> list[Literal]:
    """The unopened subgoals of each root's way that has the fewest of them.

    It is the whole wave if that is small, or if every way has met a dead end. So this changes the
    order of the work, and leaves nothing untried while the goal is open.

    Args:
        wave: The subgoals that are not yet opened.
        roots: The goal and its denial.
        unsettled: All open subgoals, nearest the goal first.
        graph: The ways found so far.
        is_known: Whether a clause is settled.
    """
    if len(wave) <= _FEW:
        return wave
    ways = [
        (key, [need.key for need in way.needs if not is_known(need)])
        for key in reversed([each.key for each in unsettled])
        for way in graph.ways_to.get(key, ())
    ]
    left: dict[Key, set[Key]] = {each.key: {each.key} for each in wave}  # no dead end is in it
    improved = True
    while improved:
        improved = False
        for key, needs in ways:
            if needs and all(need in left for need in needs):
                own = set[Key]().union(*(left[need] for need in needs))
                if key not in left or len(own) < len(left[key]):
                    left[key], improved = own, True
    best = {key for root in roots for key in left.get(root.key, ())}
    return [each for each in wave if each.key in best] or wave
