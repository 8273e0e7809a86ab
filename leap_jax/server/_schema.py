"""The shapes of requests and answers, from which /openapi.json is made."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from leap_jax.proof import Verdict


class Theory(BaseModel):
    model_config = ConfigDict(extra="forbid")
    theory: str | list[str] = Field(description="Text, or a list of its lines.")


class Goal(Theory):
    goal: str


class ExplainedGoal(Goal):
    explain: bool = Field(False, description="Add the planning trace.")


class Question(Theory):
    question: str


class Claims(Theory):
    claims: list[str] = Field(min_length=1)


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
    note: str = Field(description="Where a given statement stands, or a step's score.")
    lines: list[int] = Field(description="The lines of the theory on which it rests, from 1.")
    premises: list["Branch"]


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
    conflict: "Proof | None" = Field(None, description="The opposite verdict, if that holds too.")
    trace: list[Decision] = Field([], description="The planning trace, given `explain`.")


class DrawnProof(Proof):
    """A proof, with where its statements stand and what the page draws."""

    citations: dict[str, str] = Field(description='From each statement used to, say, "line 3".')
    caption: str = Field(description="What stands above the tree; may be empty.")
    remark: str = Field(description="What stands below it; may be empty.")
    tree: Branch | None = Field(description="Null if no statement was reached.")
    added: list[str] = Field(description="Claims and assumed facts used beside the theory.")


class Result(_Record):
    """One finding. Beside its proofs it has the fields of the question that was asked."""

    heading: str = Field(description="May be empty.")
    proofs: list[DrawnProof]
    statement: str | None = Field(None, description="derive: what follows; missing: the fact.")
    answer: str | None = Field(None, description="ask: the answer, as a statement.")
    statements: list[str] = Field([], description="conflicts: the statements that clash.")
    claim: str | None = Field(None, description="review: the claim.")
    follows: bool | None = Field(None, description="review: whether it is proved.")
    first_failure: bool | None = Field(None, description="review: the first that is not proved.")


class Answer(_Record):
    summary: str
    results: list[Result]
    complete: bool = Field(description="False if a limit stopped the search.")
    unread: list[str] = Field(description="Statements that the model could not read.")
    warnings: list[str]


class Status(BaseModel):
    """What the server is doing."""

    requests: int = Field(description="How many are running or waiting.")
    activity: Literal["idle", "compiling", "searching", "chatting"] = Field(
        description="`chatting` is a search with a chat model."
    )


class Refusal(BaseModel):
    error: str
