"""The one conclusion that the deducer is taught to draw from two statements."""

from collections.abc import Iterator, Sequence

from leap_jax.lessons.english.formulas import (
    SOMEONE,
    Clause,
    Compound,
    Entity,
    Every,
    Formula,
    Literal,
    Some,
    X,
    about,
    body_of,
    closed,
    conditional,
    implied,
    join,
    literals,
    members,
    negate,
    readings,
    spelled_out,
)

_LONGEST_CHAINED = 3  # literals in a conclusion that two rules give


def deduce(first: Formula, second: Formula, *, facts_only: bool = False) -> Formula | None:
    """What follows from `first` and `second`, or None.

    With `facts_only`, only what a fact gives counts, so two rules give nothing.
    """
    result = _deduce(first, second, facts_only)
    # A "will" that moves into a rule's result would gain a second reading.
    gains = result and readings(result)[1:] and not (readings(first)[1:] or readings(second)[1:])
    return None if gains else result


def _deduce(first: Formula, second: Formula, facts_only: bool) -> Formula | None:
    for rule in (_use_facts,) if facts_only else (_use_facts, _use_witness, _chain, _cases):
        for one, other in ((first, second), (second, first)):
            if result := rule(one, other):
                return result
    return None if facts_only else _chain(first, second, True) or _chain(second, first, True)


def facts(formula: Formula) -> list[Literal]:
    """The literals that `formula` asserts outright, with their parts."""
    if isinstance(formula, Every | Some):
        return []
    found = [each for each in members(formula, "and") if isinstance(each, Literal)]
    return found + [
        part for each in found if each.predicate.parts for part in facts(spelled_out(each))
    ]


def value(literal: Literal, known: Sequence[Literal]) -> bool | None:
    """Whether `literal` is true by one of the `known` facts; None if none of them says."""
    for fact in known:
        same = fact.subject == literal.subject
        if same or (literal.subject == SOMEONE and fact.positive and fact.subject != X):
            result = implied(fact.predicate, fact.positive, literal.predicate)
            if result or (same and result is not None):
                return result == literal.positive
    return None


class _Simplifier:
    """`narrowed` says whether a fact removed a way for the clause to be true."""

    def __init__(self, known: Sequence[Literal]) -> None:
        self._known, self.narrowed = known, False

    def __call__(self, clause: Clause, wanted: bool | None = True) -> Clause | bool:
        if isinstance(clause, Literal):
            result = value(clause, self._known)
            if result is not None:
                self.narrowed |= result != wanted
                return result
            if clause.predicate.parts:
                whole = spelled_out(clause)
                return clause if (simpler := self(whole, wanted)) == whole else simpler
            return clause
        connective, parts = clause
        if connective in ("and", "or"):
            decisive = connective == "or"
            results = [self(part, wanted) for part in parts]
            if any(result is decisive for result in results):
                return decisive
            left = [result for result in results if not isinstance(result, bool)]
            return join(connective, *left) if left else not decisive
        if connective == "if":
            first = self(parts[0], None if wanted is None else not wanted)
            second = self(parts[1], wanted)
            if isinstance(first, bool):
                return second if first else True
            if isinstance(second, bool):
                return second or negate(first)
            return join("if", first, second)
        first, second = self(parts[0], None), self(parts[1], None)
        if isinstance(second, bool):
            first, second = second, first
        if not isinstance(first, bool):
            return join(connective, first, second)  # type: ignore[arg-type]
        keeps = first == (connective == "iff")
        if isinstance(second, bool):
            return second == keeps
        return second if keeps else negate(second)


def _narrow(clause: Clause, known: Sequence[Literal]) -> Clause | None:
    simplify = _Simplifier(known)
    result = simplify(clause)
    return result if simplify.narrowed and not isinstance(result, bool) else None


def _instances(rule: Formula, subjects: Sequence[Entity]) -> Iterator[Clause]:
    if not isinstance(rule, Some):
        yield body_of(rule)
    if isinstance(rule, Every):
        yield from (
            about(rule.body, X, s) for s in dict.fromkeys(subjects) if s not in (SOMEONE, X)
        )


def _apply(known: Sequence[Literal], rule: Formula) -> Clause | None:
    subjects = [fact.subject for fact in known]
    known = [*known, *(Literal(subject, subject.kind) for subject in subjects if subject.kind)]
    return next(filter(None, (_narrow(each, known) for each in _instances(rule, subjects))), None)


def _use_facts(given: Formula, rule: Formula) -> Formula | None:
    result = _apply(known, rule) if (known := facts(given)) else None
    return closed(result) if result else None


def _use_witness(some: Formula, rule: Formula) -> Formula | None:
    if not (isinstance(some, Some) and isinstance(rule, Every)):
        return None
    noun = Literal(X, some.noun)
    for used, kept in ((some.claim, noun), (noun, some.claim), (some.body, noun)):
        result = _narrow(rule.body, facts(used))
        if isinstance(result, Literal) and result.subject == X:
            for head, claim in ((kept, result), (result, kept)):
                if head.positive and head.predicate.noun and head.predicate != claim.predicate:
                    return Some(head.predicate, claim)
            return None if result.predicate == some.noun else Some(some.noun, result)
    return None


def _chain(first: Formula, second: Formula, backward: bool = False) -> Formula | None:
    """What the result of `first` does to `second`: through its condition, or `backward`."""
    if not (sides := conditional(first)) or not (target := conditional(second)):
        return None
    subjects = [each.subject for each in literals(second)]
    for instance in _instances(first, subjects if not isinstance(second, Every) else []):
        if not (sides := conditional(instance)):
            continue
        known = facts(sides[1])
        conditions = (
            part._replace(subject=fact.subject) if part.subject == X else part
            for part in literals(target[0])
            for fact in known
        )
        meets = any(value(condition, known) for condition in conditions)
        if (backward or meets) and (result := _apply(known, second)):
            chained = join("if", sides[0], result)
            if len(list(literals(chained))) <= _LONGEST_CHAINED and result != sides[0]:
                return closed(chained)
    return None


def _cases(choice: Formula, rule: Formula) -> Formula | None:
    """Puts in place of each alternative what the rule makes of it."""
    if not (isinstance(choice, Compound) and choice.connective in ("or", "xor")):
        return None
    results = [_apply(facts(part), rule) if conditional(rule) else None for part in choice.parts]
    if not any(isinstance(result, Literal) and result.subject != X for result in results):
        return None
    return join(
        "or",
        *(
            result if isinstance(result, Literal) and result.subject != X else part
            for part, result in zip(choice.parts, results, strict=True)
        ),
    )
