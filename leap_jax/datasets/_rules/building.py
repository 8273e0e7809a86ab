"""Makes `rules/`: fetches each source's text, and joins our labels to it."""

import functools
import hashlib
import io
import re
import tarfile
from collections.abc import Callable, Iterator
from pathlib import Path

from leap_jax._system import storage
from leap_jax.datasets import _fetching
from leap_jax.datasets._rules import cutting, labels
from leap_jax.datasets._rules.sources import BORROWED, REPOSITORIES, WITH_PASSAGES, Repository
from leap_jax.errors import InputError

_CUTTERS = {"sentences": cutting.sentences, "lines": cutting.lines}


def prepare_rules(
    data_dir: Path, mirror: str | None = None, *, pinned: bool = True, pointers: Path = labels.OURS
) -> Iterator[str | InputError]:
    """Yields a line about each file, or the error that kept it from being made."""
    files = [path for kind in labels.KINDS for path in sorted((pointers / kind).glob("*.jsonl"))]
    if not files:
        raise InputError(f"{pointers} has no files of pointers, such as readings/train.jsonl")
    folder = data_dir / "rules"
    fetch = functools.lru_cache(1)(_fetching.fetch)  # two sources in a row share an archive
    for source in (*REPOSITORIES, *BORROWED):
        try:
            yield from _cut(source, data_dir, fetch, mirror, pinned)
        except InputError as error:
            yield error
    for path in (*files, labels.OURS / "faults.jsonl"):
        name = f"{path.parent.name}/{path.name}" if path in files else path.name
        try:
            outcome = "already there" if (folder / name).is_file() else _join(path, folder, name)
            yield f"rules/{name}: {outcome}"
        except InputError as error:
            yield InputError(f"rules/{name}: {error}")


def listing(files: dict[str, bytes]) -> bytes:
    """What a repository's checksum is taken of: the lines that `sha256sum` prints for its files."""
    lines = (f"{hashlib.sha256(body).hexdigest()}  {path}\n" for path, body in files.items())
    return "".join(lines).encode()


def _cut(
    source: str, data_dir: Path, fetch: Callable[[str], bytes], mirror: str | None, pinned: bool
) -> Iterator[str]:
    kinds = list(_CUTTERS) if source in WITH_PASSAGES else ["sentences"]
    names = {kind: f"rules/{kind}/{source}.txt" for kind in kinds}
    if all((data_dir / name).is_file() for name in names.values()):
        yield from (f"{name}: already there" for name in names.values())
        return
    if repository := REPOSITORIES.get(source):
        origin, credit = _fetching.mirrored(repository.url, mirror), repository.credit
    else:
        origin, credit = str(data_dir / BORROWED[source].path), BORROWED[source].path
        if not Path(origin).is_file():
            raise InputError(f"{names['sentences']}: it needs {origin}")
    texts = {}
    with _fetching.blamed_on(origin):
        if repository:
            files = _files(fetch(origin), repository)
            _fetching.check(listing(files), sha256=repository.sha256 * pinned)
        else:
            files = {BORROWED[source].path: Path(origin).read_bytes()}
        for kind, name in names.items():
            cut = (_CUTTERS[kind](p, body.decode(errors="replace")) for p, body in files.items())
            texts[name] = dict.fromkeys(text for each in cut for text in each)
            if repository and not texts[name]:
                raise ValueError(f"it has no {kind}")
    for name, found in texts.items():
        storage.write_text(data_dir / name, (f"{text}\n" for text in found))
        yield f"{name}: from {credit}"


def _files(archive: bytes, repository: Repository) -> dict[str, bytes]:
    """In the order of their paths. They are read into memory, so no path reaches the disk."""
    found = {}
    with tarfile.open(fileobj=io.BytesIO(archive)) as bundle:
        for member in bundle:
            path = member.name.partition("/")[2]
            wanted = member.isfile() and re.fullmatch(repository.paths, path)
            if wanted and (stream := bundle.extractfile(member)):
                found[path] = stream.read()
    return dict(sorted(found.items()))


def _join(path: Path, folder: Path, name: str) -> str:
    if name == "faults.jsonl":  # these quote nobody
        storage.write_text(folder / name, path.read_text("utf-8"))
        return "copied"
    rows = list(labels.join(path, folder))
    if (lost := rows.count(None)) == len(rows):
        raise InputError("none of its sentences is in the fetched text")
    storage.write_json_lines(folder / name, filter(None, rows))
    return f"built, WITHOUT {lost:,} rows whose text was not found" if lost else "built"
