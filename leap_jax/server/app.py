"""The routes. A request holds only text: never a path, an address or an option."""

import asyncio
import functools
import re
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, Response
from starlette.exceptions import HTTPException

import leap_jax
from leap_jax.proof import Proof
from leap_jax.questions.replies import Reply
from leap_jax.reasoner import Reasoner
from leap_jax.rendering.tree import Branch, caption, opinion_note, proof_tree
from leap_jax.server import _examples, _refusals
from leap_jax.server._compiling import is_compiling
from leap_jax.server._schema import Answer, Claims, ExplainedGoal, Goal, Question, Status, Theory
from leap_jax.server._schema import Refusal as Refusal
from leap_jax.server.limits import Gate, Limits
from leap_jax.server.worker import Job, Worker

_STATIC = Path(__file__).parent / "static"
_CLIENT_LEFT = 499  # as proxies log it; nobody is there to read it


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
    chats = "llm" in reasoner.usage()

    async def answer(request: Request, job: Job) -> Answer:
        reply = await _while_connected(request, asyncio.wrap_future(worker.submit(job)))
        return Answer(**_with_trees(reply), warnings=job.notes + reply.warnings())

    @post("/api/prove", summary="Prove or refute one goal")
    async def prove(body: ExplainedGoal, request: Request) -> Answer:
        return await answer(request, Job("prove", body.theory, body.goal, body.explain))

    @post("/api/derive", summary="What follows?")
    async def derive(body: Theory, request: Request) -> Answer:
        return await answer(request, Job("derive", body.theory))

    @post("/api/ask", summary="Answer a who, what, which or where question")
    async def ask(body: Question, request: Request) -> Answer:
        return await answer(request, Job("ask", body.theory, body.question))

    @post("/api/conflicts", summary="Do the statements contradict each other?")
    async def conflicts(body: Theory, request: Request) -> Answer:
        return await answer(request, Job("conflicts", body.theory))

    @post("/api/missing", summary="Which single fact would prove the goal?")
    async def missing(body: Goal, request: Request) -> Answer:
        return await answer(request, Job("missing", body.theory, body.goal))

    @post("/api/review", summary="Does each claim follow in turn?")
    async def review(body: Claims, request: Request) -> Answer:
        return await answer(request, Job("review", body.theory, body.claims))

    @app.get("/api/status", summary="What is the server doing?")
    async def status() -> Status:
        if not (count := worker.unfinished):
            return Status(requests=0, activity="idle")
        if is_compiling():
            return Status(requests=count, activity="compiling")
        return Status(requests=count, activity="chatting" if chats else "searching")

    _add_page(app)
    return app


async def _while_connected(request: Request, result: asyncio.Future[Reply]) -> Reply:
    """Awaits the result, but cancels it if the client goes away first."""

    async def departure() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    left = asyncio.create_task(departure())
    try:
        await asyncio.wait((result, left), return_when=asyncio.FIRST_COMPLETED)
        if not result.done():
            raise HTTPException(_CLIENT_LEFT, "the client went away")
        return result.result()
    finally:
        left.cancel()
        result.cancel()


def _add_page(app: FastAPI) -> None:
    add = functools.partial(app.add_api_route, methods=["GET", "HEAD"], include_in_schema=False)
    add("/", lambda: FileResponse(_STATIC / "index.html"))
    add("/app.js", lambda: FileResponse(_STATIC / "app.js"))
    add("/app.css", lambda: FileResponse(_STATIC / "app.css"))
    add("/examples.js", lambda: Response(_examples.script(), media_type="text/javascript"))


def _with_trees(reply: Reply) -> dict[str, Any]:
    """Adds what the page draws: each result's heading, and each proof as a tree."""
    record = reply.to_dict()
    for entry, result in zip(reply.entries, record["results"], strict=True):
        result["heading"] = entry.heading
        for proof, own in zip(entry.proofs, result["proofs"], strict=True):
            own |= _drawing(proof, reply)
    return record


def _drawing(proof: Proof, reply: Reply) -> dict[str, Any]:
    lines: dict[str, list[int]] = {}

    def node(branch: Branch) -> dict[str, Any]:
        premises = [node(premise) for premise in branch.premises]
        own = {number for premise in premises for number in premise["lines"]}
        if span := re.fullmatch(r"lines? (\d+)(?:-(\d+))?", branch.note):
            own = set(range(int(span[1]), int(span[2] or span[1]) + 1))
        shown = lines.setdefault(branch.text, sorted(own))
        return {"text": branch.text, "note": branch.note, "lines": shown, "premises": premises}

    tree = proof_tree(proof, reply.cite(proof))
    added = [text for text in proof.theory if not reply.citations.get(text, "").startswith("line")]
    return {
        "caption": caption(proof),
        "remark": opinion_note(proof),
        "tree": tree and node(tree),
        "added": added,
    }
