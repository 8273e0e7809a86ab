"""Sets finished runs side by side, in Markdown and in one figure."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from leap_jax import checkpoint
from leap_jax._system import storage
from leap_jax.evaluation import paper
from leap_jax.evaluation.comparison import COLUMNS, CONTROL, Comparison, Figures, compare
from leap_jax.evaluation.plots import Bar, Curves, plot_report
from leap_jax.evaluation.statistics import format_estimate

_HEADINGS = {
    "auroc": "AUROC",
    "auacc_positive": "AUACC pos",
    "auacc_negative": "AUACC neg",
    "f1": "F1",
    "wrong_verdict_share": "Wrong verdicts",
    "false_at_80_recall": "False at 80% recall",
}


def write_report(runs: Sequence[Path], directory: Path) -> str:
    """One table for each task and data set, in report.md, and report.png."""
    comparisons = compare(runs)
    sections = [block for comparison in comparisons for block in _section(comparison)]
    text = "\n\n".join(
        ["# Report", "Brackets hold 95% bootstrap intervals.", *sections, "![Figure](report.png)\n"]
    )
    panels = [(f"{each.data}\n{_subtitle(each)}", _bars(each)) for each in comparisons]
    curves = [(each.data, _curves(each)) for each in comparisons if each.task == "binary"]
    storage.write_text(directory / "report.md", text)
    plot_report(panels, curves, directory / "report.png")
    return text


def _section(comparison: Comparison) -> Iterator[str]:
    task, cites_paper = comparison.task, False
    yield f"## {_cell(comparison.data)} ({task}, n={comparison.count})"
    for group in (None, *comparison.groups):
        rows, published = comparison.rows(group), paper.published(task, comparison.files, group)
        if group is not None:
            yield f"### {_cell(group) or 'No group'} (n={next(iter(rows.values()))['count']})"
        yield _table(task, rows, published)
        cites_paper |= bool(published)
    if cites_paper:
        yield " ".join([paper.DIFFERENCES[task], *_own_set_up(comparison)])


def _table(task: str, rows: dict[str, Figures], published: paper.Figures) -> str:
    columns = [name for name in COLUMNS[task] if any(name in row for row in rows.values())]
    lines = [["Method", *map(_heading, columns)] + ["Paper"] * bool(published)]
    lines.append(["---"] * len(lines[0]))
    for name in dict.fromkeys([*rows, *(name for name in published if "," not in name)]):
        row = rows.get(name, {})
        cells = [format_estimate(row[column]) if column in row else "" for column in columns]
        reference = [" / ".join(f"{value:.2f}" for value in published.get(name, ()))]
        lines.append([_cell(name), *cells, *(reference if published else ())])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _own_set_up(comparison: Comparison) -> Iterator[str]:
    """Where the runs' stored settings depart from the paper's."""
    settings = [run.settings() for run in comparison.runs.values()]
    starter = checkpoint.read_manifest(checkpoint.locate(None))["sha256"]
    if any(each.get("checkpoint_sha256") == starter for each in settings):
        yield "Runs here use the starter, a small model trained from nothing."
    # A baseline stores search options without using them.
    searches = [each for each in settings if re.match(r"(Base|System)\b", each.get("method", ""))]
    changed = [
        f"`{name}` {', '.join(map(str, sorted(values)))} ({theirs})"
        for name, theirs in paper.search_options(comparison.files).items()
        if (values := {each.get(name, theirs) for each in searches}) - {theirs}
    ]
    if changed:
        yield f"The search differs, with the paper's value in brackets: {'; '.join(changed)}."


def _lead(comparison: Comparison) -> str:
    return COLUMNS[comparison.task][0]


def _subtitle(comparison: Comparison) -> str:
    return f"{_heading(_lead(comparison))}, n={comparison.count}"


def _bars(comparison: Comparison) -> list[Bar]:
    published = paper.published(comparison.task, comparison.files)
    return [
        Bar(name, row[_lead(comparison)], published.get(name, (None,))[0])
        for name, row in comparison.rows().items()
    ]


def _curves(comparison: Comparison) -> Curves:
    stored = {name: run.curves() for name, run in comparison.runs.items()}
    control = next(iter(stored.values()))["overlap"]
    return {name: each["method"] for name, each in stored.items()} | {CONTROL: control}


def _heading(column: str) -> str:
    return _HEADINGS.get(column, column.replace("_", " ").capitalize().replace("f1", "F1"))


def _cell(text: str) -> str:
    return re.sub(r"[\\|<>*`\[\]]", r"\\\g<0>", " ".join(text.split()))
