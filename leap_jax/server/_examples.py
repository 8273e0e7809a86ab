"""The page's examples, which the server runs once before it says that it is ready."""

import functools
import json
import warnings
from collections.abc import Callable
from typing import NamedTuple

from leap_jax.errors import LeapError
from leap_jax.server._interviews import turn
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
_REFUND = """You can get a refund if all of the following apply:
- you have a receipt
- you bought the item less than 30 days ago
- the item is unused

I have a receipt."""
_PUMP = "The pump is on.\nIf the pump is on, the tank fills.\nThe tank does not fill."
_ARGUMENT = "Omar is trained.\nOmar has a badge.\nOmar may operate the press."
EXAMPLES = (
    Example("Eligibility", "prove", "Ada is eligible for the grant.", _GRANT),
    Example("Who may operate?", "ask", "Who may operate the press?", _WORKSHOP),
    Example("What follows?", "derive", "", _WORKSHOP),
    Example("Why not Omar?", "missing", "Omar may operate the press.", _WORKSHOP),
    Example("A refund policy", "interview", "Can I get a refund?", _REFUND),
    Example("Rules that clash", "conflicts", "", _PUMP),
    Example("Someone's argument", "review", _ARGUMENT, _WORKSHOP),
)


def script(upload_bytes: int) -> str:
    """The examples and the limit on a file, as the page loads them."""
    return f"const EXAMPLES = {json.dumps(EXAMPLES)};\nconst UPLOAD_BYTES = {upload_bytes};\n"


def warm(worker: Worker, announce: Callable[[str], None]) -> None:
    """Compiles the programs that the examples need. One that fails is a warning, and the last."""
    for number, (name, command, text, theory) in enumerate(EXAMPLES, 1):
        announce(f"the page's example {number} of {len(EXAMPLES)}, {name}")
        subject = text.splitlines() if command == "review" else text
        try:
            if command == "interview":
                job = Job("prove", theory, subject)
                worker.submit_work(functools.partial(turn, ()), job, seconds=_SECONDS).result()
                continue
            for explain in (False, True) if command == "prove" else (False,):
                worker.submit(Job(command, theory, subject, explain), seconds=_SECONDS).result()
        except LeapError as error:
            warnings.warn(f"warming stopped at the example {name!r}: {error}", stacklevel=2)
            return
