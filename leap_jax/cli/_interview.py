"""`leap interview`."""

import argparse
import contextlib
import dataclasses
import io
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from leap_jax._system import storage
from leap_jax.cli._waiting import LOADING, announced, stage
from leap_jax.cli.arguments import chosen_view, load_options
from leap_jax.cli.console import report
from leap_jax.cli.loading import loaded
from leap_jax.cli.theory import Document, gather
from leap_jax.documents.text_files import STANDARD_INPUT
from leap_jax.errors import InputError
from leap_jax.questions.replies import cited_record, of_proof
from leap_jax.rendering.escaping import visible
from leap_jax.rendering.page import render_page
from leap_jax.rendering.terminal import render_proof, render_tree
from leap_jax.rendering.tree import condition_tree

if TYPE_CHECKING:
    from leap_jax.questions._interview import Turn

_HELP = "Answer yes, no or don't know, or give a value or a sentence. To stop, type quit."


def run_interview(arguments: argparse.Namespace) -> None:
    if not (arguments.theory or arguments.fact) or STANDARD_INPUT in (arguments.theory or ()):
        raise InputError("give the theory with --theory or --fact; standard input is for answers")
    talk, with_llm = sys.stderr if arguments.json else sys.stdout, bool(arguments.llm_model)
    with contextlib.ExitStack() as stack:
        with announced(with_llm=with_llm):
            document = gather(arguments)
            reasoner = stack.enter_context(loaded(arguments.checkpoint, load_options(arguments)))
            with stage(LOADING):
                from leap_jax.questions._interview import Answer, next_turn
            with document.naming_lines():
                turn = next_turn(reasoner, document.statements, arguments.goal)
        answers: list[Answer] = []
        if turn.question:
            print(_HELP, end="\n\n", file=talk)
        while question := turn.question:
            place = document.cited().get(question.rule or "")
            if not (reply := _ask(question.text + f"  [{place}]" * bool(place), talk)):
                break
            answers.append(Answer(question.fact, reply))
            with announced(with_llm=with_llm):
                turn = next_turn(reasoner, document.statements, arguments.goal, answers)
            if turn.note:
                print(visible(turn.note), file=talk)
        if answers or turn.question:
            print(file=talk)
    _conclude(arguments, document, turn)


def _ask(question: str, talk: TextIO) -> str | None:
    """The next reply that is not blank; None if the person has gone."""
    if isinstance(sys.stdin, io.TextIOWrapper):
        with contextlib.suppress(io.UnsupportedOperation):  # once read, it stays as it was set
            sys.stdin.reconfigure(errors="replace")
    print(visible(question), file=talk)
    while True:
        print("> ", end="", file=talk, flush=True)
        line = sys.stdin.readline() if sys.stdin else ""
        reply = line.strip().lstrip("\ufeff")
        if not (line.endswith("\n") and sys.stdin.isatty()):  # no terminal has echoed it
            print(visible(reply), file=talk)
        if not line or reply.lower() in ("quit", "exit"):
            return None
        if reply:
            return reply


def _conclude(arguments: argparse.Namespace, document: Document, turn: "Turn") -> None:
    proof = chosen_view(arguments)(turn.proof)
    cited = dict.fromkeys(turn.facts, "your answer") | document.cited()
    reply = of_proof(proof, cited)
    citations = reply.cite(proof)
    summary = turn.summary or "The interview stopped with a question open, so this may change."
    if arguments.json:
        record = {
            "summary": summary,
            "complete": turn.question is None,
            "facts": turn.facts,
            "obstacles": [dataclasses.asdict(each) for each in turn.obstacles],
            "proof": cited_record(proof, citations),
        }
        print(json.dumps(record, indent=2))
    else:
        blocked = (render_tree(condition_tree(each, proof, citations)) for each in turn.obstacles)
        print(summary, *blocked, "", render_proof(proof, citations), sep="\n")
    for warning in reply.warnings():
        report("warning", warning)
    if arguments.html:
        storage.write_text(Path(arguments.html), render_page(proof, citations))
