"""Refuses foreign and oversized requests before any of them is parsed."""

import dataclasses
import math
import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from leap_jax.documents.text_files import MAX_WHOLE_FILE_BYTES
from leap_jax.errors import InputError

LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")
UPLOAD_ROUTE = "/api/upload"
_FILE_TO_TEXT = 64  # a file may be mostly pictures, fonts and layout
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Limits:
    hosts: frozenset[str] = frozenset(LOCAL_HOSTS)  # the names that a Host header may give
    body_bytes: int = 256 * 2**10
    queue: int = 64  # requests at once, beside one that has the turn
    seconds: float = 60.0  # of one search, without its waits for a turn

    def __post_init__(self) -> None:
        if not all(0 < value < math.inf for value in (self.body_bytes, self.queue, self.seconds)):
            raise InputError("the limits on body size, queue and seconds must be above 0")

    @property
    def upload_bytes(self) -> int:
        """The size of the largest file."""
        return min(_FILE_TO_TEXT * self.body_bytes, MAX_WHOLE_FILE_BYTES)


def refusal(status: int, message: str) -> JSONResponse:
    headers = {"Retry-After": "1"} if status == 503 else None
    text = message.encode(errors="backslashreplace").decode()
    return JSONResponse({"error": text}, status, headers)


class Gate:
    def __init__(self, app: ASGIApp, limits: Limits) -> None:
        self._app, self._limits = app, limits

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        what, limit = (
            ("file", self._limits.upload_bytes)
            if scope["path"].endswith(UPLOAD_ROUTE)
            else ("request", self._limits.body_bytes)
        )
        response, body, more = self._foreign(Headers(scope=scope)), bytearray(), True
        while more and not response:
            message = await receive()
            if message["type"] == "http.disconnect":
                return
            body += message.get("body", b"")
            more = message.get("more_body", False)
            if len(body) > limit:
                response = refusal(413, f"the {what} is over the limit of {limit:,} bytes")
        unread: list[Message] = [{"type": "http.request", "body": bytes(body)}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        await (response or self._app)(scope, replay, send_with_headers)

    def _foreign(self, headers: Headers) -> JSONResponse | None:
        """Another site can reach a local port by rebinding its name, or by a cross-site request."""
        host = headers.get("host", "").lower()
        if re.sub(r":\d+$", "", host).strip("[]") not in self._limits.hosts:
            return refusal(403, "the Host header does not name this server; see --allow_host")
        if headers.get("origin", f"http://{host}").lower() not in (
            f"http://{host}",
            f"https://{host}",
        ):
            return refusal(403, "requests from other origins are refused")
        return None
