"""Puts generated statements into English."""

import random
import re
from collections.abc import Sequence

from leap_jax._legacy.curriculum.logic import Literal, Predicate, Statement, Term, X
from leap_jax.reading.inflection import ED, ING, S, indefinite_article, inflect

WEATHER = Term("name", "it")
_PLURAL_PRONOUNS = ("they", "you", "we")

_CONDITIONALS = (
    *["if {c} then {d}"] * 9, *["if {c}, then {d}", "if {c}, {d}"] * 4, "when {c}, {d}",
    "whenever {c}, {d}", "{d} if {c}", "{d} if {c}", "{d} when {c}", "{d} whenever {c}",
    "{c} only if {d}", "as long as {c}, {d}", "provided that {c}, {d}", "if {c} {d}",
)  # fmt: skip
_HELD_OUT_CONDITIONALS = ("{d} as long as {c}", "when {c}, then {d}", "{d}, provided that {c}")
# A quantifier, and whether its noun is plural.
_QUANTIFIERS = (
    *[("", True)] * 6, *[("all", True), ("every", False)] * 4, *[("each", False), ("a", False)] * 3,
    ("any", False), ("all the", True), ("all of the", True),
)  # fmt: skip
_HELD_OUT_QUANTIFIERS = (("each of the", True), ("every one of the", True), ("any of the", True))


class Writer:
    """Without `rng` it always takes the first wording, the one that the deducer learns."""

    def __init__(self, rng: random.Random | None = None, *, held_out: bool = False) -> None:
        self._rng = rng
        self._conditionals = _HELD_OUT_CONDITIONALS if held_out else _CONDITIONALS
        self._quantifiers = _HELD_OUT_QUANTIFIERS if held_out else _QUANTIFIERS

    def write(self, statement: Statement, *, is_goal: bool = False) -> str:
        """`is_goal` keeps to wordings that claim no more than the statement does."""
        if statement.kind == "some":
            text = self._some(statement, is_goal)
        elif not statement.conditions:
            text = self._clauses(statement.conclusions, statement.kind == "either", {})
        elif self._suits_noun_phrase(statement):
            text = self._quantified(statement)
        else:
            text = self._conditional(statement)
        text = " ".join(text.split()).replace(" ,", ",")
        return re.sub(r"\ba (?=(\w))", lambda match: indefinite_article(match[1]) + " ", text)

    def _pick(self, *options: str) -> str:
        return self._rng.choice(options) if self._rng else options[0]

    def _sometimes(self, probability: float) -> bool:
        return self._rng is not None and self._rng.random() < probability

    def _usually(self, probability: float) -> bool:
        return not self._sometimes(1 - probability)

    def _suits_noun_phrase(self, statement: Statement) -> bool:
        if any(literal.subject != X for literal in statement.literals):
            return False
        if _is_described_class(statement.conditions) and statement.kind != "any":
            return self._usually(0.85)
        return self._sometimes(0.5)

    def _some(self, statement: Statement, is_goal: bool) -> str:
        quantifier = "some" if is_goal else self._pick(*["some"] * 6, "many", "most", "a few")
        subject = self._noun_phrase(statement.conditions, plural=True)
        claim = statement.conclusions[0]
        if not claim.positive and self._sometimes(0.3):
            return f"not all {subject} {self._verb_phrase(claim.negated(), 'they')}"
        return f"{quantifier} {subject} {self._verb_phrases(statement.conclusions, 'they')}"

    def _quantified(self, statement: Statement) -> str:
        conditions, conclusions = statement.conditions, statement.conclusions
        quantifier, plural = self._rng.choice(self._quantifiers) if self._rng else ("", True)
        denied = len(conclusions) == 1 and not conclusions[0].positive
        between_classes = len(statement.literals) == 2 and all(map(_is_class, statement.literals))
        # "All cats are not black" has two readings, so it is rare.
        if denied and self._sometimes(0.8 if quantifier.startswith("all") else 0.3):
            quantifier, conclusions = "no", (conclusions[0].negated(),)
            if plural and any(map(_is_class, conditions)) and self._sometimes(0.2):
                quantifier = "none of the"
        elif between_classes and self._sometimes(0.02):
            wider = self._noun_phrase(conclusions, plural=True)
            return f"only {wider} {self._verb_phrase(conditions[0], 'they')}"
        alternatives = statement.kind == "any"
        if alternatives and all(map(_is_class, conditions)) and not quantifier.startswith("no"):
            nouns = " and ".join(inflect(literal.predicate.head, S) for literal in conditions)
            subject, plural = f"{self._pick('', 'all', 'both')} {nouns}", True
        elif not any(map(_is_class, conditions)) and self._sometimes(0.45):
            subject, plural = (
                self._pronoun_phrase(conditions, quantifier == "no", alternatives),
                False,
            )
        else:
            subject = f"{quantifier} {self._noun_phrase(conditions, plural, alternatives)}"
        pronoun = "they" if plural else "it"
        return f"{subject} {self._verb_phrases(conclusions, pronoun, statement.kind == 'either')}"

    def _pronoun_phrase(self, literals: Sequence[Literal], none: bool, either: bool) -> str:
        if none:
            head = self._pick("nobody who", "no one who", "nothing that")
        else:
            head = self._pick(
                "everyone who", "anyone who", "anything that", "everything that", "whoever",
                "anybody who", "everybody who", "someone who", "something that",
            )  # fmt: skip
        description = self._verb_phrases(literals, "it", either)
        if len(literals) == 1 and _is_place(literals[0]) and " " in head and self._sometimes(0.7):
            return f"{head.rsplit(' ', 1)[0]} {_complement(literals[0].predicate)}"
        return f"{head} {description}"

    def _noun_phrase(self, literals: Sequence[Literal], plural: bool, either: bool = False) -> str:
        rest = list(literals)
        noun = next((literal for literal in rest if _is_class(literal) and not either), None)
        if noun:
            rest.remove(noun)
        head = noun.predicate.head if noun else self._pick("thing", "person")
        adjectives = [c for c in rest if _is_adjective(c) and not either and self._usually(0.85)]
        rest = [literal for literal in rest if literal not in adjectives]
        before = self._pick(" ", ", ").join(literal.predicate.head for literal in adjectives)
        text = f"{before} {inflect(head, S) if plural else head}"
        if len(rest) == 1 and _is_place(rest[0]) and self._sometimes(0.7):
            return f"{text} {_complement(rest[0].predicate)}"
        owns = len(rest) == 1 and rest[0].positive and rest[0].predicate[:2] == ("verb", "have")
        if owns and self._sometimes(0.5):
            return f"{text} with {_complement(rest[0].predicate._replace(head=''))}"
        if rest:
            relative = self._pick("that", "that", "who", "who", "which")
            return (
                f"{text} {relative} {self._verb_phrases(rest, 'they' if plural else 'it', either)}"
            )
        return text

    def _conditional(self, statement: Statement) -> str:
        conditions, template = statement.conditions, self._pick(*self._conditionals)
        if len(conditions) == 1 and not conditions[0].positive and self._sometimes(0.15):
            template = self._pick("{d} unless {c}", "unless {c}, {d}")
            conditions = (conditions[0].negated(),)
        condition_first = template.index("{c}") < template.index("{d}")
        mentions: dict[Term, list[str]] = {}
        subjects = {literal.subject for literal in statement.literals}
        if X in subjects:
            mentions[X] = self._pick(
                *["something/it"] * 6,
                *["someone/they"] * 4,
                "a person/they",
                "anyone/they",
                "you/you",
            ).split("/")
            described = _is_class(conditions[0]) and len(conditions) > 1 and statement.kind != "any"
            described = described and conditions[0].subject == conditions[1].subject == X
            if described and condition_first and self._sometimes(0.7):
                pronoun = self._pick("it", "it", "they", f"the {conditions[0].predicate.head}")
                mentions[X] = [f"a {conditions[0].predicate.head}", pronoun]
                conditions = conditions[1:]
        elif len(subjects) == 1 and self._sometimes(0.5):
            (only,) = subjects
            if only.text not in ("i", "we", "it", "there"):
                pronoun = "they" if only.kind == "names" else self._pick("he", "she", "it")
                mentions[only] = [only.text, pronoun]
        parts = [
            ("c", conditions, statement.kind == "any"),
            ("d", statement.conclusions, statement.kind == "either"),
        ]
        texts = {
            name: self._clauses(literals, either, mentions, future=name == "d")
            for name, literals, either in (parts if condition_first else parts[::-1])
        }
        return template.format(**texts)

    def _clauses(
        self,
        literals: Sequence[Literal],
        either: bool,
        mentions: dict[Term, list[str]],
        future: bool = False,
    ) -> str:
        """`mentions` holds a subject's first mention, used up here, and then its pronoun."""
        one_subject = len({literal.subject for literal in literals}) == 1
        merged = one_subject and not self._sometimes(0.35 if mentions else 0.15)
        clauses = []
        for group in [literals] if merged else [[literal] for literal in literals]:
            term = group[0].subject
            names = mentions.get(term, [term.text])
            subject = names.pop(0) if len(names) > 1 else names[0]
            plural = term.kind == "names" or subject in _PLURAL_PRONOUNS
            pronoun = subject if subject == "i" else "they" if plural else "it"
            clauses.append(f"{subject} {self._verb_phrases(group, pronoun, either, future)}")
        if either and len(clauses) > 1:
            return self._pick("either ", "either ", "") + " or ".join(clauses)
        return " and ".join(clauses)

    def _verb_phrases(
        self, literals: Sequence[Literal], pronoun: str, either: bool = False, future: bool = False
    ) -> str:
        if len(literals) == 1:
            return self._verb_phrase(literals[0], pronoun, future)
        be, plural = _be(pronoun), pronoun == "they"
        nominal = all(literal.predicate.form in ("noun", "be") for literal in literals)
        as_noun = self._usually if _is_described_class(literals) else self._sometimes
        if not either and sum(map(_is_class, literals)) == 1 and as_noun(0.6):
            return f"{be} {'' if plural else 'a'} {self._noun_phrase(literals, plural)}"
        if nominal and not self._sometimes(0.15):
            if not either and not any(c.positive for c in literals) and self._sometimes(0.6):
                denied = (_nominal(literal.predicate, plural) for literal in literals)
                return f"{be} neither {' nor '.join(denied)}"
            parts = [
                ("" if c.positive else "not ") + _nominal(c.predicate, plural) for c in literals
            ]
            opening = (
                self._pick("either", "either", "") if either else self._pick(*[""] * 7, "both")
            )
            # "Not red and big" could deny both.
            if literals[0].positive or not any(literal.positive for literal in literals):
                return f"{be} {opening} {self._series(parts, either)}"
        return self._series([self._verb_phrase(literal, pronoun) for literal in literals], either)

    def _series(self, parts: list[str], either: bool) -> str:
        link = "or" if either else self._pick(*["and"] * 12, "but")
        if len(parts) > 2 and self._sometimes(0.7):
            return f"{', '.join(parts[:-1])}{self._pick('', ',')} {link} {parts[-1]}"
        return f" {link} ".join(parts)

    def _verb_phrase(self, literal: Literal, pronoun: str, future: bool = False) -> str:
        target = literal.predicate.object
        if target and target.kind == "own" and pronoun == "it":
            target = Term("name", f"{self._pick('their', 'his', 'her', 'its')} {target.text}")
            literal = literal._replace(predicate=literal.predicate._replace(object=target))
        predicate, plural = literal.predicate, pronoun == "they"
        negation = "" if literal.positive else "not"
        adverb = self._pick("also", "always") if literal.positive and self._sometimes(0.03) else ""
        will = self._sometimes(0.15 if future else 0.015)
        if predicate.form == "was":
            return f"{'were' if plural else 'was'} {negation} {_complement(predicate)}"
        if predicate.form == "noun" and self._sometimes(0.08):
            kind = self._pick("kind", "kind", "type")
            return f"{_be(pronoun)} {negation} a {kind} of {predicate.head}"
        if predicate.form in ("noun", "be"):
            verb = f"will {negation} be" if will else f"{_be(pronoun)} {negation}"
            return f"{verb} {adverb} {_nominal(predicate, plural)}"
        verb, _, rest = _complement(predicate).partition(" ")
        if predicate.form == "modal":
            return f"{verb} {negation} {rest}".replace("can not ", "cannot ")
        if predicate.form == "past":
            return f"did not {verb} {rest}" if negation else f"{inflect(verb, ED)} {rest}"
        if will:
            return f"will {negation} {verb} {rest}"
        if self._sometimes(0.4 if literal.subject == WEATHER else 0.03):
            return f"{_be(pronoun)} {negation} {inflect(verb, ING)} {rest}"
        finite = inflect(verb, S) if pronoun == "it" else verb
        if not negation:
            return f"{adverb} {finite} {rest}"
        lacks = predicate.head == "have" and predicate.object and predicate.object.kind == "plural"
        if lacks and self._sometimes(0.4):
            return f"{finite} no {rest}"
        if self._sometimes(0.06):
            return f"never {finite} {rest}"
        return f"{'does' if pronoun == 'it' else 'do'} not {verb} {rest}"


def _be(pronoun: str) -> str:
    return {"i": "am", "they": "are"}.get(pronoun, "is")


def _nominal(predicate: Predicate, plural: bool) -> str:
    if predicate.form != "noun":
        return _complement(predicate)
    return inflect(predicate.head, S) if plural else f"a {predicate.head}"


def _complement(predicate: Predicate) -> str:
    kind, text = predicate.object or ("name", "")
    if kind in ("plural", "all"):
        text = inflect(text, S)
    determiner = {"a": "a", "all": "all", "own": "their"}.get(kind, "")
    return f"{predicate.head} {determiner} {text} {predicate.tail}"


def _is_class(literal: Literal) -> bool:
    return literal.positive and literal.predicate.form == "noun"


def _is_adjective(literal: Literal) -> bool:
    form, head, target, _ = literal.predicate
    return literal.positive and form == "be" and target is None and " " not in head


def _is_described_class(literals: Sequence[Literal]) -> bool:
    """One noun and any adjectives, which read like a noun of several words."""
    others = [literal for literal in literals if not _is_adjective(literal)]
    return len(others) == 1 and _is_class(others[0])


def _is_place(literal: Literal) -> bool:
    form, head, target, _ = literal.predicate
    opening = head.split()[0]
    is_phrase = bool(target) or (opening in ("over", "under", "at", "in", "on") and " " in head)
    return literal.positive and form == "be" and is_phrase and opening not in ("a", "the")
