"""Invents a theory and a goal. What really follows is worked out afterwards."""

import itertools
from collections.abc import Callable

from leap_jax._legacy.curriculum.logic import (
    Literal,
    Predicate,
    Statement,
    Term,
    X,
    fact,
    is_transitive,
    rule,
)
from leap_jax._legacy.curriculum.near_misses import near_miss
from leap_jax._legacy.curriculum.vocabulary import Vocabulary
from leap_jax._legacy.curriculum.wording import WEATHER


def taxonomy(vocabulary: Vocabulary, depth: int) -> tuple[list[Statement], Statement]:
    """A tree of classes with properties, and a member of one of them."""
    rng = vocabulary.rng

    def quality() -> Literal:
        plain = vocabulary.chance(0.7)
        predicate = Predicate("be", vocabulary.adjective()) if plain else vocabulary.predicate()
        return Literal(X, predicate, vocabulary.chance(0.65))

    chain = [Literal(X, vocabulary.class_predicate()) for _ in range(depth + rng.randint(0, 4))]
    start = rng.randint(0, len(chain) - depth)
    theory = [rule(lower, upper) for lower, upper in itertools.pairwise(chain)]
    share = rng.choice((0.2, 0.6, 1.0))
    theory += [rule(kind, quality()) for kind in chain if vocabulary.chance(share)]
    for _ in range(rng.choice((0, 0, 1, 3))):
        pair = [rng.choice(chain), Literal(X, vocabulary.class_predicate())]
        theory.append(rule(*rng.sample(pair, 2)))
    claim = quality()
    theory.append(rule(chain[start + depth - 1], claim))
    theory.append(rule(Literal(X, vocabulary.class_predicate()), claim.negated()))
    if vocabulary.chance(0.15):
        return theory, rule(chain[start], claim)
    member = vocabulary.individual()
    theory.append(fact(chain[start].about(member)))
    if vocabulary.chance(0.25):
        theory.append(fact(rng.choice(chain).about(vocabulary.individual())))
    return theory, fact(claim.about(member))


def rule_base(vocabulary: Vocabulary) -> list[Statement]:
    """Many facts and rules over few words, so that most statements bear on one another."""
    rng = vocabulary.rng
    people = [vocabulary.individual() for _ in range(rng.randint(2, 4))]
    qualities = [Predicate("be", vocabulary.adjective()) for _ in range(rng.randint(5, 7))]
    verbs = [vocabulary.verb() for _ in range(rng.choice((0, 0, 2, 3, 3)))]
    negative_share = rng.choice((0.0, 0.15))
    usable: list[Literal] = []

    def literal(subject: Term) -> Literal:
        predicate = rng.choice(qualities)
        if verbs and vocabulary.chance(0.6):
            predicate = Predicate("verb", rng.choice(verbs), rng.choice(people))
        return Literal(subject, predicate, not vocabulary.chance(negative_share))

    def condition(subject: Term) -> Literal:
        # Recent conclusions become conditions, which makes long chains likely.
        drawn = rng.choice(usable[-3:]) if vocabulary.chance(0.65) else literal(subject)
        return drawn._replace(subject=subject) if subject == X else drawn.about(subject)

    usable += [literal(rng.choice(people)) for _ in range(rng.randint(4, 14))]
    theory = [fact(known) for known in usable]
    for _ in range(rng.randint(6, 10)):
        subject = X if vocabulary.chance(0.8) else rng.choice(people)
        others = [subject] * 2 + people if verbs else [subject]
        conditions = [condition(subject)]
        if vocabulary.chance(0.5):
            conditions.append(condition(rng.choice(others)))
        conclusion = literal(rng.choice([subject] * 2 + others))
        if len({each[:2] for each in (*conditions, conclusion)}) > len(conditions):
            theory.append(Statement(tuple(conditions), (conclusion,)))
            usable.append(conclusion)
    return theory


class Argument:
    """Works backwards from a goal through every kind of inference, then adds distractors."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._rng = vocabulary.rng

    def build(self, depth: int) -> tuple[list[Statement], Statement]:
        goal = self._goal()
        theory = self._support(goal, depth)
        for _ in range(self._rng.choice((0, 0, 1, 2, 3, 5))):
            theory += self._distractors(theory)
        return theory, goal

    def _goal(self) -> Statement:
        words = self._vocabulary
        kind = self._rng.choices(
            ("fact", "relation", "order", "general", "some", "both", "conditional", "either"),
            (46, 10, 14, 17, 4, 5, 3, 1),
        )[0]
        subject, positive = self._subject(), words.chance(0.75)
        of_class = Literal(X, words.class_predicate())
        if kind == "relation":
            claim = Literal(X, words.relation(words.thing()), words.chance(0.85))
            return rule(of_class, claim) if words.chance(0.5) else fact(claim.about(subject))
        if kind == "order":
            if words.chance(0.15):
                return rule(
                    of_class, Literal(X, words.transitive_relation(Term("plural", words.noun())))
                )
            if words.chance(0.12):
                return fact(
                    Literal(subject, Predicate("verb", f"{words.verb()} in", words.individual()))
                )
            return fact(Literal(subject, words.transitive_relation(words.individual())))
        if kind in ("general", "some"):
            claim = Literal(X, words.predicate(), positive)
            return Statement((of_class,), (claim,), "some" if kind == "some" else "plain")
        if kind == "conditional":
            return rule(self._event(), self._event())
        if kind in ("both", "either"):
            pair = (self._claim(subject), self._claim(subject))
            return Statement((), pair, "either" if kind == "either" else "plain")
        return fact(Literal(subject, words.predicate(), positive))

    def _subject(self) -> Term:
        if self._vocabulary.chance(0.03):
            return self._rng.choice((Term("name", "i"), Term("names", "we")))
        return self._vocabulary.individual()

    def _claim(self, subject: Term) -> Literal:
        words = self._vocabulary
        predicate = words.class_predicate() if words.chance(0.25) else words.predicate()
        return Literal(subject, predicate, words.chance(0.9))

    def _event(self) -> Literal:
        if self._vocabulary.chance(0.12):
            return Literal(WEATHER, Predicate("verb", self._rng.choice(("rain", "snow"))))
        if self._vocabulary.chance(0.04):
            return Literal(Term("name", "there"), self._vocabulary.class_predicate())
        return self._claim(self._subject())

    def _support(self, statement: Statement, depth: int) -> list[Statement]:
        """Statements from which `statement` follows in about `depth` steps."""
        if depth <= 0:
            return [self._embellish(statement)]
        *side, main = self._premises(statement)
        theory = self._support(main, depth - max(1, len(side)))
        for premise in side:
            theory += self._support(premise, int(depth > 2 and self._vocabulary.chance(0.15)))
        return theory

    def _embellish(self, statement: Statement) -> Statement:
        if statement.kind != "plain" or len(statement.conclusions) > 1:
            return statement
        if not self._vocabulary.chance(0.1):
            return statement
        subject = statement.conclusions[0].subject
        extra = (
            self._claim(subject) if subject == X or self._vocabulary.chance(0.8) else self._event()
        )
        pair = self._rng.sample([statement.conclusions[0], extra], 2)
        return statement._replace(conclusions=tuple(pair))

    def _premises(self, statement: Statement) -> list[Statement]:
        """One step back. The last premise is the one to take further."""
        conditions, conclusions, kind = statement
        claim = conclusions[0]
        if kind == "plain" and len(conclusions) > 1:
            return [Statement(conditions, (literal,)) for literal in conclusions]
        if kind == "either" and not conditions and len({c.subject for c in conclusions}) == 1:
            ground = self._claim(claim.subject)
            general = tuple(literal._replace(subject=X) for literal in conclusions)
            return [Statement((ground._replace(subject=X),), general, kind), fact(ground)]
        if kind in ("either", "any") or len(conditions) > 1:
            return [statement]
        substitute = kind == "plain" and claim.predicate.object and self._vocabulary.chance(0.7)
        if substitute and (premises := self._through_object(statement)):
            return premises
        if conditions:
            return self._through_middle(statement)
        ways: list[Callable[[Literal], list[Statement]]] = [
            self._by_rule, self._by_event, self._by_denial, self._by_elimination
        ]  # fmt: skip
        return self._rng.choices(ways, (10, 4, 0.5 if claim.positive else 8, 2))[0](claim)

    def _through_middle(self, statement: Statement) -> list[Statement]:
        claim = statement.conclusions[0]
        middle = self._claim(X) if claim.subject == X else self._event()
        if claim.subject == X and self._vocabulary.chance(0.5):
            middle = Literal(X, self._vocabulary.class_predicate())
        link = rule(middle, claim)
        if claim.subject == X and not claim.positive and self._vocabulary.chance(0.3):
            link = rule(claim.negated(), middle.negated())
        return [link, statement._replace(conclusions=(middle,))]

    def _through_object(self, statement: Statement) -> list[Statement]:
        words, claim = self._vocabulary, statement.conclusions[0]
        predicate, target = claim.predicate, claim.predicate.object
        assert target is not None

        def says(term: Term, said: Predicate) -> Statement:
            if term.kind in ("name", "names"):
                return fact(Literal(term, said))
            return rule(Literal(X, Predicate("noun", term.text)), Literal(X, said))

        named = target.kind in ("name", "names")
        if claim.positive and (
            is_transitive(predicate) or (named and predicate.head.endswith(" in"))
        ):
            middle = words.individual() if named else Term("plural", words.noun())
            place = Predicate("be", self._rng.choice(("in", "in", "located in", "part of")), target)
            link = says(middle, predicate if is_transitive(predicate) else place)
        elif claim.positive and target.kind in ("plural", "a"):
            by_name = target.kind == "a" and words.chance(0.4)
            middle = words.individual() if by_name else Term(target.kind, words.noun())
            link = says(middle, Predicate("noun", target.text))
        elif target.kind != "own" and words.chance(0.4):
            middle = Term("all" if claim.positive else "plural", words.noun())
            link = says(target, Predicate("noun", middle.text))
        else:
            return []
        nearer = claim._replace(predicate=predicate._replace(object=middle))
        return self._rng.sample([link, statement._replace(conclusions=(nearer,))], 2)

    def _by_rule(self, claim: Literal) -> list[Statement]:
        count = self._rng.choices((1, 2, 3), (12, 6, 1))[0]
        conditions = [self._claim(X) for _ in range(count)]
        if self._vocabulary.chance(0.5):
            conditions[0] = Literal(X, self._vocabulary.class_predicate())
        return self._apply(conditions, claim._replace(subject=X), claim.subject)

    def _by_event(self, claim: Literal) -> list[Statement]:
        count = self._rng.choices((1, 2, 3), (14, 5, 1))[0]
        same = self._vocabulary.chance(0.4) and claim.subject != WEATHER
        conditions = [self._claim(claim.subject) if same else self._event() for _ in range(count)]
        return self._apply(conditions, claim, claim.subject)

    def _apply(self, conditions: list[Literal], claim: Literal, subject: Term) -> list[Statement]:
        facts = [literal.about(subject) for literal in conditions]
        if len(conditions) == 2 and self._vocabulary.chance(0.2):
            return [Statement(tuple(conditions), (claim,), "any"), fact(self._rng.choice(facts))]
        link = Statement(tuple(conditions), (claim,))
        if len(facts) > 1 and self._vocabulary.chance(0.2):
            return [fact(*self._rng.sample(facts, len(facts))), link]
        return [link, *map(fact, self._rng.sample(facts, len(facts)))]

    def _by_denial(self, claim: Literal) -> list[Statement]:
        if self._vocabulary.chance(0.5) and claim.subject != WEATHER:
            effect = self._claim(X)
            link = rule(claim.negated()._replace(subject=X), effect)
        else:
            effect = self._claim(claim.subject) if self._vocabulary.chance(0.3) else self._event()
            link = rule(claim.negated(), effect)
        return [link, fact(effect.negated().about(claim.subject))]

    def _by_elimination(self, claim: Literal) -> list[Statement]:
        def alternative() -> Literal:
            draw, target = self._rng.random(), claim.predicate.object
            if draw < 0.3 or claim.subject == WEATHER:
                return claim._replace(subject=self._subject()) if draw < 0.12 else self._event()
            if target and draw < 0.7:
                other = claim.predicate._replace(object=self._vocabulary.thing())
                return Literal(claim.subject, other)
            return self._claim(claim.subject)

        others = [alternative() for _ in range(self._rng.choice((1, 1, 1, 1, 2)))]
        options = tuple(self._rng.sample([claim, *others], len(others) + 1))
        return [Statement((), options, "either"), *(fact(other.negated()) for other in others)]

    def _distractors(self, theory: list[Statement]) -> list[Statement]:
        model = self._rng.choice(theory)
        literal = self._rng.choice(model.literals)
        draw = self._rng.random()
        if draw < 0.35:
            return [near_miss(model, self._vocabulary, self._rng.choice(theory))]
        if draw < 0.6 and literal.subject != WEATHER:
            pair = [literal._replace(subject=X), self._claim(X)]
            return [rule(*self._rng.sample(pair, 2))]
        if draw < 0.75:
            return [fact(literal._replace(subject=self._vocabulary.individual()))]
        return self._support(self._goal(), self._rng.randint(0, 1))
