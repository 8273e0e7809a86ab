"""`leap derive`, `ask`, `conflicts`, `missing` and `review`."""

import argparse
import dataclasses
import json
from pathlib import Path

from leap_jax._system import storage
from leap_jax.cli._waiting import announced
from leap_jax.cli.arguments import chosen_view, load_options
from leap_jax.cli.console import report
from leap_jax.cli.loading import loaded
from leap_jax.cli.theory import gather
from leap_jax.documents.theory_text import read_theory
from leap_jax.errors import InputError
from leap_jax.questions.replies import COMMANDS, Reply
from leap_jax.rendering.escaping import visible
from leap_jax.rendering.page import render_sections
from leap_jax.rendering.terminal import render_proof, render_trace


def run_explore(arguments: argparse.Namespace) -> None:
    with announced(with_llm=bool(arguments.llm_model)):
        document, subject = gather(arguments), _subject(arguments)
        options = load_options(arguments)
        with loaded(arguments.checkpoint, options) as reasoner, document.naming_lines():
            reply = COMMANDS[arguments.command](
                reasoner, document.statements, document.cited(), subject
            )
    attempt = None if reply.entries else reply.attempt
    view = chosen_view(arguments)
    entries = [entry._replace(proofs=tuple(map(view, entry.proofs))) for entry in reply.entries]
    reply = dataclasses.replace(reply, entries=entries)
    if arguments.json:
        print(json.dumps(reply.to_dict(), indent=2))
    else:
        print(_text(reply, arguments))
        if attempt and attempt.nearest_rule:
            print("", render_proof(attempt, reply.cite(attempt)), sep="\n")
    for warning in reply.warnings():
        report("warning", warning)
    if arguments.html:
        sections = [
            (entry.heading, [(p, reply.cite(p)) for p in entry.proofs]) for entry in reply.entries
        ]
        storage.write_text(
            Path(arguments.html), render_sections(reply.summary, reply.warnings(), sections)
        )


def _subject(arguments: argparse.Namespace) -> str | list[str] | None:
    if arguments.command != "review":
        return getattr(arguments, "question", None) or getattr(arguments, "goal", "")
    lines = read_theory(arguments.claims, arguments.encoding) if arguments.claims else []
    if not (claims := [line.text for line in lines] + arguments.claim):
        raise InputError("give the argument with --claims or --claim")
    return claims


def _text(reply: Reply, arguments: argparse.Namespace) -> str:
    if (command := arguments.command) == "derive" and not arguments.proofs:
        return "\n".join(
            [reply.summary, *(visible(entry.proofs[0].goal) for entry in reply.entries)]
        )
    blocks = [reply.summary]
    if command == "missing" and len(reply.entries) > 1:  # proofs would push some out of sight
        gaps = enumerate((entry.fields["statement"] for entry in reply.entries), 1)
        blocks.append("\n".join(f"{number}. {visible(facts)}" for number, facts in gaps))
    for entry in reply.entries:
        blocks += [visible(entry.heading)] * bool(entry.heading)
        for proof in entry.proofs:
            blocks += [render_proof(proof, reply.cite(proof))] + [render_trace(proof)] * bool(
                proof.trace
            )
    return "\n\n".join(blocks)
