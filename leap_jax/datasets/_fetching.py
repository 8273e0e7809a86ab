"""One download, checked against its recorded digest."""

import contextlib
import csv
import hashlib
import http.client
import tarfile
import urllib.request
import zipfile
import zlib
from collections.abc import Iterator

from leap_jax.errors import InputError

_TIMEOUT_SECONDS = 60
_FAILURES = (
    OSError,
    EOFError,
    ValueError,
    LookupError,
    TypeError,
    csv.Error,
    zlib.error,
    http.client.HTTPException,
    tarfile.TarError,
    zipfile.BadZipFile,
)


def mirrored(url: str, mirror: str | None) -> str:
    """`mirror` stands in for the address's scheme and host."""
    return f"{mirror.rstrip('/')}/{url.split('/', 3)[3]}" if mirror else url


def fetch(url: str) -> bytes:
    with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
        body: bytes = response.read()
    return body


def check(body: bytes, *, sha256: str = "", git_blob: str = "") -> None:
    """Raises ValueError unless `body` has each digest that is given."""
    if sha256 and (found := hashlib.sha256(body).hexdigest()) != sha256:
        raise ValueError(f"its sha256 is {found}, not {sha256}; --nopinned takes it all the same")
    if (
        git_blob
        and (found := hashlib.sha1(b"blob %d\0" % len(body) + body).hexdigest()) != git_blob
    ):
        raise ValueError(f"its Git id is {found}, not {git_blob}; --nopinned takes it all the same")


@contextlib.contextmanager
def blamed_on(url: str) -> Iterator[None]:
    """Turns whatever a bad download can raise into an InputError that names its address."""
    try:
        yield
    except _FAILURES as error:
        raise InputError(
            f"{url}: could not be fetched or is not the expected data: {error}"
        ) from None
