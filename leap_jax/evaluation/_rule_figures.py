"""The figures of the evaluation on real rule text, from its rows."""

import collections
import statistics
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from leap_jax.evaluation._rule_answers import Row
from leap_jax.evaluation.statistics import format_estimate, mean
from leap_jax.proof import Verdict

Figures = dict[str, Any]
_BOOKS = ("books", "real_books")


def figures(rows: Iterable[Row], baseline: Iterable[Row] = ()) -> dict[str, Figures]:
    """For each set, and each shape of book. `gain` is paired, on the rows that both runs have."""
    parts = collections.defaultdict(list)
    for row in rows:
        parts[f"{row['set']} {row['group']}" if row["set"] in _BOOKS else row["set"]].append(row)
    earlier = {(row["set"], row["id"]): row for row in baseline}
    found = {}
    for name, own in parts.items():
        found[name] = {"count": len(own), **_of_set(own), **_costs(own)}
        found[name] |= _gain("gain", [(r, earlier.get((r["set"], r["id"]))) for r in own])
        found[name]["refused"] = sum("refused" in row for row in own)
    if "hidden" in parts:
        alone = {row["id"]: row for row in parts.get("cases", ())}
        pairs = [(row, alone.get(row["id"])) for row in parts["hidden"]]
        found["hidden"] |= _gain("gain_over_cases", pairs)
    return found


def lines(found: dict[str, Figures]) -> Iterator[str]:
    for name, own in found.items():
        yield f"{name}:"
        for key, value in own.items():
            if not isinstance(value, dict):
                yield f"  {key}: {value:g}"
            else:
                counts = f", {value['rows']} of {value['of']}" if "of" in value else ""
                yield f"  {key}: {format_estimate(value)}{counts}"


def _of_set(rows: Sequence[Row]) -> Figures:
    name = rows[0]["set"]
    if name == "missing":
        return _shares(
            first_three=[row["right"] for row in rows],
            first_three_by_stems=[row["same_stems"] for row in rows],
            any_offered=[bool(row["offered"]) for row in rows],
        )
    provable = [row["right"] for row in rows if row["answer"] == Verdict.PROVED]
    others = [row["verdict"] == Verdict.PROVED for row in rows if row["answer"] != Verdict.PROVED]
    if name == "applied":
        found = _shares(rules_applied=provable, misuses_proved=others)
    elif name == "matches":
        denials = [row["right"] for row in rows if row["answer"] == Verdict.REFUTED]
        found = _shares(meets_proved=provable, others_proved=others, denies_refuted=denials)
    elif name == "faults":
        found = _shares(right=[row["right"] for row in rows])
    else:
        recall = [row["right"] for row in rows if _counts_for_recall(row)]
        found = _shares(recall=recall, false_proofs=others)
    given = [row["false"] for row in rows if row["verdict"] != Verdict.UNKNOWN]
    return found | {"verdicts_given": len(given), "false_verdicts": sum(given)}


def _counts_for_recall(row: Row) -> bool:
    return row["set"] == "missing" or row["answer"] in (Verdict.PROVED, Verdict.REFUTED)


def _shares(**columns: Sequence[bool]) -> Figures:
    return {
        name: {**mean(values), "rows": sum(values), "of": len(values)}
        for name, values in columns.items()
        if values
    }


def _costs(rows: Sequence[Row]) -> Figures:
    if "seconds" not in rows[0]:
        return {}
    calls: collections.Counter[str] = collections.Counter()
    for row in rows:
        calls.update(row["calls"])
    seconds = [row["seconds"] for row in rows]
    return {
        "median_seconds": statistics.median(seconds),
        "mean_seconds": statistics.mean(seconds),
        **{f"mean_{name}": total / len(rows) for name, total in calls.items()},
    }


def _gain(name: str, pairs: Sequence[tuple[Row, Row | None]]) -> Figures:
    changes = [
        row["right"] - other["right"]
        for row, other in pairs
        if other and other["goal"] == row["goal"] and _counts_for_recall(row)
    ]
    return {name: mean(changes), f"{name}_pairs": len(changes)} if changes else {}
