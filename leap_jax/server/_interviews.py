"""One turn of an interview. The client keeps the answers, and sends them all each time."""

import dataclasses
from collections.abc import Sequence

from leap_jax.questions._interview import Answer, next_turn
from leap_jax.questions.replies import of_proof
from leap_jax.reasoner import Reasoner
from leap_jax.server._drawing import drawn, drawn_conditions
from leap_jax.server._schema import Answered, OpenQuestion, Turn
from leap_jax.server.worker import Job


def turn(answers: Sequence[Answered], reasoner: Reasoner, job: Job) -> Turn:
    given = [Answer(each.fact, each.reply) for each in answers]
    found = next_turn(reasoner, job.statements, str(job.subject), given)
    cited = dict.fromkeys(found.facts, "your answer") | job.cited
    reply, question = of_proof(found.proof, cited), found.question
    summary = f"Question {len(answers) + 1}." if question else found.summary
    asked = None
    if question:
        asked = OpenQuestion(**vars(question), citation=cited.get(question.rule or ""))
    return Turn(
        **drawn(dataclasses.replace(reply, summary=summary), job),
        question=asked,
        facts=list(found.facts),
        note=found.note,
        obstacles=drawn_conditions(found.obstacles, found.proof, reply, job),
    )
