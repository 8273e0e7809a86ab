"""What follows from two generated statements: the source of gold proofs and step labels."""

from collections.abc import Iterator

from leap_jax._legacy.curriculum.logic import (
    PLACES,
    Literal,
    Predicate,
    Statement,
    Term,
    X,
    contrapositive,
    entails,
    fact,
    is_transitive,
)

MAX_LITERALS = 3


def deduce(first: Statement, second: Statement) -> Statement | None:
    """The one conclusion that the deducer is taught to draw."""
    return next(consequences(first, second), None)


def consequences(first: Statement, second: Statement) -> Iterator[Statement]:
    """New statements that follow from the two, the most useful first."""
    for inference in (_discharge, _eliminate, _replace_object, _deny, _conjoin):
        for left, right in ((first, second), (second, first)):
            result = inference(left, right)
            if result and not entails(first, result) and not entails(second, result):
                yield result


def follows(first: Statement, second: Statement, claim: Statement) -> bool:
    known = [first, second, *consequences(first, second)]
    if first.is_fact and second.is_fact:
        known.append(fact(*first.conclusions, *second.conclusions))
    return any(entails(statement, claim) for statement in known)


def feeds(source: Statement, target: Statement) -> bool:
    """Whether something that `source` concludes is a condition of `target`."""
    return any(
        given.predicate == needed.predicate
        and given.positive == needed.positive
        and (given.subject == needed.subject or X in (given.subject, needed.subject))
        for given in source.conclusions
        for needed in target.conditions
    )


def _discharge(source: Statement, target: Statement) -> Statement | None:
    """Modus ponens and chaining: conditions of `target` that `source` concludes fall away."""
    if source.kind == "either" or target.kind == "some" or not target.conditions:
        return None
    if source.kind == "any" or (source.conditions and target.kind == "either"):
        return None
    given = source.literals if source.kind == "some" else source.conclusions
    bindings = [
        literal.subject
        for literal in given
        if literal._replace(subject=X) in target.conditions
        and (literal.subject == X or not source.is_general)
    ]
    if not bindings and source.is_general and target.is_general:
        return None
    term = bindings[0] if bindings else X
    conditions = [literal.about(term) for literal in target.conditions]
    left = tuple(literal for literal in conditions if literal not in given)
    if len(left) == len(conditions):
        return None
    if target.kind == "any":
        left = ()
    conclusions = tuple(literal.about(term) for literal in target.conclusions)
    if source.kind == "some":
        return _discharge_some(source, target, conclusions) if bindings and not left else None
    left = tuple(dict.fromkeys(source.conditions + left))
    result = Statement(left, conclusions, "either" if target.kind == "either" else "plain")
    return result if _is_well_formed(result) else None


def _discharge_some(
    source: Statement, target: Statement, conclusions: tuple[Literal, ...]
) -> Statement | None:
    if any(literal.subject != X for literal in conclusions) or len(conclusions) > 1:
        return None
    if not set(target.conditions) & set(source.conditions):
        return Statement(source.conditions, conclusions, "some")
    if conclusions[0].predicate.form == "noun" and conclusions[0].positive:
        return Statement(conclusions, source.conclusions, "some")
    return None


def _is_well_formed(statement: Statement) -> bool:
    topics = {literal[:2] for literal in statement.literals}
    unbound = any(c.subject == X for c in statement.conclusions) and not statement.is_general
    distinct = len(topics) == len(statement.literals)
    return distinct and not unbound and len(statement.conditions) <= MAX_LITERALS


def _eliminate(source: Statement, target: Statement) -> Statement | None:
    """Either-or: an alternative that `source` denies falls away."""
    if not source.is_fact or target.kind != "either" or target.conditions:
        return None
    left = tuple(c for c in target.conclusions if c.negated() not in source.conclusions)
    if len(left) in (0, len(target.conclusions)):
        return None
    return Statement((), left, "either" if len(left) > 1 else "plain")


def _deny(source: Statement, target: Statement) -> Statement | None:
    """Modus tollens."""
    reverse = contrapositive(target)
    if reverse is None or (source.conditions and not source.is_general):
        return None
    return _discharge(source, reverse)


def _topic(statement: Statement) -> Term | None:
    """What a statement of one claim is about: an individual, or a class as a bare plural."""
    if statement.kind != "plain" or len(statement.conclusions) != 1:
        return None
    if not statement.conditions:
        return statement.conclusions[0].subject
    condition = statement.conditions[0]
    is_class = condition.subject == X and condition.predicate.form == "noun" and condition.positive
    if len(statement.conditions) == 1 and is_class and statement.conclusions[0].subject == X:
        return Term("plural", condition.predicate.head)
    return None


def _replace_object(source: Statement, target: Statement) -> Statement | None:
    """Substitution in the object's place, and transitive relations."""
    topic = _topic(source)
    if topic is None or _topic(target) is None or not source.conclusions[0].positive:
        return None
    literal = target.conclusions[0]
    replacement = _new_object(literal, topic, source.conclusions[0].predicate)
    if replacement is None or replacement == _topic(target):
        return None
    predicate = literal.predicate._replace(object=replacement)
    return target._replace(conclusions=(literal._replace(predicate=predicate),))


def _new_object(literal: Literal, topic: Term, said: Predicate) -> Term | None:
    predicate, old = literal.predicate, literal.predicate.object
    if old is None:
        return None
    if said.form == "noun" and not is_transitive(predicate):
        universal = old.kind == "all" if literal.positive else old.kind in ("plural", "a")
        if universal and old.text == said.head:
            return topic if topic.kind != "plural" else Term(old.kind, topic.text)
        if literal.positive and old.kind in ("plural", "a") and topic == Term("plural", old.text):
            return Term(old.kind, said.head)
        if literal.positive and old == topic:
            return Term("a" if old.kind == "name" else "plural", said.head)
    if not literal.positive or old != topic or said.tail or predicate.tail:
        return None
    same_relation = said[:2] == predicate[:2] and is_transitive(predicate)
    nested_place = said.head in PLACES and predicate.head.split()[-1] == "in"
    return said.object if same_relation or nested_place else None


def _conjoin(first: Statement, second: Statement) -> Statement | None:
    if first.kind != "plain" or second.kind != "plain" or first.conditions != second.conditions:
        return None
    joined = Statement(first.conditions, first.conclusions + second.conclusions)
    one_subject = len({literal.subject for literal in joined.conclusions}) == 1
    short = len(joined.conclusions) <= MAX_LITERALS and len(joined.conditions) <= 1
    return joined if one_subject and short and _is_well_formed(joined) else None
