"""Sets finished runs side by side."""

import collections
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from leap_jax import storage
from leap_jax.errors import InputError
from leap_jax.evaluation import paper, trees
from leap_jax.evaluation.plots import Bar, plot_report
from leap_jax.evaluation.statistics import format_estimate

CONTROL = "Word overlap (control)"
_COLUMNS = {
    "mcqa": ("accuracy",),
    "binary": ("auroc", "auacc_positive", "auacc_negative", "f1"),
    "verdicts": ("accuracy", "false_proof_rate", "auroc"),
    "proofs": trees.FIGURES,
}
_HEADINGS = {
    "auroc": "AUROC",
    "auacc_positive": "AUACC pos",
    "auacc_negative": "AUACC neg",
    "f1": "F1",
}


def write_report(runs: Sequence[Path], directory: Path) -> str:
    """One table for each task and data set, in report.md, and report.png."""
    tables = collections.defaultdict(list)
    for run in runs:
        metrics = _read(run / "metrics.json")
        tables[metrics["task"], tuple(metrics["data_sha256"]), metrics["count"]].append(
            (run, metrics)
        )
    sections, bars, curves = [], {}, {}
    for (task, _, count), members in tables.items():
        first = members[0][1]
        data = ", ".join("/".join(Path(name).with_suffix("").parts[-2:]) for name in first["data"])
        title = f"{data} ({task}, n={count})"
        names = collections.Counter(metrics["name"] for _, metrics in members)
        named = {m["name"] + f" ({run})" * (names[m["name"]] > 1): (run, m) for run, m in members}
        rows = {name: metrics for name, (_, metrics) in named.items()}
        rows |= {CONTROL: first["overlap_control"]} if "overlap_control" in first else {}
        published = next((v for k, v in paper.FIGURES.items() if k[0] == task and k[1] in data), {})
        published = published if len(first["data"]) == 1 else {}
        sections.append(f"## {_cell(title)}\n\n{_table(task, rows, published)}")
        lead = _COLUMNS[task][0]
        bars[f"{data}\n{_heading(lead)}"] = [
            Bar(name, row[lead], published.get(name, (None,))[0]) for name, row in rows.items()
        ]
        if task == "binary":
            stored = {name: _read(run / "curves.json") for name, (run, _) in named.items()}
            curves[data] = {name: each["method"] for name, each in stored.items()}
            curves[data][CONTROL] = next(iter(stored.values()))["overlap"]
    text = "\n\n".join(
        ["# Report", "Brackets hold 95% bootstrap intervals.", *sections, "![Figure](report.png)\n"]
    )
    storage.write_text(directory / "report.md", text)
    plot_report(bars, curves, directory / "report.png")
    return text


def _table(task: str, rows: dict[str, Any], published: dict[str, tuple[float, ...]]) -> str:
    columns = [name for name in _COLUMNS[task] if any(name in row for row in rows.values())]
    lines = [["Method", *map(_heading, columns)] + ["Paper"] * bool(published)]
    lines.append(["---"] * len(lines[0]))
    for name in dict.fromkeys([*rows, *published]):
        row = rows.get(name, {})
        cells = [format_estimate(row[column]) if column in row else "" for column in columns]
        reference = [" / ".join(f"{value:.2f}" for value in published.get(name, ()))]
        lines.append([_cell(name), *cells, *(reference if published else ())])
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"{table}\n\n{paper.DIFFERENCES[task]}" if published else table


def _heading(column: str) -> str:
    return _HEADINGS.get(column, column.replace("_", " ").capitalize().replace("f1", "F1"))


def _cell(text: str) -> str:
    return re.sub(r"[\\|<>*`\[\]]", r"\\\g<0>", " ".join(text.split()))


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        raise InputError(f"{path} is missing or damaged; has that evaluation finished?") from None
