"""Answers requests with one reasoner, on which their searches take turns."""

import dataclasses
import functools
import warnings
from collections.abc import Sequence
from concurrent.futures import Future

from leap_jax._system.devices import on_cpu
from leap_jax.documents.theory_text import Line, citation, split_statements
from leap_jax.errors import InputError, StatementError
from leap_jax.questions.replies import COMMANDS, Reply, of_proof
from leap_jax.reasoner import Reasoner
from leap_jax.server._turns import Turns
from leap_jax.server.limits import Limits

_CPU_ROWS, _ACCELERATOR_ROWS = 32, 128  # in one turn


@dataclasses.dataclass
class Job:
    command: str
    theory: str | Sequence[str]
    subject: str | Sequence[str] = ""  # the goal, the question or the claims
    explain: bool = False
    result: Future[Reply] = dataclasses.field(default_factory=Future)
    lines: list[Line] = dataclasses.field(default_factory=list)
    notes: list[str] = dataclasses.field(default_factory=list)  # warnings about the theory's layout

    @property
    def statements(self) -> list[str]:
        return [line.text for line in self.lines]

    @property
    def cited(self) -> dict[str, str]:
        return {line.text: citation(line) for line in reversed(self.lines)}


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
        work = functools.partial(self._answer, job)
        self._turns.submit(work, job.result, seconds or self._seconds)
        return job.result

    def close(self) -> None:
        """Fails every unfinished job at once, and refuses new ones."""
        self._turns.close()

    def _read(self, job: Job) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            job.lines = split_statements(
                job.theory if isinstance(job.theory, str) else "\n".join(job.theory)
            )
        job.notes = [str(warning.message) for warning in caught]
        try:
            self._reasoner.check(job.statements, *[str(job.subject)] * (job.command == "prove"))
        except StatementError as error:
            raise InputError(
                f"line {job.lines[error.index].number}: the statement {error.cause}"
            ) from None

    def _answer(self, job: Job) -> Reply:
        self._read(job)
        if job.command != "prove":
            return COMMANDS[job.command](self._reasoner, job.statements, job.cited, job.subject)
        (proof,) = self._reasoner.prove_many(
            [(job.statements, str(job.subject))], explain=job.explain
        )
        return of_proof(proof, job.cited)
