"""`leap read`."""

import argparse
import json

from leap_jax.cli._waiting import announced
from leap_jax.cli.arguments import load_options
from leap_jax.cli.loading import loaded
from leap_jax.cli.theory import gather
from leap_jax.proof import Reading
from leap_jax.reading._notation import PLAIN
from leap_jax.rendering.escaping import visible

_HINT = """To correct a statement, write its reading in brackets in its place, such as:
  if [you live in Leeds] and ([you study] or [you work]) then [you can apply]"""


def run_read(arguments: argparse.Namespace) -> None:
    with announced(with_llm=bool(arguments.llm_model)):
        document, options = gather(arguments), load_options(arguments)
        with loaded(arguments.checkpoint, options) as reasoner, document.naming_lines():
            readings = reasoner.read(document.statements)
    places = document.citations
    if [reading.text for reading in readings] != document.statements:  # a lead-in joined some
        cited = document.cited()
        places = [cited.get(reading.text, "joined") for reading in readings]
    placed = list(zip(readings, places, strict=True))
    unread = [reading.text for reading in readings if reading.reading is None]
    summary = f"Statements read: {len(readings) - len(unread)} of {len(readings)}."
    if arguments.json:
        results = [
            {"text": each.text, "citation": place, "reading": each.reading, "score": each.score}
            for each, place in placed
        ]
        print(json.dumps({"summary": summary, "results": results, "unread": unread}, indent=2))
    else:
        print(*(_describe(*each) for each in placed), "", summary, _HINT, sep="\n")


def _describe(reading: Reading, place: str) -> str:
    if reading.reading is None:
        outcome = "UNREAD" + f" (its best reading scores {reading.score:.2f})" * (reading.score > 0)
    else:
        shown = "as it stands" if reading.reading == PLAIN else reading.reading
        outcome = f"{reading.score:.2f}  {shown}"
    return f"{visible(place)}: {visible(reading.text)}\n  {visible(outcome)}"
