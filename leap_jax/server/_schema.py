"""The shapes of requests and answers, from which /openapi.json is made."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from leap_jax._system.limits import MAX_STATEMENT_CHARACTERS
from leap_jax.proof import Verdict


class Cited(BaseModel):
    """One statement, which is not split further."""

    model_config = ConfigDict(extra="forbid")
    text: str
    citation: str = Field(min_length=1, description='Such as "handbook.pdf, page 2".')


class Theory(BaseModel):
    model_config = ConfigDict(extra="forbid")
    theory: str | list[str] = Field(description="Text, or a list of its lines.")
    statements: list[Cited] = Field([], description="More of the theory, as an upload gives it.")


class Goal(Theory):
    goal: str


class ExplainedGoal(Goal):
    explain: bool = Field(False, description="Add the planning trace.")


class Question(Theory):
    question: str


class Claims(Theory):
    claims: list[str] = Field(min_length=1)


class Answered(BaseModel):
    """The reply to one question of an interview."""

    model_config = ConfigDict(extra="forbid")
    fact: str = Field(max_length=MAX_STATEMENT_CHARACTERS, description="The question's.")
    reply: str = Field(
        max_length=MAX_STATEMENT_CHARACTERS,
        description="""Yes, no, don't know, a value such as "34", or a sentence.""",
    )


class Interview(Goal):
    answers: list[Answered] = Field([], description="All so far, in order.")


class _Record(BaseModel):
    # A field that is not declared here still reaches the client.
    model_config = ConfigDict(extra="allow")


class Step(_Record):
    """One inference, from given statements and earlier conclusions."""

    premises: list[str]
    conclusion: str
    score: float | None = Field(description="The verifier's belief in it; null if unchecked.")
    kind: Literal["reading", "match", "deduction"]


class Candidate(_Record):
    """One option that the search weighed."""

    premises: list[str]
    conclusion: str | None = Field(description="Null for a selection.")
    score: float = Field(description="The path's log-probability before planning.")
    planned_score: float = Field(description="The same after planning.")
    rollout: list[str] = Field(description="The deductions that looking ahead reached.")
    rollout_score: float | None = Field(description="The verifier's best score among them.")
    kept: bool


class Decision(_Record):
    """The candidates of one half of a search step, best first."""

    step: int
    kind: Literal["selection", "deduction"]
    candidates: list[Candidate]


class Branch(_Record):
    """A statement of a proof, over those from which it follows."""

    text: str
    note: str = Field(description="Where a given statement stands, or a step's kind and score.")
    kind: Literal["given", "reading", "match", "deduction", "rule", "met", "open", "failed"] = (
        Field(description="The last four are a nearest rule's result and its conditions.")
    )
    lines: list[int] = Field(description="The lines of the theory on which it rests, from 1.")
    premises: list["Branch"]


class Condition(_Record):
    """One condition of a rule, and how it stands."""

    text: str
    state: Literal["met", "open", "failed"]
    because: str | None = Field(description="The statement that meets or denies it.")


class NearestRule(_Record):
    """The rule that came closest to settling a goal."""

    statement: str = Field(description="As given.")
    result: str
    conditions: list[Condition]


class Proof(_Record):
    """The answer to one goal."""

    goal: str
    verdict: Verdict
    score: float = Field(description="Belief that the theory proves the goal, from 0 to 1.")
    refutation_score: float = Field(description="Belief that the theory contradicts the goal.")
    statement: str | None = Field(description="What the verdict rests on, or the nearest reached.")
    steps: list[Step] = Field(description="Empty if unknown, or if the theory states it.")
    derivation: list[Step] = Field([], description="If unknown, the steps to `statement`.")
    opinion: Verdict | None = Field(None, description="A chat model's own answer, unchecked.")
    unparsed: bool = Field(False, description="A chat model's reply could not be read.")
    unread: list[str] = Field([], description="Statements that the model could not read.")
    nearest_rule: NearestRule | None = Field(None, description="If unknown, why not.")
    limit: str | None = Field(None, description="If unknown, the option that stopped the search.")
    conflict: "Proof | None" = Field(None, description="The opposite verdict, if that holds too.")
    trace: list[Decision] = Field([], description="The planning trace, given `explain`.")


class DrawnProof(Proof):
    """A proof, with where its statements stand and what the page draws."""

    citations: dict[str, str] = Field(description='From each statement used to, say, "line 3".')
    caption: str = Field(description="What stands above the tree; may be empty.")
    remark: str = Field(description="What stands below it; may be empty.")
    tree: Branch | None = Field(description="The steps, or the nearest rule; null if neither.")
    short_tree: Branch | None = Field(description="The same, with each rule applied in one step.")
    added: list[str] = Field(description="Claims, answers and assumed facts beside the theory.")


class Result(_Record):
    """One finding. Beside its proofs it has the fields of the question that was asked."""

    heading: str = Field(description="May be empty.")
    proofs: list[DrawnProof]
    statement: str | None = Field(None, description="derive: what follows; missing: the facts.")
    answer: str | None = Field(None, description="ask: the answer, as a statement.")
    statements: list[str] = Field(
        [], description="conflicts: the statements that clash; missing: the facts needed together."
    )
    claim: str | None = Field(None, description="review: the claim.")
    follows: bool | None = Field(None, description="review: whether it is proved.")
    first_failure: bool | None = Field(None, description="review: the first that is not proved.")


class Answer(_Record):
    summary: str
    results: list[Result]
    complete: bool = Field(description="False if a limit stopped the search.")
    limit: str | None = Field(None, description="If incomplete, the option that stopped it.")
    unread: list[str] = Field(description="Statements that the model could not read.")
    warnings: list[str]


class OpenQuestion(BaseModel):
    """A condition that is still open, as a yes-or-no question."""

    text: str
    fact: str = Field(description="What yes means; to be sent back with the reply.")
    rule: str | None = Field(description="The given statement that needs it.")
    citation: str | None = Field(description="Where that stands.")


class Turn(Answer):
    """Where an interview stands. The results hold the goal's proof on the answers so far."""

    question: OpenQuestion | None = Field(description="Null once the interview is over.")
    facts: list[str] = Field(description="What the answers have added to the theory.")
    note: str = Field(description="How the last reply was taken; may be empty.")
    obstacles: list[Branch] = Field(description="At an unknown end, what blocks each rule.")


class Upload(BaseModel):
    """What a file says. The server keeps nothing of it."""

    name: str
    statements: list[Cited] = Field(description="To be sent with each question about the file.")
    warnings: list[str] = Field(description="What was left out, or guessed.")


class Reading(BaseModel):
    """How one statement was understood."""

    text: str
    citation: str
    lines: list[int] = Field(description="Its lines in `theory`; none if it is of `statements`.")
    reading: str | None = Field(
        description='In the bracket notation; "=" if there is nothing to unpack; null if unread.'
    )
    score: float = Field(description="Belief in the reading, from 0 to 1.")


class Readings(BaseModel):
    summary: str
    readings: list[Reading] = Field(description="Of `statements`, and then of `theory`.")
    warnings: list[str]


class Status(BaseModel):
    """What the server is doing."""

    requests: int = Field(description="How many are running or waiting.")
    activity: Literal["idle", "compiling", "searching", "chatting"] = Field(
        description="`chatting` is a search with a chat model."
    )


class Refusal(BaseModel):
    error: str
