"""Whole rule books: a question's time against the book's size, and jitted against host planning."""

import collections
from typing import Any

import leap_jax
from experiments.bench.timing import spread, timed
from experiments.bench.whole_search import agree
from leap_jax.evaluation._rule_books import Book, Shape, plain_wording, write_book

_SIZES = Shape(900, 5), Shape(9000, 5)
_PLANNED, _PLANNED_A_ROUND = Shape(300, 4), 4
_FROM_THE_GOAL: dict[str, Any] = {
    "clauses": False,
    "planning": True,
    "subgoal_retrieval": True,
    "subgoal_credit": True,
}


def measure(repeats: int, overrides: dict[str, Any]) -> dict[str, Any]:
    """Both measures, warm, over `repeats` rounds of new books. `overrides` are search options."""
    options: dict[str, Any] = {"compiling": "full"} | overrides
    return {"sizes": _sizes(repeats, options), "rollouts": _roll_outs(repeats, options)}


def _book(shape: Shape, seed: str, *, provable: bool) -> Book:
    return write_book(plain_wording(shape.size), shape, f"bench-{seed}", provable=provable)


def _sizes(repeats: int, options: dict[str, Any]) -> dict[str, Any]:
    """Each book is asked a goal that follows and one that does not, in either order."""
    reasoner, right = leap_jax.load(**options), []
    reasoner.prove_many(_book(_SIZES[0], f"warm{n}", provable=bool(n)) for n in range(2))
    # A goal of which no rule speaks compiles the search over sentences, as a misreading would.
    reasoner.prove(_book(_SIZES[1], "warm", provable=True).theory, "Nell hides the grey key.")
    seconds: dict[tuple[str, int], list[float]] = collections.defaultdict(list)
    for number in range(2 * repeats):
        for shape in _SIZES:  # in turn, so that a drift in the machine's speed hits both alike
            for turn, kind in enumerate(("new_book", "further_question")):
                provable = (number + turn) % 2 == 0
                book = _book(shape, str(number), provable=provable)
                took, proof = timed(lambda book=book: reasoner.prove(*book))  # type: ignore[misc]
                seconds[kind, shape.size].append(took)
                right.append(proof.verdict == ("proved" if provable else "unknown"))
    figures: dict[str, Any] = {"questions": len(right), "right": sum(right)}
    for kind in ("new_book", "further_question"):
        small, large = (seconds[kind, shape.size] for shape in _SIZES)
        figures[kind] = {
            f"seconds_at_{shape.size}": spread(own) | {"mean": round(sum(own) / len(own), 3)}
            for shape, own in zip(_SIZES, (small, large), strict=True)
        } | {"large_over_small": round(sum(large) / sum(small), 2)}
    return figures


def _roll_outs(repeats: int, options: dict[str, Any]) -> dict[str, Any]:
    """The whole search over sentences, in which only the form of the roll-outs differs."""
    host, jit = (
        leap_jax.load(rollouts=form, **options | _FROM_THE_GOAL) for form in ("host", "jit")
    )
    ratios, same = list[float](), list[bool]()
    for round_ in range(repeats):
        seeds = range(round_ * _PLANNED_A_ROUND, (round_ + 1) * _PLANNED_A_ROUND)
        books = [_book(_PLANNED, f"planned{n}", provable=n % 2 == 0) for n in seeds]
        for side in (host, jit):  # so that neither compiles while it is timed
            side.prove_many(books)
            side._engine.forget()
        (by_host, first), (by_jit, second) = (
            timed(lambda side=side, books=books: side.prove_many(books))  # type: ignore[misc]
            for side in (host, jit)
        )
        ratios.append(by_jit / by_host)
        same += map(agree, first, second)
    return {
        "books": len(same),
        "jit_over_host": spread(ratios),
        "same_proofs": sum(same),
        "agree": all(same),
    }
