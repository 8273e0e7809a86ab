"""One thread owns the reasoner, and proves the goals that wait together in one batch."""

import contextlib
import dataclasses
import queue
import threading
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import Future

from leap_jax.documents.theory_text import Line, citation, split_statements
from leap_jax.errors import InputError, StatementError
from leap_jax.questions.replies import COMMANDS, Reply, of_proof
from leap_jax.reasoner import Reasoner
from leap_jax.server.limits import Limits

_BATCH = 32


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
        self._jobs: queue.Queue[Job] = queue.Queue(limits.queue)
        self.largest_batch = 0
        threading.Thread(target=self._serve, daemon=True).start()

    def submit(self, job: Job) -> Future[Reply]:
        """Raises `queue.Full` if too many are waiting."""
        self._jobs.put_nowait(job)
        return job.result

    def _serve(self) -> None:
        while True:
            jobs = [self._jobs.get()]
            while len(jobs) < _BATCH and not self._jobs.empty():
                jobs.append(self._jobs.get())
            jobs = [job for job in jobs if job.result.set_running_or_notify_cancel()]
            for job in jobs:
                with _failing(job):
                    self._read(job)
            self._prove(
                [j for j in jobs if j.command == "prove" and not (j.explain or j.result.done())]
            )
            for job in jobs:
                if not job.result.done():
                    with _failing(job), self._reasoner.time_limit(self._seconds):
                        job.result.set_result(self._answer(job))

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

    def _prove(self, jobs: Sequence[Job]) -> None:
        if len(jobs) < 2:
            return
        self.largest_batch = max(self.largest_batch, len(jobs))
        # If the batch fails, each job is tried alone, so that one cannot fail its neighbours.
        with contextlib.suppress(Exception), self._reasoner.time_limit(self._seconds):
            proofs = self._reasoner.prove_many((job.statements, str(job.subject)) for job in jobs)
            for job, proof in zip(jobs, proofs, strict=True):
                job.result.set_result(of_proof(proof, job.cited))

    def _answer(self, job: Job) -> Reply:
        if job.command != "prove":
            return COMMANDS[job.command](self._reasoner, job.statements, job.cited, job.subject)
        (proof,) = self._reasoner.prove_many(
            [(job.statements, str(job.subject))], explain=job.explain
        )
        return of_proof(proof, job.cited)


@contextlib.contextmanager
def _failing(job: Job) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # whatever it is, the request must end and the worker go on
        job.result.set_exception(error)
