"""Tells whether a data file holds the problems that our published figures come from."""

import hashlib
import json
import re
from pathlib import Path

from leap_jax._system.journal import read_rows
from leap_jax.documents.problems import read_problems

_OURS = Path(__file__).with_name("fingerprints.json")


def fingerprint(path: Path) -> tuple[int, str]:
    """The number of rows and a digest.

    Outside `rules/`, the digest ignores order, case, spacing and punctuation.
    """
    rows: list[tuple[object, ...]]
    if path.parts[-3:-2] == ("rules",) or path.match("rules/faults.jsonl"):
        # Brackets and capitals are a part of these labels.
        lines = path.read_text("utf-8").splitlines()
        return len(lines), hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]
    if path.suffix == ".tsv":
        rows = [tuple(line.split("\t")[1:2]) for line in path.read_text("utf-8").splitlines()]
    elif path.parent.name in ("nli", "pairs"):
        rows = [(row["premise"], row["hypothesis"], row["label"]) for row in read_rows(path)]
    else:
        problems = read_problems(path, demonstrations="demonstrations" in path.name)
        rows = [(*sorted(p.theory), *sorted(p.goals), p.goal, p.verdict) for p in problems]
    lines = sorted(re.sub(r"\W", "", "".join(map(str, row)).lower()) for row in rows)
    return len(lines), hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


def compare(data_dir: Path, name: str) -> str:
    count, digest = fingerprint(data_dir / name)
    if not (ours := json.loads(_OURS.read_text()).get(name)):
        return f"{count:,} rows"
    if [count, digest] == ours:
        return f"{count:,} rows, the same as ours"
    return f"{count:,} rows, which DIFFER from our {ours[0]:,}, so figures will differ too"
