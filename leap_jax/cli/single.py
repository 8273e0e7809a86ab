"""`leap prove` and `leap choose`."""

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
from leap_jax.proof import Choice
from leap_jax.questions.replies import cited_record, of_proof
from leap_jax.rendering.escaping import visible
from leap_jax.rendering.page import render_page
from leap_jax.rendering.terminal import render_proof, render_trace


def run_single(arguments: argparse.Namespace) -> None:
    goals = [arguments.goal] if arguments.command == "prove" else arguments.choice
    options = load_options(arguments) | ({"explain": True} if arguments.html else {})
    with announced(with_llm=bool(arguments.llm_model)):
        document = gather(arguments)
        with loaded(arguments.checkpoint, options) as reasoner, document.naming_lines():
            choice = reasoner.choose(document.statements, goals)
    choice = Choice(choice.index, tuple(map(chosen_view(arguments), choice.proofs)))
    citations = document.citations
    best = choice.proofs[choice.index]
    shown = [p if arguments.explain else dataclasses.replace(p, trace=()) for p in choice.proofs]
    if arguments.json:
        records = [cited_record(proof, citations) for proof in shown]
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
    for warning in of_proof(best, document.cited()).warnings():
        report("warning", warning)
    if arguments.html:
        storage.write_text(Path(arguments.html), render_page(best, citations))


def _ranking(choice: Choice) -> str:
    order = sorted(
        enumerate(choice.proofs), key=lambda item: (item[0] != choice.index, -item[1].score)
    )
    return "\n".join(
        f"{rank}. {proof.score:.2f}  {proof.verdict.value:8}{visible(proof.goal)}"
        for rank, (_, proof) in enumerate(order, 1)
    )
