"""Reads each uploaded file in a process of its own, which holds up no search and can be ended."""

import asyncio
import json
import os
import queue
import subprocess
import sys

from starlette.exceptions import HTTPException

from leap_jax.errors import InputError, TimeLimitError
from leap_jax.server._schema import Upload
from leap_jax.server.limits import Limits

_PROGRAM = (sys.executable, "-P", "-m", "leap_jax.server._extraction")
_AT_ONCE = 2


class Uploads:
    def __init__(self, limits: Limits) -> None:
        self._limits, self._places = limits, asyncio.Semaphore(_AT_ONCE)
        self._unfinished = 0

    async def read(self, data: bytes, name: str, encoding: str | None) -> Upload:
        """The statements of a file's bytes. `name` hints at the format, and is never opened."""
        if self._unfinished > self._limits.queue:
            raise queue.Full
        self._unfinished += 1
        try:
            async with self._places, asyncio.timeout(self._limits.seconds):
                found = json.loads(await _run(json.dumps([name, encoding]).encode() + b"\n" + data))
        except TimeoutError:
            raise TimeLimitError(
                f"{name}: reading it ran past the limit of {self._limits.seconds:g} s"
            ) from None
        finally:
            self._unfinished -= 1
        if "error" in found:
            raise InputError(found["error"])
        upload = Upload(name=name, **found)
        size = len(upload.model_dump_json(include={"statements"}).encode())
        if size > self._limits.body_bytes:  # no question about it would be let in
            raise HTTPException(
                413,
                f"{name}: its statements take {size:,} bytes, and a question may hold "
                f"{self._limits.body_bytes:,}; upload a part, or raise --max_body",
            )
        return upload


async def _run(given: bytes) -> bytes:
    # Not the event loop's own subprocesses: uvloop forks for them, which JAX's threads forbid.
    process = subprocess.Popen(
        _PROGRAM,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # the server's own packages
        start_new_session=True,  # Ctrl-C is the server's to handle
    )
    try:
        output, _ = await asyncio.to_thread(process.communicate, given)
    finally:
        process.kill()
    if process.returncode:
        raise RuntimeError(f"the process that reads a file ended with {process.returncode}")
    return output
