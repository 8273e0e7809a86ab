"""Draws premises from which something follows."""

from collections.abc import Callable

from leap_jax.lessons._mix import Mix
from leap_jax.lessons.english._shapes import HORN_SHAPES as HORN_SHAPES  # its former home
from leap_jax.lessons.english._shapes import PARSED, RARE_SHAPES, SHAPES, Shape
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

_STEPS = Mix(syllogism=9, two_rules=13, by_meaning=17, class_and_member=7, rule_and_fact=54)
_BOUNDED_RULES = Mix(second_condition=20, in_the_noun=45, plain=35)
_GENERAL_SHARES = (0.5, 0.5, 1)  # of the rules of one argument, those that are about everyone

# How often each choice is made, where it arises.
_POSITIVE = 0.7
_RARE_SHAPE = 0.09
_POSITIVE_IN_A_RULE = 0.88
_GENERAL_RULE = 0.45
_ONE_SUBJECT = 0.6
_SMALL_CAST = 0.14
_SAID_OF_THE_CAST = 0.7
_POSITIVE_OF_THE_CAST = 0.8
_OWN_SUBJECT = 0.93
_PREDICATE_ECHOED = 0.15
_THERE_IS = 0.04
_FIRST_PREDICATE_AGAIN = 0.1
_RESULT_OF_SOMEONE = 0.2
_MODAL_RESULT = 0.08
_MUST_FOR_WILL = 0.4
_MET_BY_MEANING = 0.2
_WITHIN_A_CLASS = 0.3
_SUBJECTS_OWN_CLASS = 0.6
_CONDITION_IN_THE_NOUN = 0.5
_THOSE_WHO = 0.4
_AFFIRMATIVE = 0.62
_SOME = 0.38
_NOUN_AS_TERM = 0.85
_TERMS_SHARE_A_HEAD = 0.15
_OWNED_TERMS = 0.6
_TERM_HAS_THE_HEAD = 0.8
_TERMS_IN_ORDER = 0.6
_CLAIM_JOINS_THE_ENDS = 0.93
_CHAIN_OF_ONE_SUBJECT = 0.65
_POSITIVE_IN_A_CHAIN = 0.8
_CHAIN_FROM_A_NOUN = 0.4
_GENERAL_CLAIM = 0.8
_POSITIVE_MEMBER = 0.75
_CONDITION_MET_BEFORE = 0.35
_FACT_IN_A_CONJUNCTION = 0.15
_BOTH_FACTS_NEEDED = 0.6
_REWORDED_PREMISE = 0.2
_GENERAL_SHORT_RULE = 0.55
_MEANING_IN_THE_NOUN = 0.6
_FACT_NAMES_THE_CLASS = 0.5
_POSITIVE_MEETING_FACT = 0.85
_MEANING_IN_THE_CONDITION = 0.85
_MEASURED_THING = 0.3
_BOUND_WITHOUT_RULE = 0.25
_VALUE_IN_THE_NOUN = 0.55
_GENERAL_BOUND = 0.4


class Inferences:
    def __init__(self, inventor: Inventor) -> None:
        self.inventor, self._chance, self._pick = inventor, inventor.chance, inventor.pick

    def literal(self, subject: Entity) -> Literal:
        """A new predicate, affirmed or denied of `subject`."""
        return Literal(subject, self.inventor.predicate(), self._chance(_POSITIVE))

    def rule_for(
        self, target: Literal, fresh: Callable[[], Literal], shapes: list[str] | None = None
    ) -> tuple[Clause, list[Literal]]:
        """A rule, and the facts with which it gives `target`.

        It has one of `shapes`, or any. Its other literals come from `fresh`, mostly positive.
        """
        shapes = shapes or (RARE_SHAPES if self._chance(_RARE_SHAPE) else SHAPES)
        tries = [self._pick(shapes) for _ in range(3)]
        shape = next((text for text in tries if ("t" in text) == target.positive), tries[0])
        needed: list[Literal] = []

        def build(node: Shape) -> Clause:
            if not isinstance(node, str):
                parts = [build(part) for part in node[1]]
                if node[0] != "if":
                    self.inventor.rng.shuffle(parts)
                return join(node[0], *parts)
            if node in "tT":
                return target if node == "t" else negate(target)
            shown = fresh()._replace(positive=self._chance(_POSITIVE_IN_A_RULE))
            if node not in "yz":
                needed.append(shown._replace(positive=shown.positive == node.islower()))
            return shown

        return build(PARSED[shape]), needed

    def inference(self) -> tuple[Formula, list[Literal], Literal]:
        """A rule, facts that it needs, and what they give together."""
        inventor = self.inventor
        general = self._chance(_GENERAL_RULE)
        subject = inventor.individual() if general or self._chance(_ONE_SUBJECT) else None
        other = inventor.individual()
        used: list[Predicate] = []
        # A few creatures that do a few things to each other make many near twins.
        cast = (
            [subject, other, inventor.individual()] if subject and self._chance(_SMALL_CAST) else []
        )
        verbs = [inventor.word("verb") for _ in "12"]

        def fresh() -> Literal:
            if cast and self._chance(_SAID_OF_THE_CAST):
                verb, name = self._pick(verbs), self._pick(cast).name
                return Literal(
                    self._pick([cast[0], *cast]),
                    Predicate(f"{verb} {name}", verb, name),
                    self._chance(_POSITIVE_OF_THE_CAST),
                )
            own = (
                (subject if self._chance(_OWN_SUBJECT) else other)
                if subject
                else inventor.any_subject()
            )
            if used and self._chance(_PREDICATE_ECHOED):
                predicate = inventor.lookalike(self._pick(used)) if subject else self._pick(used)
            else:
                predicate = inventor.predicate()
            if not subject and self._chance(_THERE_IS):
                own, predicate = Entity("there"), inventor.class_of(inventor.word("noun"))
            elif not subject and used and self._chance(_FIRST_PREDICATE_AGAIN):
                own, predicate = inventor.individual(), used[0]
            used.append(predicate)
            return Literal(own, predicate, self._chance(_POSITIVE))

        target = fresh()
        if not subject and self._chance(_RESULT_OF_SOMEONE):
            target = target._replace(subject=SOMEONE)
        if not target.predicate.mood and self._chance(_MODAL_RESULT):
            mood = (
                "must" if target.predicate.verb == "be" and self._chance(_MUST_FOR_WILL) else "will"
            )
            target = target._replace(predicate=in_mood(target.predicate, mood))
        rule, needed = self.rule_for(target, fresh)
        if self._chance(_MET_BY_MEANING):
            given, asked = inventor.related()
            old = needed[0]
            swap = lambda each: each._replace(predicate=asked) if each[:2] == old[:2] else each  # noqa: E731
            rule, needed[0] = rewrite(rule, swap), old._replace(predicate=given)
        if not (general and subject):
            return rule, needed, target
        if (sides := conditional(rule)) and self._chance(_WITHIN_A_CLASS):
            noun = (
                subject.kind
                if subject.kind and self._chance(_SUBJECTS_OWN_CLASS)
                else inventor.noun()
            )
            first = sides[0]
            if (
                isinstance(first, Literal)
                and first.positive
                and first.subject == subject
                and not noun.parts
                and self._chance(_CONDITION_IN_THE_NOUN)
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
            and self._chance(_THOSE_WHO)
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
        """All, no, some or some-not, of the terms `first` and `second`."""
        if not first.noun:
            first, second = (
                (second, first) if second.noun else (self.inventor.those_who(first), second)
            )
        claim = Literal(X, second, self._chance(_AFFIRMATIVE))
        if self._chance(_SOME):
            return Some(first, claim)
        return closed(join("if", Literal(X, first), claim))

    def syllogism(self) -> tuple[list[Formula], Formula]:
        """Two premises with a middle term, and a claim that may or may not follow."""
        inventor = self.inventor
        low, middle, high = (
            inventor.noun() if self._chance(_NOUN_AS_TERM) else inventor.predicate() for _ in "123"
        )
        if self._chance(_TERMS_SHARE_A_HEAD):  # the friends of three people, or three kinds of ring
            head, owned = inventor.class_of(inventor.compound()), self._chance(_OWNED_TERMS)
            low, middle, high = (
                (inventor.owned(head) if owned else inventor.narrower_noun(head))
                if self._chance(_TERM_HAS_THE_HEAD)
                else each
                for each in (low, middle, high)
            )

        def either_way(*terms: Predicate) -> Formula:
            return self.categorical(*(terms if self._chance(_TERMS_IN_ORDER) else terms[::-1]))

        premises = [either_way(low, middle), either_way(middle, high)]
        inventor.rng.shuffle(premises)
        return premises, either_way(low, high if self._chance(_CLAIM_JOINS_THE_ENDS) else middle)

    def two_rules(self) -> tuple[list[Formula], Formula]:
        """A chain, a case or a dilemma, and a claim about its ends."""
        inventor = self.inventor
        subject = inventor.individual() if self._chance(_CHAIN_OF_ONE_SUBJECT) else None
        a, b, c, d = (
            Literal(
                subject or inventor.any_subject(),
                inventor.predicate(),
                self._chance(_POSITIVE_IN_A_CHAIN),
            )
            for _ in "1234"
        )

        share = self._pick(_GENERAL_SHARES)
        if subject and self._chance(_CHAIN_FROM_A_NOUN):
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
        if subject and share == 1 and conditional(claim) and self._chance(_GENERAL_CLAIM):
            return premises, closed(about(claim, subject, X))
        return premises, claim

    def step(self) -> list[Formula]:
        """Two statements from which, as a rule, something follows."""
        kind = _STEPS.draw(self.inventor.rng)
        if kind.syllogism:
            for _ in range(4):
                pair = self.syllogism()[0]
                if deduce(*pair):
                    break
        elif kind.two_rules:
            pair = self.two_rules()[0][:2]
        elif kind.by_meaning:
            pair = self._by_meaning()
        elif kind.class_and_member:
            rule = self.categorical(self.inventor.noun(), self.inventor.predicate())
            used = self._pick(list(literals(rule)))
            subject = self.inventor.individual()
            pair = [rule, Literal(subject, used.predicate, self._chance(_POSITIVE_MEMBER))]
        else:
            rule, needed, _ = self.inference()
            self.inventor.rng.shuffle(needed)
            while len(needed) > 1 and self._chance(_CONDITION_MET_BEFORE):
                rule = deduce(needed.pop(), rule) or rule
            fact: Clause = needed[0]
            if self._chance(_FACT_IN_A_CONJUNCTION):
                more = (
                    needed[1]
                    if len(needed) > 1 and self._chance(_BOTH_FACTS_NEEDED)
                    else self.literal(needed[0].subject)
                )
                fact = join("and", *self.inventor.rng.sample([fact, more], 2))
            pair = [rule, fact]
        self.inventor.rng.shuffle(pair)
        return [self.reworded(pair[0]), pair[1]] if self._chance(_REWORDED_PREMISE) else pair

    def _by_meaning(self) -> list[Formula]:
        """A short rule, and a fact that meets it through a number, an opposite or a modifier."""
        inventor, subject = self.inventor, self.inventor.individual()
        given, asked = inventor.related()
        about_whom = X if self._chance(_GENERAL_SHORT_RULE) else subject
        condition, result = (
            Literal(about_whom, asked, self._chance(_POSITIVE_IN_A_RULE)),
            self.literal(about_whom),
        )
        if (
            condition.positive
            and about_whom == X
            and not asked.noun
            and self._chance(_MEANING_IN_THE_NOUN)
        ):
            kind = subject.kind or inventor.class_of(
                self._pick(("person", "thing", inventor.word("noun")))
            )
            condition = Literal(X, inventor.narrower_noun(kind, asked))
            if (
                not subject.kind
                and len(condition.predicate.parts) > 1
                and self._chance(_FACT_NAMES_THE_CLASS)
            ):
                given = inventor.narrower_noun(kind, given) if given.measure else kind
        fact: Clause = Literal(subject, given, self._chance(_POSITIVE_MEETING_FACT))
        if self._chance(_FACT_IN_A_CONJUNCTION):
            fact = join("and", *inventor.rng.sample([fact, self.literal(subject)], 2))
        return [
            closed(
                join(
                    "if",
                    *(
                        (condition, result)
                        if self._chance(_MEANING_IN_THE_CONDITION)
                        else (result, condition)
                    ),
                )
            ),
            fact,
        ]

    def threshold(self) -> tuple[list[Formula], Formula]:
        """A value, a rule with a bound or nothing, and the claim that turns on which is greater."""
        inventor = self.inventor
        subject = inventor.individual(
            inventor.class_of(inventor.word("noun")) if self._chance(_MEASURED_THING) else None
        )
        value, bound = inventor.quantities()
        fact, met = Literal(subject, value), Literal(subject, bound)
        if self._chance(_BOUND_WITHOUT_RULE):
            return [fact], met
        result = Literal(subject, self._pick((inventor.adjective, inventor.action))())
        rule, shape = join("if", met, result), _BOUNDED_RULES.draw(inventor.rng)
        claim: Clause = result
        if shape.second_condition:
            other = Literal(subject, self._pick((inventor.noun, inventor.adjective))())
            rule = join("if", join("and", *inventor.rng.sample([met, other], 2)), result)
            claim = join("if", other, result)
        elif shape.in_the_noun:
            kind = subject.kind or inventor.class_of(self._pick(("person", "thing")))
            if self._chance(_VALUE_IN_THE_NOUN):  # "is an invoice for $2,400"
                kind = subject.kind or inventor.class_of(inventor.word("noun"))
                fact = Literal(subject, inventor.narrower_noun(kind, value))
            rule = join("if", Literal(subject, inventor.narrower_noun(kind, bound)), result)
        general = shape.in_the_noun or self._chance(_GENERAL_BOUND)
        return inventor.rng.sample(
            [fact, closed(about(rule, subject, X)) if general else rule], 2
        ), claim

    def reworded(self, formula: Formula) -> Formula:
        """`formula` with one predicate in other words of the same meaning."""
        old = self._pick(list(literals(formula)))
        return replaced(formula, old, old._replace(predicate=self.inventor.reworded(old.predicate)))
