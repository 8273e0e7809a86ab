"""Runs the app until a signal stops it."""

import socket
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI


class Server(uvicorn.Server):
    """On stopping, it ends the searches instead of waiting for them, and announces that."""

    def __init__(self, app: FastAPI, announce: Callable[[str], None]) -> None:
        # The grace is for a client that is still sending or reading.
        config = uvicorn.Config(
            app, log_level="warning", proxy_headers=False, timeout_graceful_shutdown=1
        )
        super().__init__(config)
        self._worker, self._announce = app.state.worker, announce

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        if count := self._worker.unfinished:
            self._announce(f"{count} unfinished request{'s' * (count != 1)} cancelled")
        self._worker.close()
        await super().shutdown(sockets)
