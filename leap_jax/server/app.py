"""The routes. A request holds text or a file's bytes: never a path, an address or an option."""

import asyncio
import functools
from collections.abc import Awaitable, Callable, Sequence
from pathlib import Path
from typing import Annotated, TypeVar

from fastapi import FastAPI, Query, Request
from fastapi.responses import FileResponse, Response
from starlette.exceptions import HTTPException

import leap_jax
from leap_jax.reasoner import Reasoner
from leap_jax.server import _examples, _refusals
from leap_jax.server._compiling import is_compiling
from leap_jax.server._drawing import drawn
from leap_jax.server._interviews import turn
from leap_jax.server._readings import readings
from leap_jax.server._schema import (
    Answer,
    Claims,
    ExplainedGoal,
    Goal,
    Interview,
    Question,
    Readings,
    Status,
    Theory,
    Turn,
    Upload,
)
from leap_jax.server._schema import Refusal as Refusal
from leap_jax.server._uploads import Uploads
from leap_jax.server.limits import UPLOAD_ROUTE, Gate, Limits
from leap_jax.server.worker import Given, Job, Worker

_STATIC = Path(__file__).parent / "static"
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}  # a system's own table may differ
_CLIENT_LEFT = 499  # as proxies log it; nobody is there to read it
_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
Found = TypeVar("Found")


def make_app(reasoner: Reasoner, limits: Limits) -> FastAPI:
    """The API and the page over `reasoner`, which nothing else may use while they are served."""
    # FastAPI's own documentation pages load scripts from elsewhere.
    app = FastAPI(
        title="LEAP",
        version=leap_jax.__version__,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,  # a generated client's method
    )
    app.add_middleware(Gate, limits=limits)
    app.state.worker = worker = Worker(reasoner, limits)
    _refusals.add_handlers(app)
    post = functools.partial(
        app.post, responses=_refusals.RESPONSES, response_model_exclude_unset=True
    )
    chats, uploads = "llm" in reasoner.usage(), Uploads(limits)

    async def answer(request: Request, job: Job) -> Answer:
        reply = await _while_connected(request, asyncio.wrap_future(worker.submit(job)))
        return Answer(**drawn(reply, job))

    @post("/api/prove", summary="Prove or refute one goal")
    async def prove(body: ExplainedGoal, request: Request) -> Answer:
        return await answer(request, _job("prove", body, body.goal, body.explain))

    @post("/api/derive", summary="What follows?")
    async def derive(body: Theory, request: Request) -> Answer:
        return await answer(request, _job("derive", body))

    @post("/api/ask", summary="Answer a who, what, which or where question")
    async def ask(body: Question, request: Request) -> Answer:
        return await answer(request, _job("ask", body, body.question))

    @post("/api/conflicts", summary="Do the statements contradict each other?")
    async def conflicts(body: Theory, request: Request) -> Answer:
        return await answer(request, _job("conflicts", body))

    @post("/api/missing", summary="Which facts would prove the goal?")
    async def missing(body: Goal, request: Request) -> Answer:
        return await answer(request, _job("missing", body, body.goal))

    @post("/api/review", summary="Does each claim follow in turn?")
    async def review(body: Claims, request: Request) -> Answer:
        return await answer(request, _job("review", body, body.claims))

    @post("/api/read", summary="How is each statement understood?")
    async def read(body: Theory, request: Request) -> Readings:
        result = worker.submit_work(readings, _job("read", body))
        return await _while_connected(request, asyncio.wrap_future(result))

    @post("/api/interview", summary="The next question about a goal, or the outcome")
    async def interview(body: Interview, request: Request) -> Turn:
        work = functools.partial(turn, body.answers)
        result = worker.submit_work(work, _job("prove", body, body.goal))
        return await _while_connected(request, asyncio.wrap_future(result))

    @post(
        UPLOAD_ROUTE,
        summary="The statements of a text, Markdown, HTML, Word or PDF file",
        openapi_extra={"requestBody": {"required": True, "content": _BYTES}},
    )
    async def upload(
        request: Request,
        name: Annotated[
            str, Query(min_length=1, max_length=255, description="To cite; it is never opened.")
        ],
        encoding: Annotated[
            str | None, Query(pattern=r"^[\w .:-]*$", description="Of text; detected by default.")
        ] = None,
    ) -> Upload:
        if request.headers.get("content-type", "").lower().startswith("multipart/"):
            raise HTTPException(422, "send the file's bytes as the whole body, not in a form")
        return await _while_connected(request, uploads.read(await request.body(), name, encoding))

    @app.get("/api/status", summary="What is the server doing?")
    async def status() -> Status:
        if not (count := worker.unfinished):
            return Status(requests=0, activity="idle")
        if is_compiling():
            return Status(requests=count, activity="compiling")
        return Status(requests=count, activity="chatting" if chats else "searching")

    _add_page(app, limits)
    return app


def _job(
    command: str, body: Theory, subject: str | Sequence[str] = "", explain: bool = False
) -> Job:
    attached = [Given(each.text, each.citation) for each in body.statements]
    return Job(command, body.theory, subject, explain, attached=attached)


async def _while_connected(request: Request, work: Awaitable[Found]) -> Found:
    """Awaits the work, but cancels it if the client goes away first."""

    async def departure() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    result, left = asyncio.ensure_future(work), asyncio.create_task(departure())
    try:
        await asyncio.wait((result, left), return_when=asyncio.FIRST_COMPLETED)
        if not result.done():
            raise HTTPException(_CLIENT_LEFT, "the client went away")
        return result.result()
    finally:
        left.cancel()
        result.cancel()


def _add_page(app: FastAPI, limits: Limits) -> None:
    add = functools.partial(app.add_api_route, methods=["GET", "HEAD"], include_in_schema=False)
    add("/", lambda: FileResponse(_STATIC / "index.html"))
    for path in _STATIC.iterdir():
        if path.suffix in _MEDIA_TYPES:
            add(f"/{path.name}", _file_route(path))
    script = _examples.script(limits.upload_bytes)
    add("/examples.js", lambda: Response(script, media_type="text/javascript"))


def _file_route(path: Path) -> Callable[[], Response]:
    return lambda: FileResponse(path, media_type=_MEDIA_TYPES[path.suffix])
