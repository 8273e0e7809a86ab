"""Words every failure for the person who sent the request."""

import queue
from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from starlette.exceptions import HTTPException

from leap_jax.errors import InputError, LeapError, TimeLimitError
from leap_jax.server._schema import Refusal
from leap_jax.server._turns import StoppingError
from leap_jax.server.limits import refusal

RESPONSES: dict[int | str, dict[str, Any]] = {
    status: {"model": Refusal, "description": description}
    for status, description in {
        400: "The theory, goal or file cannot be used.",
        403: "A foreign Host or Origin.",
        413: "The body is too large, or a file has too much text.",
        422: "The body is not JSON of this shape.",
        500: "A fault in the server.",
        502: "The chat endpoint failed, its budget is spent, or a model broke its protocol.",
        503: "The queue is full, or the server is stopping.",
        504: "The search, or reading a file, took too long.",
    }.items()
}
_SHOWN_FAULTS = 5
_EXPECTED = {
    "string_type": "must be text",
    "list_type": "must be a list",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "too_short": "is empty; give at least one",
    "string_too_short": "is empty",
    "string_too_long": "is too long",
    "model_type": "must be an object",
    "model_attributes_type": "must be an object",
    "missing": "is missing",
    "extra_forbidden": "is not a field of this request",
    "string_unicode": "holds bytes that are not valid text",
}


def add_handlers(app: FastAPI) -> None:
    kinds = RequestValidationError, HTTPException, queue.Full, StoppingError, LeapError, Exception
    for kind in kinds:
        app.add_exception_handler(kind, _handle)


def _handle(request: Request, error: Exception) -> Response:
    match error:
        case RequestValidationError():
            return refusal(422, _wrong_body(request, error))
        case HTTPException():
            return _wrong_request(request, error)
        case queue.Full():
            return refusal(503, "too many requests are waiting; try again shortly")
        case StoppingError():
            return refusal(503, "the server is stopping")
        case InputError():
            return refusal(400, str(error))
        case TimeLimitError():
            return refusal(504, str(error))
        case LeapError():
            return refusal(502, str(error))
    return refusal(500, "the server failed on this request; its log has the cause")


def _wrong_request(request: Request, error: HTTPException) -> Response:
    headers, path = error.headers or {}, request.url.path
    message = {
        400: "the body cannot be read as JSON in UTF-8",
        404: f"there is nothing at {path}; /openapi.json lists the routes",
        405: f"{path} takes {headers.get('Allow')}, not {request.method}",
    }.get(error.status_code, error.detail)
    response = refusal(error.status_code, message)
    response.headers.update(headers)
    return response


def _wrong_body(request: Request, error: RequestValidationError) -> str:
    faults = error.errors()
    if faults[0]["loc"][0] == "query":
        return f"the query's {_wrong_field(faults[0], {})}"
    if faults[0]["type"] == "json_invalid":
        cause, place = faults[0]["ctx"]["error"], faults[0]["loc"][-1]
        cause = cause.removesuffix(" at").removesuffix(" starting")
        return f"the body is not valid JSON: {cause[0].lower()}{cause[1:]} at character {place + 1}"
    if isinstance(error.body, bytes):  # it was not taken for JSON
        given = request.headers.get("content-type")
        return "send JSON with the header 'Content-Type: application/json'" + (
            f", not {given!r}" if given else ""
        )
    if not isinstance(error.body, dict):
        return 'the body must be a JSON object, such as {"theory": "Dogs bark."}'
    worded = list(dict.fromkeys(_wrong_field(fault, error.body) for fault in faults))
    more = len(worded) - _SHOWN_FAULTS
    return "; ".join(worded[:_SHOWN_FAULTS] + [f"and {more} more"] * (more > 0))


def _wrong_field(fault: Mapping[str, Any], body: Mapping[str, object]) -> str:
    if len(fault["loc"]) < 2:
        return "a field's name holds bytes that are not valid text"
    _, field, *inside = fault["loc"]
    if field == "theory" and inside:  # each kind that it may be reports a fault of its own
        lines = body[field]
        for number, line in enumerate(lines if isinstance(lines, list) else (), 1):
            if not isinstance(line, str):
                return f"item {number} of 'theory' must be text"
        return "'theory' must be text, or a list of its lines"
    parts = (f"item {p + 1}" if isinstance(p, int) else repr(p) for p in (*inside[::-1], field))
    name = " of ".join(parts)
    return f"{name} {_EXPECTED.get(fault['type'], 'has a value that cannot be used')}"
