"""Fetches the public data sets from their authors."""

import gzip
import hashlib
import io
import json
import tarfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from leap_jax._system import storage
from leap_jax.datasets import _fetching
from leap_jax.datasets.sources import BUILDS, Build, Part
from leap_jax.datasets.sources import DATASETS as DATASETS
from leap_jax.datasets.sources import Download as Download


def prepare(
    name: str, data_dir: Path, mirror: str | None = None, *, pinned: bool = True
) -> Iterator[str]:
    """Yields a line about each file. `mirror` stands in for each address's scheme and host."""
    for build in (*map(_as_build, DATASETS.get(name, ())), *BUILDS.get(name, ())):
        missing = [path for path in build.files if not (data_dir / path).is_file()]
        yield from (f"{path}: already there" for path in build.files if path not in missing)
        if not missing:
            continue
        bodies: dict[str, bytes] = {}
        texts = []
        for part in build.parts:
            with _fetching.blamed_on(url := _fetching.mirrored(part.url, mirror)):
                bodies[url] = bodies.get(url) or _fetching.fetch(url)
                if pinned:
                    _fetching.check(bodies[url], sha256=part.sha256, git_blob=part.git_blob)
                texts.append(_extract(bodies[url], url, part.member).replace("\r\n", "\n"))
        with _fetching.blamed_on(url):
            files = build.convert(texts)
            contents = {path: _serialised(path, files[path]) for path in missing}
        for path, text in contents.items():
            storage.write_text(data_dir / path, text)
            yield f"{path}: fetched, sha256 {hashlib.sha256(text.encode()).hexdigest()}"


def _as_build(download: Download) -> Build:
    return Build(
        tuple(
            Part(download.url, member, download.sha256, download.git_blob)
            for member in download.files.values()
        ),
        tuple(download.files),
        lambda texts: dict(zip(download.files, map(download.convert, texts), strict=True)),
    )


def _serialised(path: str, contents: object) -> str:
    if not contents:
        raise ValueError(f"it has no rows for {path}")
    if isinstance(contents, list):
        return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in contents)
    text = contents if isinstance(contents, str) else json.dumps(contents, indent=1)
    if not path.endswith(".tsv"):
        for document in [text] if path.endswith(".json") else text.strip().split("\n"):
            json.loads(document)
    return text


def _extract(body: bytes, url: str, member: str) -> str:
    """Reads one member into memory, so an archive's own paths never reach the disk."""
    if not member:
        body = gzip.decompress(body) if url.endswith(".gz") else body
        try:
            return body.decode("utf-8-sig")
        except UnicodeDecodeError:  # as Avicenna's tables are
            return body.decode("cp1252", "replace")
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
