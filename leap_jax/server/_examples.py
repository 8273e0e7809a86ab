"""The page's examples, which the server runs once before it says that it is ready."""

import json
import warnings
from collections.abc import Callable
from typing import NamedTuple

from leap_jax.errors import LeapError
from leap_jax.server.worker import Job, Worker

_SECONDS = 300.0  # for one example, compiling included


class Example(NamedTuple):
    name: str
    command: str
    subject: str  # as typed: the goal, the question, or claims one a line
    theory: str


_GRANT = """An applicant is eligible for the grant if they are a resident and are under 30.
Everyone who lives in Leeds is a resident.
Ada is an applicant.
Ada lives in Leeds.
Ada is 27 years old."""
_WORKSHOP = """Anyone who is trained and has a badge may operate the press.
Every engineer is trained.
Visitors are not trained.
Ivy is an engineer.
Ivy has a badge.
Omar is an engineer."""
_PUMP = "The pump is on.\nIf the pump is on, the tank fills.\nThe tank does not fill."
_ARGUMENT = "Omar is trained.\nOmar has a badge.\nOmar may operate the press."
EXAMPLES = (
    Example("Eligibility", "prove", "Ada is eligible for the grant.", _GRANT),
    Example("Who may operate?", "ask", "Who may operate the press?", _WORKSHOP),
    Example("What follows?", "derive", "", _WORKSHOP),
    Example("Why not Omar?", "missing", "Omar may operate the press.", _WORKSHOP),
    Example("Rules that clash", "conflicts", "", _PUMP),
    Example("Someone's argument", "review", _ARGUMENT, _WORKSHOP),
)


def script() -> str:
    """The examples as the page loads them."""
    return f"const EXAMPLES = {json.dumps(EXAMPLES)};\n"


def warm(worker: Worker, announce: Callable[[str], None]) -> None:
    """Compiles the programs that the examples need. One that fails is a warning, and the last."""
    for number, (name, command, text, theory) in enumerate(EXAMPLES, 1):
        announce(f"the page's example {number} of {len(EXAMPLES)}, {name}")
        subject = text.splitlines() if command == "review" else text
        try:
            for explain in (False, True) if command == "prove" else (False,):
                worker.submit(Job(command, theory, subject, explain), seconds=_SECONDS).result()
        except LeapError as error:
            warnings.warn(f"warming stopped at the example {name!r}: {error}", stacklevel=2)
            return
