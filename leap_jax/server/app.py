"""The routes. A request holds only text: never a path, an address or an option."""

import asyncio
import queue
import re
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, Response
from pydantic import BaseModel, ConfigDict, Field
from starlette.exceptions import HTTPException

import leap_jax
from leap_jax.errors import InputError, LeapError, TimeLimitError
from leap_jax.proof import Proof
from leap_jax.questions.replies import Reply
from leap_jax.reasoner import Reasoner
from leap_jax.rendering.tree import Branch, caption, proof_tree
from leap_jax.server.limits import Gate, Limits, refusal
from leap_jax.server.worker import Job, Worker

_STATIC = Path(__file__).parent / "static"


class Theory(BaseModel):
    model_config = ConfigDict(extra="forbid")
    theory: str | list[str] = Field(description="Text, or a list of its lines.")


class Goal(Theory):
    goal: str


class ExplainedGoal(Goal):
    explain: bool = Field(False, description="Add the planning trace.")


class Question(Theory):
    question: str


class Claims(Theory):
    claims: list[str] = Field(min_length=1)


class Answer(BaseModel):
    summary: str
    results: list[dict[str, Any]] = Field(description="Each has `proofs`, as `leap --json` prints.")
    complete: bool = Field(description="False if a limit stopped the search.")
    unread: list[str] = Field(description="Statements that the model could not read.")
    warnings: list[str]


class Refusal(BaseModel):
    error: str


_REFUSALS: dict[int | str, dict[str, Any]] = {
    status: {"model": Refusal, "description": description}
    for status, description in {
        400: "The theory or goal cannot be used.",
        403: "A foreign Host or Origin.",
        413: "The body is too large.",
        422: "The body does not have this shape.",
        503: "The queue is full.",
        504: "The search took too long.",
    }.items()
}


def make_app(reasoner: Reasoner, limits: Limits) -> FastAPI:
    # FastAPI's own documentation pages load scripts from elsewhere.
    app = FastAPI(
        title="LEAP",
        version=leap_jax.__version__,
        docs_url=None,
        redoc_url=None,
        responses=_REFUSALS,
    )
    app.add_middleware(Gate, limits=limits)
    app.state.worker = worker = Worker(reasoner, limits)
    _add_errors(app)

    async def answer(job: Job) -> Answer:
        reply = await asyncio.wrap_future(worker.submit(job))
        return Answer(**_with_trees(reply), warnings=job.notes + reply.warnings())

    @app.post("/api/prove", summary="Prove or refute one goal")
    async def prove(body: ExplainedGoal) -> Answer:
        return await answer(Job("prove", body.theory, body.goal, body.explain))

    @app.post("/api/derive", summary="What follows?")
    async def derive(body: Theory) -> Answer:
        return await answer(Job("derive", body.theory))

    @app.post("/api/ask", summary="Answer a who, what, which or where question")
    async def ask(body: Question) -> Answer:
        return await answer(Job("ask", body.theory, body.question))

    @app.post("/api/conflicts", summary="Do the statements contradict each other?")
    async def conflicts(body: Theory) -> Answer:
        return await answer(Job("conflicts", body.theory))

    @app.post("/api/missing", summary="Which single fact would prove the goal?")
    async def missing(body: Goal) -> Answer:
        return await answer(Job("missing", body.theory, body.goal))

    @app.post("/api/review", summary="Does each claim follow in turn?")
    async def review(body: Claims) -> Answer:
        return await answer(Job("review", body.theory, body.claims))

    for route, name in (("/", "index.html"), ("/app.js", "app.js"), ("/app.css", "app.css")):
        _add_file(app, route, _STATIC / name)
    return app


def _add_file(app: FastAPI, route: str, path: Path) -> None:
    app.add_api_route(route, lambda: FileResponse(path), include_in_schema=False)


def _add_errors(app: FastAPI) -> None:
    def handle(_: Request, error: Exception) -> Response:
        if isinstance(error, RequestValidationError):
            faults = (
                f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors()[:5]
            )
            return refusal(422, "; ".join(faults))
        if isinstance(error, HTTPException):
            return refusal(error.status_code, error.detail)
        if isinstance(error, queue.Full):
            return refusal(503, "too many requests are waiting; try again shortly")
        return refusal(
            400
            if isinstance(error, InputError)
            else 504
            if isinstance(error, TimeLimitError)
            else 502,
            str(error),
        )

    for kind in (RequestValidationError, HTTPException, queue.Full, LeapError):
        app.add_exception_handler(kind, handle)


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
    return {"caption": caption(proof), "tree": tree and node(tree), "added": added}
