"""Inferences among named individuals: orders, converses and rules over several variables."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from leap_jax.lessons._mix import Mix
from leap_jax.lessons.english.grammar import article
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.proof import Verdict
from leap_jax.reading.comparisons import same_scale
from leap_jax.reading.inflection import S
from leap_jax.reading.lexicon import ER

_ORDERS = [
    ("is before", "is after"), ("is above", "is below"), ("is north of", "is south of"),
    ("is east of", "is west of"), ("is left of", "is right of"), ("is ahead of", "is behind"),
    ("is to the left of", "is to the right of"), ("is inside", "contains"), ("is in", "contains"),
    ("is part of", ""), ("is an ancestor of", ""), ("is located in", ""), ("is within", ""),
    ("is greater than", "is less than"), ("leads to", ""), ("causes", ""),
]  # fmt: skip
_MUTUAL = ("is next to", "is near", "is married to")
_EQUAL = ("is equal to", "is the same as", "equals")
_VARIABLE_NAMES = (
    ("one person", "another", "the first", "the second"),
    ("someone", "someone else", "the former", "the latter"),
    ("one thing", "another", "the first", "the second"),
    ("a person", "another person", "the first person", "the second person"),
    ("a", "b", "a", "b"),
    ("person a", "person b", "person a", "person b"),
)

_ORDERED = Mix(in_time=6, listed=24, equality=5, more_or_less=15, comparative=50)
_UNORDERED = Mix(mutual=12, noun=38, adjective=10, verb=40)
_RULE_CASES = Mix(other_relation=20, wrong_claim=35, sound=45)

# How often each choice is made, where it arises.
_COMPARED_AFTER_IS = 0.8
_LETTERS_AS_NAMES = 0.2
_ORDERED_RELATION = 0.66
_SINGLE_FACT = 0.25
_FACT_AS_CONVERSE = 0.25
_CLAIM_AS_CONVERSE = 0.45
_DENIED_CLAIM = 0.12
_CLAIM_OF_OTHER_RELATION = 0.1
_SECOND_ORDER = 0.7
_RELATION_REPEATED = 0.3
_ONE_CONDITION = 0.55
_CONDITION_MET_BEFORE = 0.5
_POSSESSIVE = 0.5


class Relation(NamedTuple):
    phrase: str
    converse: str = ""
    chains: bool = False
    mutual: bool = False  # an order, if it chains and is not mutual


class Link(NamedTuple):
    relation: Relation
    first: str
    second: str


class Rule(NamedTuple):
    conditions: tuple[Link, ...]
    result: Link


class Case(NamedTuple):
    """An inference in words."""

    premises: tuple[str, ...]
    conclusion: str  # what the deducer should write; empty if nothing follows
    claim: str
    verdict: Verdict


def closure(facts: Sequence[Link], rules: Sequence[Rule] = ()) -> set[Link]:
    """The `facts`, and every link that follows by `rules`, chaining and symmetry."""
    known = set(facts)
    names = sorted({name for link in facts for name in link[1:]})
    while True:
        new = {Link(r, b, a) for r, a, b in known if r.mutual}
        new |= {
            Link(r, a, d) for r, a, b in known for s, c, d in known if r.chains and (r, b) == (s, c)
        }
        for rule, values in itertools.product(rules, itertools.product(names, repeat=3)):
            bound = dict(zip("xyz", values, strict=True))
            if all(_bind(link, bound) in known for link in rule.conditions):
                new.add(_bind(rule.result, bound))
        if new <= known:
            return known
        known |= new


def judge(facts: Sequence[Link], rules: Sequence[Rule], claim: Link) -> Verdict:
    """The verdict of `facts` and `rules` on `claim`. Only the reverse of an order refutes."""
    known = closure(facts, rules)
    relation, first, second = claim
    if claim in known:
        return Verdict.PROVED
    is_order = relation.chains and not relation.mutual
    return (
        Verdict.REFUTED if is_order and Link(relation, second, first) in known else Verdict.UNKNOWN
    )


def _bind(link: Link, bound: dict[str, str]) -> Link:
    return Link(
        link.relation, bound.get(link.first, link.first), bound.get(link.second, link.second)
    )


class Relations:
    def __init__(self, inventor: Inventor) -> None:
        self._inventor, self._chance, self._pick = inventor, inventor.chance, inventor.pick

    def order(self) -> Relation:
        """A relation that chains, such as "is taller than"."""
        inventor, kind = self._inventor, _ORDERED.draw(self._inventor.rng)
        if kind.in_time:
            verb = inventor.spell(inventor.word("verb"), self._pick((S, "+ed")))
            first, second = inventor.rng.sample(("before", "after"), 2)
            return Relation(f"{verb} {first}", f"{verb} {second}", chains=True)
        if kind.listed:
            return Relation(*self._pick(_ORDERS), chains=True)
        if kind.equality:
            return Relation(self._pick(_EQUAL), chains=True, mutual=True)
        verb = (
            "is"
            if self._chance(_COMPARED_AFTER_IS)
            else inventor.spell(inventor.word("verb"), self._pick((S, "+ed")))
        )
        if kind.more_or_less:
            scale = (
                inventor.word("adjective")
                if verb == "is"
                else inventor.spell(inventor.word("noun"), S)
            )
            less = "less" if verb == "is" else self._pick(("fewer", "less"))
            return Relation(f"{verb} more {scale} than", f"{verb} {less} {scale} than", True)
        comparable = inventor.book.comparable
        tries = [comparable[int(len(comparable) * inventor.rng.random() ** 2)] for _ in "1234"]
        word = next(
            (each for each in tries if inventor.book.opposite(each) in comparable), tries[0]
        )
        other = inventor.book.opposite(word)
        converse = (
            f"{verb} {inventor.spell(other, ER)} than" if other in comparable and other else ""
        )
        return Relation(f"{verb} {inventor.spell(word, ER)} than", converse, True)

    def unordered(self) -> Relation:
        """A relation that does not chain, such as "is the friend of"."""
        inventor, kind = self._inventor, _UNORDERED.draw(self._inventor.rng)
        if kind.mutual:
            return Relation(self._pick(_MUTUAL), mutual=True)
        noun = inventor.word("noun")
        if kind.noun:
            return Relation(f"is {self._pick((f'the {noun}', article(noun)))} of")
        if kind.adjective:
            return Relation(f"is {inventor.word('adjective')} {self._pick(('of', 'to', 'with'))}")
        verb = inventor.spell(inventor.word("verb"), self._pick((S, S, "+ed")))
        return Relation(verb + self._pick(("", "", "", " to", " with")))

    def names(self) -> list[str]:
        """Four different names."""
        noun = self._inventor.word("noun")
        if self._chance(_LETTERS_AS_NAMES):
            prefix = self._pick((f"{noun} ", f"{noun} ", ""))
            return [prefix + letter for letter in self._inventor.rng.sample("abcd", 4)]
        return list(dict.fromkeys(self._inventor.individual().name for _ in range(9)))[:4]

    def ordering(self) -> tuple[Case, list[Link], Link]:
        """A case of one or two facts in one relation, and its facts and claim as links."""
        relation = self.order() if self._chance(_ORDERED_RELATION) else self.unordered()
        a, b, c, d = self.names()
        ends = [(a, b), self._pick(((b, c),) * 6 + ((a, c), (c, b), (c, d)))]
        if self._chance(_SINGLE_FACT):
            ends, c = ends[:1], b
        facts = [Link(relation, *pair) for pair in self._inventor.rng.sample(ends, len(ends))]
        turned = [bool(relation.converse) and self._chance(_FACT_AS_CONVERSE) for _ in facts]
        new = [link for link in closure(facts) if {link.first, link.second} == {a, c}]
        conclusion = ""
        if len(facts) == 2 and new and not set(new) & set(facts) and relation.chains:
            conclusion = self._say(min(new, key=lambda link: link.first != a), turned[0])
        claim = Link(
            relation,
            *self._pick(
                ((a, c), (a, c), (a, c), (c, a), (c, a), (b, a), (b, d), (b, c if b != c else d))
            ),
        )
        text = self._say(claim, bool(relation.converse) and self._chance(_CLAIM_AS_CONVERSE))
        verdict = judge(facts, (), claim)
        if self._chance(_DENIED_CLAIM) and text.count(" is ") == 1:
            text = text.replace(" is ", " is not ")
            verdict = {Verdict.PROVED: Verdict.REFUTED, Verdict.REFUTED: Verdict.PROVED}.get(
                verdict, verdict
            )
        elif self._chance(_CLAIM_OF_OTHER_RELATION):
            text, verdict = self._say(claim._replace(relation=self.unordered())), Verdict.UNKNOWN
        premises = tuple(map(self._say, facts, turned))
        return Case(premises, conclusion, text, verdict), facts, claim

    def mixed_case(self) -> Case:
        """Two facts on different scales, which look like an order and its converse."""
        one, other = self._different_relations()
        a, b, c, _ = self.names()
        ends = [((a, c), (b, c)), ((c, a), (c, b))]
        # Other chains may hold: what is in a part of a place is in that place.
        if one.phrase.endswith(" than"):
            ends += [((a, c), (c, b)), ((c, a), (b, c))]
        first, second = self._pick(ends)
        facts = self._inventor.rng.sample([Link(one, *first), Link(other, *second)], 2)
        claim = Link(self._pick((one, other)), *self._pick(((a, b), (b, a))))
        return Case(tuple(map(self._say, facts)), "", self._say(claim), Verdict.UNKNOWN)

    def _different_relations(self) -> tuple[Relation, Relation]:
        while True:
            pair = self.order(), self.order() if self._chance(_SECOND_ORDER) else self.unordered()
            one, other = (f"{each.phrase} {each.converse}".split() for each in pair)
            alike = same_scale(one, other) or same_scale(other, one)
            if not alike and not any(each.chains and each.mutual for each in pair):
                return pair

    def rule(self) -> Rule:
        """A rule of one or two conditions, over the variables x, y and z."""
        r, s, t = (self.unordered()._replace(mutual=False) for _ in "123")
        s, t = (r if self._chance(_RELATION_REPEATED) else each for each in (s, t))
        if self._chance(_ONE_CONDITION):
            return Rule(
                (Link(r, "x", "y"),), Link(s, *("yx" if s == r else self._pick(("xy", "yx"))))
            )
        second = Link(s, *self._pick(("yz", "yz", "yz", "zy", "xz")))
        return Rule(
            (Link(r, "x", "y"), second),
            Link(t, *self._pick(("xz", "xz", "zx") if second.first != "x" else ("yz",))),
        )

    def rule_case(self) -> Case:
        """A case in which a fact meets, or just misses, a condition of such a rule."""
        rule, (a, b, c, d) = self.rule(), self.names()
        bound = {"x": a, "y": b, "z": c}
        conditions = list(rule.conditions)
        if len(conditions) == 2 and self._chance(_CONDITION_MET_BEFORE):
            # One condition was met before, which leaves one variable.
            conditions.pop(0)
            partial = {"x": a, "y": b, "z": "x"}
            rule = Rule((_bind(conditions[0], partial),), _bind(rule.result, partial))
            conditions, bound = list(rule.conditions), {"x": c}
        used = (
            0
            if conditions[0].relation == conditions[-1].relation
            else self._pick(range(len(conditions)))
        )
        fact = _bind(conditions.pop(used), bound)
        met = set(rule.conditions[used][1:])
        values = {name: value if name in met else "x" for name, value in bound.items()}
        result = Rule(tuple(_bind(link, values) for link in conditions), _bind(rule.result, values))
        conclusion = claim = self.say_rule(result)
        verdict, kind = Verdict.PROVED, _RULE_CASES.draw(self._inventor.rng)
        if kind.other_relation:
            fact, conclusion, verdict = (
                fact._replace(relation=self.unordered()),
                "",
                Verdict.UNKNOWN,
            )
        elif kind.wrong_claim:
            relation, one, other = result.result
            wrong = self._pick(
                (
                    Link(relation, other, one),
                    Link(relation, other, one),
                    Link(relation, one, d),
                    Link(relation, d, other),
                )
            )
            claim, verdict = self.say_rule(result._replace(result=wrong)), Verdict.UNKNOWN
        premises = self._inventor.rng.sample([self.say_rule(rule), self._say(fact)], 2)
        return Case(tuple(premises), conclusion, claim, verdict)

    def say_rule(self, rule: Rule) -> str:
        """`rule` in plain English, with letters for the variables."""
        conditions = " and ".join(f"{a} {r.phrase} {b}" for r, a, b in rule.conditions)
        relation, first, second = rule.result
        result = f"{first} {relation.phrase} {second}"
        return f"if {conditions}, then {result}" if conditions else result

    def word_rule(self, rule: Rule) -> str:
        """`rule` in free English, with phrases for the variables."""
        x, y, later_x, later_y = self._pick(_VARIABLE_NAMES)
        z, later_z = (
            ("c", "c")
            if x == "a"
            else ("person c",) * 2
            if x == "person a"
            else ("a third", "the third")
        )
        first, later = {"x": x, "y": y, "z": z}, {"x": later_x, "y": later_y, "z": later_z}
        words = []
        for word in (
            self.say_rule(rule).replace(", then", " " + self._pick((", then", ",", "then"))).split()
        ):
            words.append(first.pop(word, "") or later.get(word, word))
        return " ".join(words).replace(" ,", ",")

    def _say(self, link: Link, turned: bool = False) -> str:
        relation, first, second = link
        if turned:
            return f"{second} {relation.converse} {first}"
        words = relation.phrase.split()
        if words[1:2] == ["the"] and len(words) == 4 and self._chance(_POSSESSIVE):
            return f"{first} is {second}'s {words[2]}"
        return f"{first} {relation.phrase} {second}"
