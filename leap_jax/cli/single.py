"""`leap prove` and `leap choose`."""

import argparse
import dataclasses
import json
import sys
from pathlib import Path
from typing import Any

from leap_jax import storage
from leap_jax.cli.arguments import load_options
from leap_jax.cli.loading import loaded
from leap_jax.data.text_files import STANDARD_INPUT, display_name
from leap_jax.data.theory_text import read_theory, split_statements
from leap_jax.errors import InputError, StatementError
from leap_jax.limits import check_statement_count
from leap_jax.proof import Choice, Proof
from leap_jax.rendering.escaping import visible
from leap_jax.rendering.page import render_page
from leap_jax.rendering.terminal import render_proof, render_trace


def run_single(arguments: argparse.Namespace) -> None:
    theory, citations, sources = _gather(arguments)
    goals = [arguments.goal] if arguments.command == "prove" else arguments.choice
    options = load_options(arguments) | ({"explain": True} if arguments.html else {})
    if (
        arguments.html
        and arguments.theory
        and Path(arguments.html).resolve() == Path(arguments.theory).resolve()
    ):
        raise InputError(f"{arguments.html}: --html would overwrite the theory")
    with loaded(arguments.checkpoint, options) as reasoner:
        try:
            choice = reasoner.choose(theory, goals)
        except StatementError as error:
            raise InputError(f"{sources[error.index]}: the statement {error.cause}") from None
    best = choice.proofs[choice.index]
    shown = [p if arguments.explain else dataclasses.replace(p, trace=()) for p in choice.proofs]
    if arguments.json:
        records = [_record(proof, citations) for proof in shown]
        result = (
            records[0]
            if arguments.command == "prove"
            else {"index": choice.index, "proofs": records}
        )
        print(json.dumps(result, indent=2))
    else:
        if arguments.command == "choose":
            print(_ranking(choice), end="\n\n")
        print(render_proof(best, citations))
        if arguments.explain:
            print("", render_trace(best), sep="\n")
    if arguments.html:
        storage.write_text(Path(arguments.html), render_page(best, citations))


def _gather(arguments: argparse.Namespace) -> tuple[list[str], list[str], list[str]]:
    """The statements, how a proof cites each, and how an error names each."""
    path = arguments.theory
    if path is None and not arguments.fact:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("give a theory with --theory, --fact or standard input")
        path = STANDARD_INPUT
    lines = read_theory(path, arguments.encoding) if path is not None else []
    found = [(text, f"line {number}", f"{display_name(path)}:{number}") for text, number in lines]
    for number, fact in enumerate(arguments.fact, 1):
        texts = [line.text for line in split_statements(fact)] or [fact]
        found += [(text, f"fact {number}", f"--fact {number}") for text in texts]
    check_statement_count(len(found))
    theory, citations, sources = map(list, zip(*found, strict=True))
    return theory, citations, sources


def _record(proof: Proof, citations: list[str]) -> dict[str, Any]:
    used = {proof.statement, *(premise for step in proof.derivation for premise in step.premises)}
    cited: dict[str, str] = {}
    for text, citation in zip(proof.theory, citations, strict=True):
        if text in used:
            cited.setdefault(text, citation)
    return proof.to_dict() | {"citations": cited}


def _ranking(choice: Choice) -> str:
    order = sorted(
        enumerate(choice.proofs), key=lambda item: (item[0] != choice.index, -item[1].score)
    )
    return "\n".join(
        f"{rank}. {proof.score:.2f}  {proof.verdict.value:8}{visible(proof.goal)}"
        for rank, (_, proof) in enumerate(order, 1)
    )
