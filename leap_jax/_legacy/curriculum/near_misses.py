"""Small changes to a statement that keep most of its words."""

from collections.abc import Sequence

from leap_jax._legacy.curriculum.logic import Literal, Predicate, Statement, X, fact, is_transitive
from leap_jax._legacy.curriculum.vocabulary import Vocabulary


def near_miss(statement: Statement, vocabulary: Vocabulary, *others: Statement) -> Statement:
    """Changes one thing, often by borrowing from `others`. The result may still follow."""
    context = [literal for each in (statement, *others) for literal in each.literals]
    while True:
        if vocabulary.chance(0.35):
            changed = _change_structure(statement, vocabulary, context)
        else:
            literals = list(statement.literals)
            index = vocabulary.rng.randrange(len(literals))
            literals[index] = _change_literal(literals[index], vocabulary, context)
            split = len(statement.conditions)
            changed = Statement(tuple(literals[:split]), tuple(literals[split:]), statement.kind)
        if changed != statement and _can_be_said(changed):
            return changed


def without_transitivity(
    statements: Sequence[Statement], vocabulary: Vocabulary
) -> list[Statement]:
    """The same chain over a relation that does not carry over, as "eats" or "is next to"."""
    form, head, _, _ = vocabulary.intransitive_relation()

    def change(literal: Literal) -> Literal:
        if not is_transitive(literal.predicate):
            return literal
        return literal._replace(predicate=literal.predicate._replace(form=form, head=head))

    return [s._replace(conclusions=tuple(map(change, s.conclusions))) for s in statements]


def _can_be_said(statement: Statement) -> bool:
    if len({literal[:2] for literal in statement.literals}) < len(statement.literals):
        return False
    subjects = {literal.subject for literal in statement.literals}
    if statement.kind == "some":
        return subjects == {X} and len(statement.conditions) == len(statement.conclusions) == 1
    alternatives = {"either": statement.conclusions, "any": statement.conditions}
    if statement.kind in alternatives and len(alternatives[statement.kind]) < 2:
        return False
    return statement.is_general or X not in subjects


def _change_structure(
    statement: Statement, vocabulary: Vocabulary, context: list[Literal]
) -> Statement:
    conditions, conclusions, kind = statement
    rng = vocabulary.rng
    extra = rng.choice(context)._replace(subject=conclusions[0].subject)
    if vocabulary.chance(0.4):
        extra = extra._replace(predicate=vocabulary.predicate())
    options = [
        statement._replace(
            kind=rng.choice(("some", "either", "any")) if kind == "plain" else "plain"
        ),
        statement._replace(conclusions=(*conclusions[:2], extra)),
        fact(rng.choice(context)),
        fact(rng.choice(context).about(rng.choice(context).subject)),
    ]
    if conditions:
        dropped = rng.choice(conditions)
        kept = tuple(literal for literal in conditions if literal != dropped)
        reverse = Statement(conclusions, conditions, "some" if kind == "some" else "plain")
        inverse = Statement((conditions[0].negated(),), (conclusions[0].negated(),))
        options += [reverse, reverse, reverse, inverse, statement._replace(conditions=kept)]
    if len(conclusions) > 1:
        first, second = conclusions[:2]
        crossed = (first._replace(subject=second.subject), second._replace(subject=first.subject))
        options += [
            Statement(conditions, (rng.choice(conclusions),)),
            Statement(conditions, crossed),
        ]
    return rng.choice(options)


def _change_literal(literal: Literal, vocabulary: Vocabulary, context: list[Literal]) -> Literal:
    subject, predicate, positive = literal
    borrowed = vocabulary.rng.choice(context)
    draw = vocabulary.rng.random()
    if draw < 0.27:
        return literal.negated()
    if draw < 0.5:
        if subject == X or vocabulary.chance(0.4):
            return literal._replace(subject=borrowed.subject)
        other = vocabulary.individual()
        if " " in subject.text and vocabulary.chance(0.6):
            other = subject._replace(text=_change_word(subject.text, vocabulary))
        return literal._replace(subject=other)
    target = predicate.object
    if draw < 0.66 and subject != X and target and target.kind in ("name", "names"):
        return Literal(target, predicate._replace(object=subject), positive)
    if draw < 0.72:
        return literal._replace(predicate=borrowed.predicate)
    return literal._replace(predicate=_change_predicate(predicate, vocabulary, borrowed))


def _change_predicate(predicate: Predicate, vocabulary: Vocabulary, borrowed: Literal) -> Predicate:
    if predicate.form != "noun" and predicate.tail and vocabulary.chance(0.5):
        return predicate._replace(tail=_change_word(predicate.tail, vocabulary))
    if predicate.object and vocabulary.chance(0.6):
        changed = predicate.object._replace(text=_change_word(predicate.object.text, vocabulary))
        options = [changed, vocabulary.thing(), borrowed.predicate.object, borrowed.subject]
        target = vocabulary.rng.choice([term for term in options if term and term != X])
        return predicate._replace(object=target)
    if predicate.object and vocabulary.chance(0.5):
        return vocabulary.relation(predicate.object)
    return predicate._replace(head=_change_word(predicate.head, vocabulary))


def _change_word(phrase: str, vocabulary: Vocabulary) -> str:
    """Replaces a word that carries meaning."""
    parts = phrase.split()
    small = ("the", "a", "of", "than", "to", "can", "must", "may", "should", "more", "at")
    index = vocabulary.rng.choice([i for i, word in enumerate(parts) if word not in small] or [0])
    if parts[index][0].isdigit():
        parts[index] = str(vocabulary.rng.randrange(2, 200))
    elif index and parts[index] in ("in", "on", "for", "with", "from", "by", "over", "under"):
        parts[index] = vocabulary.rng.choice(("in", "on", "for", "with", "from", "over", "under"))
    else:
        parts[index] = vocabulary.verb()
    return " ".join(parts)
