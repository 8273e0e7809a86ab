"""The meaning of generated statements, and what one of them says about another."""

from typing import NamedTuple

from leap_jax.proof import Verdict


class Term(NamedTuple):
    kind: str  # "name", "names" (the lights), "plural" (cats), "a", "all", "own" or "variable"
    text: str


class Predicate(NamedTuple):
    form: str  # "noun", "be", "was", "verb", "past" or "modal"
    head: str
    object: Term | None = None
    tail: str = ""


class Literal(NamedTuple):
    subject: Term
    predicate: Predicate
    positive: bool = True

    def negated(self) -> "Literal":
        return Literal(self.subject, self.predicate, not self.positive)

    def about(self, term: Term) -> "Literal":
        """Puts `term` in the variable's place."""
        return Literal(term, self.predicate, self.positive) if self.subject == X else self


class Statement(NamedTuple):
    """If all conditions then all conclusions, for every X, unless `kind` says otherwise."""

    conditions: tuple[Literal, ...]
    conclusions: tuple[Literal, ...]
    kind: str = "plain"  # or "either" conclusion, "any" condition, or true of "some" X

    @property
    def literals(self) -> tuple[Literal, ...]:
        return self.conditions + self.conclusions

    @property
    def is_general(self) -> bool:
        return any(literal.subject == X for literal in self.conditions)

    @property
    def is_fact(self) -> bool:
        return not self.conditions and self.kind == "plain"


X = Term("variable", "")

STRICT_ORDERS = (
    "north of", "south of", "east of", "west of", "to the left of", "to the right of", "above",
    "below", "before", "after", "inside", "an ancestor of", "ahead of", "behind",
)  # fmt: skip
PLACES = ("in", "located in", "part of", "a part of")
TRANSITIVE = (*STRICT_ORDERS, *PLACES, "equal to", "cause", "lead to", "contain")


def fact(*literals: Literal) -> Statement:
    return Statement((), literals)


def rule(condition: Literal, conclusion: Literal) -> Statement:
    return Statement((condition,), (conclusion,))


def is_strict_order(predicate: Predicate) -> bool:
    return predicate.head in STRICT_ORDERS or predicate.head.endswith(" than")


def is_transitive(predicate: Predicate) -> bool:
    return predicate.head in TRANSITIVE or predicate.head.endswith(" than")


def contrapositive(statement: Statement) -> Statement | None:
    if (
        statement.kind != "plain"
        or not len(statement.conditions) == len(statement.conclusions) == 1
    ):
        return None
    condition, conclusion = statement.literals
    if (condition.subject == X) != (conclusion.subject == X):
        return None
    return rule(conclusion.negated(), condition.negated())


def judge(statement: Statement, goal: Statement) -> Verdict:
    """Whether `statement` alone proves or refutes `goal`. Classes are taken to have members."""
    if entails(statement, goal):
        return Verdict.PROVED
    if any(entails(statement, denial) for denial in denials(goal)):
        return Verdict.REFUTED
    return Verdict.UNKNOWN


def entails(statement: Statement, goal: Statement) -> bool:
    if goal.kind == "some":
        return any(set(goal.literals) <= witness for witness in _witnesses(statement))
    if statement.kind == "some":
        return False
    if goal.kind == "any":
        return all(entails(statement, Statement((c,), goal.conclusions)) for c in goal.conditions)
    reverse = contrapositive(statement)
    return _subsumes(statement, goal) or (reverse is not None and _subsumes(reverse, goal))


def denials(goal: Statement) -> list[Statement]:
    """Statements of which each shows `goal` false."""
    opposite = tuple(literal.negated() for literal in goal.conclusions)
    if goal.kind == "some":
        return [Statement(goal.conditions, (literal,)) for literal in opposite]
    if goal.is_general and goal.kind == "plain":
        return [Statement(goal.conditions, (literal,), "some") for literal in opposite]
    if goal.conditions:
        return []
    if goal.kind == "either":
        return [fact(*opposite)]
    reversed_orders = [
        Literal(other, predicate._replace(object=subject))
        for subject, predicate, positive in goal.conclusions
        if positive and is_strict_order(predicate) and (other := predicate.object)
    ]
    return [fact(literal) for literal in (*opposite, *reversed_orders)]


def _subsumes(statement: Statement, goal: Statement) -> bool:
    needed, offered = set(statement.conditions), set(goal.conditions)
    met = bool(needed & offered) if statement.kind == "any" else needed <= offered
    if not met or (offered and not needed):
        return False
    known, claimed = set(statement.conclusions), set(goal.conclusions)
    if statement.kind == "either":
        return goal.kind == "either" and known <= claimed
    return bool(known & claimed) if goal.kind == "either" else claimed <= known


def _witnesses(statement: Statement) -> list[set[Literal]]:
    """Sets of literals that `statement` shows to hold of one and the same thing."""
    if statement.is_fact:
        return [
            {other._replace(subject=X) for other in statement.literals if other.subject == subject}
            for subject, _, _ in statement.literals
        ]
    if not statement.is_general or statement.kind not in ("plain", "some"):
        return []
    reverse = contrapositive(statement)
    if reverse and reverse.conditions[0].positive:
        return [set(statement.literals), set(reverse.literals)]
    return [set(statement.literals)]
