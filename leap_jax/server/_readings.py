"""How each statement of a request is understood."""

from leap_jax.reasoner import Reasoner
from leap_jax.server._schema import Reading, Readings
from leap_jax.server.worker import Job


def readings(reasoner: Reasoner, job: Job) -> Readings:
    found = {each.text: each for each in reasoner.read(job.statements)}
    rows = [
        Reading(
            text=text,
            citation=citation,
            lines=list(lines),
            reading=found[text].reading if text in found else None,
            score=found[text].score if text in found else 0.0,
        )
        for text, citation, lines in job.given
    ]
    count = sum(row.reading is not None for row in rows)
    summary = f"{count} of {len(rows)} statement{'s' * (len(rows) != 1)} read."
    return Readings(summary=summary, readings=rows, warnings=job.notes)
