"""Answers requests with one reasoner, on which their searches take turns."""

import dataclasses
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import NamedTuple, TypeVar

from leap_jax._system.devices import on_cpu
from leap_jax._system.limits import MAX_STATEMENT_CHARACTERS
from leap_jax.documents.theory_text import Line, ListLine, citation, split_statements
from leap_jax.errors import InputError, StatementError
from leap_jax.questions.replies import COMMANDS, Reply, of_proof
from leap_jax.reasoner import Reasoner
from leap_jax.server._turns import Turns
from leap_jax.server.limits import Limits

_CPU_ROWS, _ACCELERATOR_ROWS = 32, 128  # in one turn
Found = TypeVar("Found")


class Given(NamedTuple):
    text: str
    citation: str
    lines: Sequence[int] = ()  # in the theory's text


@dataclasses.dataclass
class Job:
    command: str
    theory: str | Sequence[str]
    subject: str | Sequence[str] = ""  # the goal, the question or the claims
    explain: bool = False
    result: Future[Reply] = dataclasses.field(default_factory=Future)
    lines: list[Line] = dataclasses.field(default_factory=list)
    notes: list[str] = dataclasses.field(default_factory=list)  # warnings about the theory's layout
    attached: Sequence[Given] = ()  # statements beside the text, such as a file's

    @property
    def given(self) -> list[Given]:
        return [*self.attached, *map(_given, self.lines)]

    @property
    def statements(self) -> list[str]:
        return [each.text for each in self.given]

    @property
    def cited(self) -> dict[str, str]:
        return {each.text: each.citation for each in reversed(self.given)}


def _given(line: Line) -> Given:
    last = line.last if isinstance(line, ListLine) else line.number
    return Given(line.text, citation(line), range(line.number, last + 1))


class Worker:
    def __init__(self, reasoner: Reasoner, limits: Limits) -> None:
        self._reasoner, self._seconds = reasoner, limits.seconds
        rows = _CPU_ROWS if on_cpu() else _ACCELERATOR_ROWS
        self._turns = Turns(reasoner.time_limit, capacity=limits.queue + 1, rows=rows)

    @property
    def largest_batch(self) -> int:
        """The most jobs that have shared one batch of model calls."""
        return self._turns.largest_batch

    @property
    def unfinished(self) -> int:
        """How many jobs are running or waiting."""
        return self._turns.unfinished()

    def submit(self, job: Job, *, seconds: float | None = None) -> Future[Reply]:
        """Starts a job.

        Args:
            job: What to answer.
            seconds: A time limit in place of the server's.

        Returns:
            The job's result. Cancelling it ends the job, whether it is waiting or running.

        Raises:
            queue.Full: Too many are waiting.
        """
        self._turns.submit(lambda: self._do(_answer, job), job.result, seconds or self._seconds)
        return job.result

    def submit_work(
        self, work: Callable[[Reasoner, Job], Found], job: Job, *, seconds: float | None = None
    ) -> Future[Found]:
        """As `submit`, but gives what `work` makes of the job once its theory is checked."""
        result: Future[Found] = Future()
        self._turns.submit(lambda: self._do(work, job), result, seconds or self._seconds)
        return result

    def close(self) -> None:
        """Fails every unfinished job at once, and refuses new ones."""
        self._turns.close()

    def _do(self, work: Callable[[Reasoner, Job], Found], job: Job) -> Found:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            job.lines = split_statements(
                job.theory if isinstance(job.theory, str) else "\n".join(job.theory)
            )
        job.notes = [str(warning.message) for warning in caught]
        for text, place, _ in job.attached:
            if text.rstrip("*_ \n").endswith(":") and len(text) <= MAX_STATEMENT_CHARACTERS:
                raise InputError(f"{place}: the statement leads into a list; give both as text")
        try:
            self._reasoner.check(job.statements, *[str(job.subject)] * (job.command == "prove"))
        except StatementError as error:
            place = job.given[error.index].citation
            raise InputError(f"{place}: the statement {error.cause}") from None
        return work(self._reasoner, job)


def _answer(reasoner: Reasoner, job: Job) -> Reply:
    if job.command != "prove":
        return COMMANDS[job.command](reasoner, job.statements, job.cited, job.subject)
    (proof,) = reasoner.prove_many([(job.statements, str(job.subject))], explain=job.explain)
    return of_proof(proof, job.cited)
