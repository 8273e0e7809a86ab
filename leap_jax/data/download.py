"""Fetches the public data sets from their authors."""

import hashlib
import http.client
import io
import json
import tarfile
import urllib.request
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from leap_jax import storage
from leap_jax.errors import InputError

_TREES = (
    "https://raw.githubusercontent.com/allenai/entailment_bank/main/data/public_dataset/"
    "entailment_trees_emnlp2021_data_v2/dataset"
)
_LOGIC_LM = "https://raw.githubusercontent.com/teacherpeterpan/Logic-LLM/main/data"
_TIMEOUT_SECONDS = 60


def _nli(text: str) -> str:
    rows = (json.loads(line) for line in text.splitlines())
    pairs = ((row["sentence1"], row["sentence2"], row["gold_label"]) for row in rows)
    fields = ("premise", "hypothesis", "label")
    return "".join(
        json.dumps(dict(zip(fields, p, strict=True))) + "\n" for p in pairs if p[2] != "-"
    )


class Download(NamedTuple):
    url: str
    files: dict[str, str]  # our path -> the end of the archive member's name; "" if no archive
    convert: Callable[[str], str] = str


DATASETS = {
    "entailmentbank": [
        Download(f"{_TREES}/{name}", {f"entailmentbank/{name}": ""})
        for name in (
            f"task_{task}/{split}.jsonl" for task in (1, 2) for split in ("train", "dev", "test")
        )
    ],
    "qasc": [
        Download(
            "https://ai2-public-datasets.s3.amazonaws.com/qasc/qasc_dataset.tar.gz",
            {"qasc/train.jsonl": "/train.jsonl", "qasc/dev.jsonl": "/dev.jsonl"},
        )
    ],
    "logic_lm": [
        Download(f"{_LOGIC_LM}/ProntoQA/dev.json", {"prontoqa/logic_lm_5hop.json": ""}),
        Download(f"{_LOGIC_LM}/ProofWriter/dev.json", {"proofwriter/logic_lm_dev.json": ""}),
    ],
    "nli": [
        Download(
            "https://nlp.stanford.edu/projects/snli/snli_1.0.zip",
            {"nli/snli_dev.jsonl": "/snli_1.0_dev.jsonl"},
            _nli,
        ),
        Download(
            "https://cims.nyu.edu/~sbowman/multinli/multinli_1.0.zip",
            {"nli/mnli_dev_mismatched.jsonl": "/multinli_1.0_dev_mismatched.jsonl"},
            _nli,
        ),
        Download(
            "https://ai2-public-datasets.s3.amazonaws.com/scitail/SciTailV1.1.zip",
            {"nli/scitail_dev.jsonl": "snli_format/scitail_1.0_dev.txt"},
            _nli,
        ),
    ],
}


def prepare(name: str, data_dir: Path, mirror: str | None = None) -> Iterator[str]:
    """Yields a line about each file. `mirror` stands in for each address's scheme and host."""
    for download in DATASETS[name]:
        missing = {
            path: member
            for path, member in download.files.items()
            if not (data_dir / path).is_file()
        }
        yield from (f"{path}: already there" for path in download.files if path not in missing)
        if not missing:
            continue
        url = f"{mirror.rstrip('/')}/{download.url.split('/', 3)[3]}" if mirror else download.url
        try:
            with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
                body = response.read()
            texts = {
                path: download.convert(_extract(body, url, member))
                for path, member in missing.items()
            }
            for path, text in texts.items():
                for document in [text] if path.endswith(".json") else text.strip().split("\n"):
                    json.loads(document)
        except (
            OSError,
            EOFError,
            ValueError,
            KeyError,
            http.client.HTTPException,
            tarfile.TarError,
            zipfile.BadZipFile,
        ) as error:
            raise InputError(
                f"{url}: could not be fetched or is not the expected data: {error}"
            ) from None
        for path, text in texts.items():
            storage.write_text(data_dir / path, text)
            yield f"{path}: fetched, sha256 {hashlib.sha256(text.encode()).hexdigest()}"


def _extract(body: bytes, url: str, member: str) -> str:
    """Reads one member into memory, so an archive's own paths never reach the disk."""
    if not member:
        return body.decode()
    if url.endswith(".zip"):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            return archive.read(_find(archive.namelist(), member)).decode()
    with tarfile.open(fileobj=io.BytesIO(body)) as bundle:
        stream = bundle.extractfile(_find(bundle.getnames(), member))
        return stream.read().decode() if stream else ""


def _find(names: list[str], ending: str) -> str:
    for name in names:
        if name.endswith(ending) and not name.startswith("__MACOSX"):
            return name
    raise ValueError(f"the archive has no {ending}")
