"""The public training sets inside a data directory."""

import functools
from pathlib import Path
from typing import NamedTuple

from leap_jax.documents.rows import scan_rows
from leap_jax.errors import InputError
from leap_jax.lessons.examples import Judgement


class ProofSet(NamedTuple):
    train: str
    dev: str | None  # QASC's dev split is for reporting, so it has none to tune on


PROOF_SETS = {
    "entailmentbank_1": ProofSet(
        "entailmentbank/task_1/train.jsonl", "entailmentbank/task_1/dev.jsonl"
    ),
    "entailmentbank_2": ProofSet(
        "entailmentbank/task_2/train.jsonl", "entailmentbank/task_2/dev.jsonl"
    ),
    "qasc": ProofSet("qasc/train.jsonl", None),
}
DEV_SETS = ("proverqa", "neubaroco", "semeval", "folio", "logicbench")
_NLI_FILES = ("nli/snli_dev.jsonl", "nli/mnli_dev_mismatched.jsonl", "nli/scitail_dev.jsonl")
_NLI_CONFIDENCE = 0.6  # most of these pairs turn on word meanings that the starter cannot see


def locate(data_dir: Path, name: str) -> Path:
    path = data_dir / name
    if not path.is_file():
        raise InputError(
            f"{path} is missing; run `python -m experiments.prepare_data` or set --data_dir"
        )
    return path


@functools.cache
def nli_pairs(data_dir: Path, split: str) -> list[Judgement]:
    """Every twentieth pair is kept for dev."""
    pairs = [
        pair for name in _NLI_FILES for pair in read_nli(locate(data_dir, name), _NLI_CONFIDENCE)
    ]
    return [pair for index, pair in enumerate(pairs) if (index % 20 == 0) == (split == "dev")]


def read_nli(path: Path, confidence: float = 1.0) -> list[Judgement]:
    pairs = []
    for row in scan_rows(path, ["premise"]):
        if isinstance(row, InputError):
            raise row
        premise, claim, label = map(row.fields.get, ("premise", "hypothesis", "label"))
        if not (isinstance(premise, str) and isinstance(claim, str) and label):
            raise InputError(f"{row.source}: a pair needs a premise, a hypothesis and a label")
        shares = (confidence * (label == name) for name in ("entailment", "contradiction"))
        pairs.append(Judgement((premise,), claim, *shares))
    return pairs
