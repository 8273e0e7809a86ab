"""Draws premises from which something follows."""

from collections.abc import Callable

from leap_jax.lessons.english.deduction import deduce
from leap_jax.lessons.english.formulas import (
    SOMEONE,
    Clause,
    Entity,
    Formula,
    Literal,
    Predicate,
    Some,
    X,
    about,
    closed,
    conditional,
    in_mood,
    join,
    literals,
    negate,
    replaced,
    rewrite,
)
from leap_jax.lessons.english.predicates import Inventor

# Rules that give t once a, b and c hold, whatever z is. A capital is the negation.
_SHAPES = """if(a,t) if(a,t) if(a,t) if(a,t) if(T,A) if(T,A) if(and(a,b),t) if(and(a,b),t)
    if(and(a,b),t) if(and(T,a),B) if(or(a,z),t) if(or(T,z),A) if(a,and(t,z)) if(T,and(A,z))
    or(A,t) or(A,t) xor(A,t) xor(a,T) xor(A,t) xor(a,T) if(a,or(t,B)) if(T,or(A,B)) if(a,xor(t,B))
    if(a,xor(T,b)) if(T,xor(a,b)) if(T,xor(A,B)) if(xor(a,B),t) if(xor(T,A),B) if(xor(t,a),B)
    iff(a,t) iff(A,T)""".split()
_RARE_SHAPES = """if(and(a,b,c),t) if(and(a,b,c),t) if(and(a,b,c),t) if(or(a,z,y),t) or(A,B,t)
    if(and(a,or(b,z)),t) if(or(z,and(a,b)),t) or(A,and(t,z)) and(z,or(A,t)) iff(t,and(a,b))
    iff(t,or(a,z)) if(and(a,b),or(t,C)) if(or(a,z),and(t,y)) if(a,iff(b,t)) xor(A,and(t,z))
    if(and(a,b,c,d),t) if(a,and(t,z,y)) or(and(A,z),t) if(iff(a,b),t)""".split()
HORN_SHAPES = ["if(a,t)", "if(and(a,b),t)"]
_Shape = str | tuple[str, list["_Shape"]]


def _parse(text: str) -> _Shape:
    if len(text) == 1:
        return text
    connective, _, inner = text[:-1].partition("(")
    parts, depth, start = [], 0, 0
    for place, character in enumerate(inner + ","):
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            parts.append(_parse(inner[start:place]))
            start = place + 1
    return connective, parts


_PARSED = {text: _parse(text) for text in (*_SHAPES, *_RARE_SHAPES)}


class Inferences:
    def __init__(self, inventor: Inventor) -> None:
        self.inventor, self._chance, self._pick = inventor, inventor.chance, inventor.pick

    def literal(self, subject: Entity) -> Literal:
        return Literal(subject, self.inventor.predicate(), self._chance(0.7))

    def rule_for(
        self, target: Literal, fresh: Callable[[], Literal], shapes: list[str] | None = None
    ) -> tuple[Clause, list[Literal]]:
        """A rule, and the facts with which it gives `target`. Its literals are mostly positive."""
        shapes = shapes or (_RARE_SHAPES if self._chance(0.09) else _SHAPES)
        tries = [self._pick(shapes) for _ in range(3)]
        shape = next((text for text in tries if ("t" in text) == target.positive), tries[0])
        needed: list[Literal] = []

        def build(node: _Shape) -> Clause:
            if not isinstance(node, str):
                parts = [build(part) for part in node[1]]
                if node[0] != "if":
                    self.inventor.rng.shuffle(parts)
                return join(node[0], *parts)
            if node in "tT":
                return target if node == "t" else negate(target)
            shown = fresh()._replace(positive=self._chance(0.88))
            if node not in "yz":
                needed.append(shown._replace(positive=shown.positive == node.islower()))
            return shown

        return build(_PARSED[shape]), needed

    def inference(self) -> tuple[Formula, list[Literal], Literal]:
        """A rule, facts that it needs, and what they give together."""
        inventor = self.inventor
        general = self._chance(0.45)
        subject = inventor.individual() if general or self._chance(0.6) else None
        other = inventor.individual()
        used: list[Predicate] = []
        # A few creatures that do a few things to each other make many near twins.
        cast = [subject, other, inventor.individual()] if subject and self._chance(0.14) else []
        verbs = [inventor.word("verb") for _ in "12"]

        def fresh() -> Literal:
            if cast and self._chance(0.7):
                verb, name = self._pick(verbs), self._pick(cast).name
                return Literal(
                    self._pick([cast[0], *cast]),
                    Predicate(f"{verb} {name}", verb, name),
                    self._chance(0.8),
                )
            own = (subject if self._chance(0.93) else other) if subject else inventor.any_subject()
            if used and self._chance(0.15):
                predicate = inventor.lookalike(self._pick(used)) if subject else self._pick(used)
            else:
                predicate = inventor.predicate()
            if not subject and self._chance(0.04):
                own, predicate = Entity("there"), inventor.class_of(inventor.word("noun"))
            elif not subject and used and self._chance(0.1):
                own, predicate = inventor.individual(), used[0]
            used.append(predicate)
            return Literal(own, predicate, self._chance(0.7))

        target = fresh()
        if not subject and self._chance(0.2):
            target = target._replace(subject=SOMEONE)
        if not target.predicate.mood and self._chance(0.08):
            mood = "must" if target.predicate.verb == "be" and self._chance(0.4) else "will"
            target = target._replace(predicate=in_mood(target.predicate, mood))
        rule, needed = self.rule_for(target, fresh)
        if self._chance(0.2):
            given, asked = inventor.related()
            old = needed[0]
            swap = lambda each: each._replace(predicate=asked) if each[:2] == old[:2] else each  # noqa: E731
            rule, needed[0] = rewrite(rule, swap), old._replace(predicate=given)
        if not (general and subject):
            return rule, needed, target
        if (sides := conditional(rule)) and self._chance(0.3):
            noun = subject.kind if subject.kind and self._chance(0.6) else inventor.noun()
            first = sides[0]
            if (
                isinstance(first, Literal)
                and first.positive
                and first.subject == subject
                and not noun.parts
                and self._chance(0.5)
                and not first.predicate.noun
            ):
                narrow = inventor.narrower_noun(noun, first.predicate)
                rule = join("if", Literal(subject, narrow), sides[1])
            else:
                rule = join("if", join("and", Literal(subject, noun), first), sides[1])
            needed += [Literal(subject, noun)] * (noun != subject.kind)
        elif (
            sides
            and isinstance(first := sides[0], Literal)
            and first.positive
            and self._chance(0.4)
        ) and (
            not first.predicate.noun
            and first.predicate.verb == "be"
            and isinstance(sides[1], Literal)
        ):
            rule = join(
                "if", first._replace(predicate=inventor.those_who(first.predicate)), sides[1]
            )
        return closed(about(rule, subject, X)), needed, target

    def categorical(self, first: Predicate, second: Predicate) -> Formula:
        """All, no, some or some-not."""
        if not first.noun:
            first, second = (
                (second, first) if second.noun else (self.inventor.those_who(first), second)
            )
        claim = Literal(X, second, self._chance(0.62))
        if self._chance(0.38):
            return Some(first, claim)
        return closed(join("if", Literal(X, first), claim))

    def syllogism(self) -> tuple[list[Formula], Formula]:
        inventor = self.inventor
        low, middle, high = (
            inventor.noun() if self._chance(0.85) else inventor.predicate() for _ in "123"
        )
        if self._chance(0.15):  # the friends of three people, or three kinds of ring
            head, owned = inventor.class_of(inventor.compound()), self._chance(0.6)
            low, middle, high = (
                (inventor.owned(head) if owned else inventor.narrower_noun(head))
                if self._chance(0.8)
                else each
                for each in (low, middle, high)
            )

        def either_way(*terms: Predicate) -> Formula:
            return self.categorical(*(terms if self._chance(0.6) else terms[::-1]))

        premises = [either_way(low, middle), either_way(middle, high)]
        inventor.rng.shuffle(premises)
        return premises, either_way(low, high if self._chance(0.93) else middle)

    def two_rules(self) -> tuple[list[Formula], Formula]:
        """A chain, a case or a dilemma, and a claim about its ends."""
        inventor = self.inventor
        subject = inventor.individual() if self._chance(0.65) else None
        a, b, c, d = (
            Literal(subject or inventor.any_subject(), inventor.predicate(), self._chance(0.8))
            for _ in "1234"
        )

        share = self._pick((0.5, 0.5, 1))  # of rules that are about everyone
        if subject and self._chance(0.4):
            a = Literal(subject, inventor.noun())

        def rule(*sides: Clause) -> Formula:
            general = subject and self._chance(share)
            return (
                closed(about(join("if", *sides), subject, X))
                if general and subject
                else join("if", *sides)
            )

        choice = self._pick(("or", "or", "or", "xor"))
        premises, claim = self._pick((
            lambda: ([rule(a, b), rule(b, c)], join("if", a, c)),
            lambda: ([rule(a, b), rule(b, c)], join("if", negate(c), negate(a))),
            lambda: ([rule(a, join("and", b, d)), rule(b, c)], join("if", a, c)),
            lambda: ([rule(a, b), rule(c, negate(b))], join("if", a, negate(c))),
            lambda: ([rule(a, b), rule(a, c)], join("if", a, join("and", b, c))),
            lambda: ([rule(a, b), rule(negate(a), b)], b),
            lambda: ([rule(a, b), rule(join("and", b, d), c)], join("if", join("and", a, d), c)),
            lambda: ([rule(a, b), rule(join("and", d, b), c)], join("if", join("and", a, d), c)),
            lambda: ([rule(a, b), rule(join("or", d, b), c)], join("if", a, c)),
            lambda: ([rule(a, b), rule(b, join("or", c, d))], join("if", a, join("or", c, d))),
            lambda: ([rule(a, negate(c)), rule(a, join("or", c, d))], join("if", a, d)),
            lambda: ([join(choice, a, b), rule(a, c)], join("or", c, b)),
            lambda: ([join(choice, a, b), rule(b, c)], join("or", a, c)),
            lambda: ([join("or", a, b), rule(b, a)], a),
            lambda: ([join("or", a, b), rule(a, b)], b),
            lambda: ([join(choice, a, b), rule(join("or", a, b), c)], c),
            lambda: ([join("or", a, negate(d)), rule(c, d)], join("or", a, negate(c))),
            lambda: ([join(choice, a, b), rule(a, c), rule(b, c)], c),
            lambda: ([join("or", a, c), rule(a, b), rule(c, d)], join("or", b, d)),
        ))()  # fmt: skip
        inventor.rng.shuffle(premises)
        if subject and share == 1 and conditional(claim) and self._chance(0.8):
            return premises, closed(about(claim, subject, X))
        return premises, claim

    def step(self) -> list[Formula]:
        """Two statements from which, as a rule, something follows."""
        draw = self.inventor.rng.random()
        if draw < 0.09:
            for _ in range(4):
                pair = self.syllogism()[0]
                if deduce(*pair):
                    break
        elif draw < 0.22:
            pair = self.two_rules()[0][:2]
        elif draw < 0.39:
            pair = self._by_meaning()
        elif draw < 0.46:
            rule = self.categorical(self.inventor.noun(), self.inventor.predicate())
            used = self._pick(list(literals(rule)))
            subject = self.inventor.individual()
            pair = [rule, Literal(subject, used.predicate, self._chance(0.75))]
        else:
            rule, needed, _ = self.inference()
            self.inventor.rng.shuffle(needed)
            while len(needed) > 1 and self._chance(0.35):
                rule = deduce(needed.pop(), rule) or rule
            fact: Clause = needed[0]
            if self._chance(0.15):
                more = (
                    needed[1]
                    if len(needed) > 1 and self._chance(0.6)
                    else self.literal(needed[0].subject)
                )
                fact = join("and", *self.inventor.rng.sample([fact, more], 2))
            pair = [rule, fact]
        self.inventor.rng.shuffle(pair)
        return [self.reworded(pair[0]), pair[1]] if self._chance(0.2) else pair

    def _by_meaning(self) -> list[Formula]:
        """A short rule, and a fact that meets it through a number, an opposite or a modifier."""
        inventor, subject = self.inventor, self.inventor.individual()
        given, asked = inventor.related()
        about_whom = X if self._chance(0.55) else subject
        condition, result = Literal(about_whom, asked, self._chance(0.88)), self.literal(about_whom)
        if condition.positive and about_whom == X and not asked.noun and self._chance(0.6):
            kind = subject.kind or inventor.class_of(
                self._pick(("person", "thing", inventor.word("noun")))
            )
            condition = Literal(X, inventor.narrower_noun(kind, asked))
            if not subject.kind and len(condition.predicate.parts) > 1 and self._chance(0.5):
                given = inventor.narrower_noun(kind, given) if given.measure else kind
        fact: Clause = Literal(subject, given, self._chance(0.85))
        if self._chance(0.15):
            fact = join("and", *inventor.rng.sample([fact, self.literal(subject)], 2))
        return [
            closed(
                join("if", *((condition, result) if self._chance(0.85) else (result, condition)))
            ),
            fact,
        ]

    def threshold(self) -> tuple[list[Formula], Formula]:
        """A value, a rule with a bound or nothing, and the claim that turns on which is greater."""
        inventor = self.inventor
        subject = inventor.individual(
            inventor.class_of(inventor.word("noun")) if self._chance(0.3) else None
        )
        value, bound = inventor.quantities()
        fact, met = Literal(subject, value), Literal(subject, bound)
        if self._chance(0.25):
            return [fact], met
        result = Literal(subject, self._pick((inventor.adjective, inventor.action))())
        rule, draw = join("if", met, result), inventor.rng.random()
        claim: Clause = result
        if draw < 0.2:
            other = Literal(subject, self._pick((inventor.noun, inventor.adjective))())
            rule = join("if", join("and", *inventor.rng.sample([met, other], 2)), result)
            claim = join("if", other, result)
        elif draw < 0.65:
            kind = subject.kind or inventor.class_of(self._pick(("person", "thing")))
            if self._chance(0.55):  # "is an invoice for $2,400"
                kind = subject.kind or inventor.class_of(inventor.word("noun"))
                fact = Literal(subject, inventor.narrower_noun(kind, value))
            rule = join("if", Literal(subject, inventor.narrower_noun(kind, bound)), result)
        general = 0.2 <= draw < 0.65 or self._chance(0.4)
        return inventor.rng.sample(
            [fact, closed(about(rule, subject, X)) if general else rule], 2
        ), claim

    def reworded(self, formula: Formula) -> Formula:
        old = self._pick(list(literals(formula)))
        return replaced(formula, old, old._replace(predicate=self.inventor.reworded(old.predicate)))
