"""Words a formula in free English, by composing templates."""

import functools
import re
from collections.abc import Callable, Mapping, Sequence

from leap_jax.lessons.english import templates
from leap_jax.lessons.english._tables import NAMES, SLOT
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
    class_terms,
    conditional,
    denial,
    join,
    literals,
    members,
    negate,
)
from leap_jax.lessons.english.grammar import article, first_person
from leap_jax.lessons.english.phrasing import Phraser, UnfitError, expand
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.reading.lexicon import EN
from leap_jax.reading.word_codes import WordClass

_CLAUSES = {
    "and": templates.AND,
    "or": templates.OR,
    "xor": templates.XOR,
    "iff": templates.IFF,
    "if": templates.IF,
}
# How a rule first names its subject, how it does later, and whether each is plural.
_SOMEONE_THEY = ("someone", False, "they", True)
_VARIABLES = (
    *[_SOMEONE_THEY] * 5,
    *[("something", False, "it", False)] * 3,
    ("a person", False, "they", True),
    ("a person", False, "that person", False),
    ("a person", False, "he or she", False),
    ("a person", False, "he/she", False),
    ("people", True, "they", True),
    ("anyone", False, "they", True),
    ("people", True, "they", True),
    ("you", True, "you", True),
    ("one", False, "one", False),
    ("an individual", False, "they", True),
)
_AUXILIARIES = "is are was were can will must may should might".split()

# How often each choice is made, where it arises.
_DENIED_PAIR_AS_DENIAL = 0.3
_AS_DENIAL = 0.06
_LEFT_PLAIN = 0.12
_FRAMED = 0.14
_IS_IT_TRUE_THAT = 0.15
_POSSESSIVE = 0.5
_EVERYONE_CHOOSES = 0.5
_NOUN_AS_SUBJECT = 0.8
_CLASS_CHOOSES = 0.3
_NOUN_AMONG_CONDITIONS = 0.85
_CLASS_RULE_WORDING = 0.6
_WHOLE_NOUN_REPEATED = 0.7
_RULE_WORDING = 0.6
_ADJECTIVES_BEFORE_THINGS = 0.6
_PRONOUN = 0.75
_SUBJECT_SAID_ONCE = 0.75
_ASIDE = 0.45
_EITHER_FIRST = 0.15
_SUBJECT_AS_TOPIC = 0.015
_MUTUALLY_EXCLUSIVE = 0.4


class Writer:
    def __init__(self, inventor: Inventor) -> None:
        self._inventor, self._phraser = inventor, Phraser(inventor)
        self._chance, self._pick = inventor.chance, inventor.pick
        self._mentioned: list[Entity] = []
        self._variable = _SOMEONE_THEY

    def write(self, formula: Formula) -> tuple[str, str]:
        """A sentence for `formula`, and the same without a frame such as "we know that"."""
        if (
            self._chance(_DENIED_PAIR_AS_DENIAL if _is_denied_pair(formula) else _AS_DENIAL)
            and (opposite := denial(formula))
            and _is_small(formula)
        ):
            inner = self._attempt(lambda: self._sentence(opposite), opposite)
            text = expand(self._pick(templates.DENIALS), self._inventor).replace("#", inner)
            return text, text
        if self._chance(_LEFT_PLAIN):
            text = self._pick(self._inventor.grammar.variants(formula))
        else:
            text = self._attempt(lambda: self._sentence(formula), formula)
        if not self._chance(_FRAMED):
            return text, text
        connective = self._inventor.special(WordClass.CONNECTIVE)
        frame = self._pick(templates.FRAMES).replace("%connective", connective)
        return expand(frame, self._inventor).replace("#", text), text

    def question(self, formula: Formula) -> str:
        """A yes-or-no question whether `formula` holds."""
        grammar = self._inventor.grammar
        if (
            not isinstance(formula, Literal)
            or not formula.positive
            or self._chance(_IS_IT_TRUE_THAT)
        ):
            opener = self._pick(("is it true", "is it the case", "does it follow"))
            return f"{opener} that {self._pick(grammar.variants(formula))}?"
        subject, predicate, _ = formula
        first, _, rest = grammar.verb_phrase(predicate, True, subject.plural).partition(" ")
        if first not in _AUXILIARIES:
            first = "did" if predicate.mood else "do" if subject.plural else "does"
            rest = f"{predicate.verb} {predicate.rest}".strip()
        return f"{first} {subject.name} {rest}?"

    def _attempt(self, write: Callable[[], str], formula: Formula) -> str:
        for _ in range(12):
            self._mentioned = []
            try:
                return " ".join(write().split()).replace(" ,", ",").replace(",,", ",")
            except UnfitError:
                continue
        return self._inventor.grammar.plain(formula)

    def _fill(self, lines: Sequence[str], parts: Mapping[str, Clause], nested: bool = False) -> str:
        return self._slots(expand(self._pick(lines), self._inventor), parts, nested)

    def _slots(self, wording: str, parts: Mapping[str, Clause], nested: bool = False) -> str:
        def slot(match: re.Match[str]) -> str:
            sign, name, form = match.groups()
            part = negate(parts[name.lower()]) if sign else parts[name.lower()]
            if sign and not _is_small(part):
                raise UnfitError
            if name.isupper():
                return self._clause(part, nested=True, marked=nested)
            if len({each.subject for clause in parts.values() for each in literals(clause)}) > 1:
                raise UnfitError  # a verb phrase does not say whom it is about
            return self._phraser.form(part, form or "")

        return SLOT.sub(slot, wording)

    def _sentence(self, formula: Formula) -> str:
        if isinstance(formula, Some):
            return self._classes(templates.SOME, Literal(X, formula.noun), formula.claim)
        if terms := class_terms(formula):
            lines = templates.EVERY if terms[1].positive else templates.NO
            return self._classes(lines, Literal(X, terms[0]), terms[1])
        return self._rule(formula) if isinstance(formula, Every) else self._clause(formula)

    def _classes(self, lines: Sequence[str], noun: Literal, claim: Literal) -> str:
        text = self._fill(lines, {"a": noun, "b": claim})
        if self._chance(_POSSESSIVE):
            # "The friends of Taro" are also "Taro's friends".
            text = re.sub(r"\b(of) the (\w+) of (?!the\b)(\w+)\b", r"\1 \3's \2", text, count=1)
        return text

    def _rule(self, rule: Every) -> str:
        self._variable = self._pick(_VARIABLES)
        if not (sides := conditional(rule)):
            if isinstance(rule.body, Compound) and rule.body.connective == "iff":
                _need_x(*rule.body.parts)
                return self._clause(rule.body)
            if not _all_about_x(rule):
                self._variable, self._mentioned = _SOMEONE_THEY, [X]
                return self._fill(templates._EVERYONE_AND_OTHERS, {"b": rule.body})
            chooses = isinstance(rule.body, Compound) and self._chance(_EVERYONE_CHOOSES)
            lines = templates.EVERYONE_CHOOSES if chooses else templates.EVERYONE
            return self._fill(lines, {"b": rule.body})
        condition, result = sides
        _need_x(condition)
        first, *others = members(condition, "and")
        noun = (
            first.predicate.noun
            if isinstance(first, Literal) and first.positive and first.subject == X
            else None
        )
        if noun and not others and self._chance(_NOUN_AS_SUBJECT):
            if not _all_about_x(result):
                raise UnfitError
            chooses = isinstance(result, Compound) and self._chance(_CLASS_CHOOSES)
            return self._fill(
                templates.CLASS_CHOOSES if chooses else templates.EVERY.basic,
                {"a": first, "b": result},
            )
        if noun and others and " that " not in noun[0] and self._chance(_NOUN_AMONG_CONDITIONS):
            condition = join("and", *others)
            if _all_about_x(rule) and self._chance(_CLASS_RULE_WORDING):
                return self._fill(templates.CLASS_RULES, {"n": first, "a": condition, "b": result})
            if not any(each.subject == X for each in literals(condition)):
                raise UnfitError
            head = (
                noun[0]
                if " " not in noun[0] or self._chance(_WHOLE_NOUN_REPEATED)
                else noun[0].split()[-1]
            )
            head = head if noun[1].startswith(noun[0].rpartition(" ")[0]) else noun[0]
            later = self._pick(
                ("it", "it", "they", "they", f"the {head}", f"that {head}", f"this {head}")
            )
            self._variable = (article(noun[0]), False, later, later == "they")
        elif _all_about_x(rule) and self._chance(_RULE_WORDING):
            if self._chance(_ADJECTIVES_BEFORE_THINGS) and (
                text := self._adjectives(condition, result)
            ):
                return text
            return self._fill(templates.RULES, {"a": condition, "b": result})
        conditionals = templates.IF if _all_about_x(rule) else templates.IF.basic
        return self._fill(conditionals, {"a": condition, "b": result})

    def _adjectives(self, condition: Clause, result: Clause) -> str | None:
        """ "All red, cold things are round"."""
        parts = members(condition, "and")
        if len(parts) < 2 and isinstance(result, Literal):
            return None
        if not all(isinstance(p, Literal) and p.predicate.verb == "be" for p in parts):
            return None
        words = self._pick((", ", ", ", " and ")).join(self._phraser.form(p, "j") for p in parts)
        things = self._pick(("things", "people"))
        return f"{self._pick(('', 'all '))}{words} {things} {self._phraser.form(result, 's')}"

    def _subject(self, subject: Entity) -> tuple[str, bool]:
        known = subject in self._mentioned
        self._mentioned.append(subject)
        if subject == X:
            return self._variable[2:] if known else self._variable[:2]
        alone = all(
            other == subject or (other.pronoun or "it") != subject.pronoun
            for other in self._mentioned
        )
        if (
            known
            and alone
            and subject.pronoun
            and X not in self._mentioned
            and self._chance(_PRONOUN)
        ):
            return subject.pronoun, subject.plural
        return subject.name, subject.plural

    def _clause(self, clause: Clause, nested: bool = False, marked: bool = False) -> str:
        """A `marked` clause stands inside "and" or "or", and must show where it begins."""
        subjects = {each.subject for each in literals(clause)}
        if isinstance(clause, Literal) and clause.subject == SOMEONE:
            word = self._pick(("someone", "somebody") if clause.positive else ("no one", "nobody"))
            return f"{word} {self._phraser.form(clause._replace(positive=True), '')}"
        joined = isinstance(clause, Compound) and clause.connective in ("and", "or", "xor")
        shared = len(subjects) == 1 and SOMEONE not in subjects
        if isinstance(clause, Literal) or (joined and shared and self._chance(_SUBJECT_SAID_ONCE)):
            return self._of_one_subject(clause, subjects.pop(), nested)
        connective, parts = clause
        if joined and len(subjects) == len(parts) and (together := self._many_subjects(clause)):
            return together
        if len(parts) > 2 or marked:
            texts = [self._clause(part, nested=True, marked=True) for part in parts]
            if connective in ("if", "iff"):
                raise UnfitError
            if connective == "xor":
                return "either {} or {}, but not both".format(*texts)
            opener = ("both " if connective == "and" else "either ") if marked else ""
            return opener + self._phraser.series(texts, connective)
        lines = _CLAUSES[connective].basic if nested else _CLAUSES[connective]
        return self._fill(lines, dict(zip("ab", parts, strict=True)), nested=joined)

    def _of_one_subject(self, clause: Clause, subject: Entity, nested: bool) -> str:
        if not nested and self._chance(_ASIDE) and (special := self._aside(clause)):
            return special
        name, plural = self._subject(subject)
        text = f"{name} {self._phraser.form(clause, 's' if plural else '')}"
        if not nested:
            if (
                self._chance(_EITHER_FIRST)
                and text.count(" either ") == 1
                and _is_flat_choice(clause)
            ):
                text = "either " + text.replace(" either ", " ")
            if name != "there" and subject.pronoun and self._chance(_SUBJECT_AS_TOPIC):
                text = f"for {name}, {subject.pronoun}{text.removeprefix(name)}"
        if name == "there":
            text = re.sub("is not an? ", "is no ", text)
        return first_person(text) if name == "i" else text

    def _many_subjects(self, clause: Compound) -> str | None:
        """ "Ann and Bob are calm", and "either Ann or Bob is calm"."""
        parts = [part for part in clause.parts if isinstance(part, Literal)]
        if len(parts) < len(clause.parts) or len({part[1:] for part in parts}) > 1:
            return None
        if {X, SOMEONE} & {part.subject for part in parts}:
            return None
        if clause.connective != "and":
            is_exclusive = clause.connective == "xor"
            lines, word = templates._ONE_SUBJECT if is_exclusive else templates._SOME_SUBJECT, "or"
        elif len(parts) > 2:
            lines, word = templates._ALL_SUBJECTS, "and"
        elif parts[0].positive:
            lines, word = templates._BOTH_SUBJECTS, "and"
        else:
            lines, word = templates._NEITHER_SUBJECT, "nor"
        wording = expand(self._pick(lines), self._inventor)
        names = self._phraser.series([part.subject.name for part in parts], word)
        return self._slots(wording, {"b": parts[0]}).replace(NAMES, names)

    def _aside(self, clause: Clause) -> str | None:
        """Appositions, relative clauses, passives and exclusions."""
        form = self._phraser.form
        if isinstance(clause, Literal):
            subject, predicate, positive = clause
            named = predicate.rest.startswith("the ") and predicate.rest.count(" ") < 3
            if not named or predicate.verb in ("be", "have") or predicate.mood not in ("", "past"):
                return None
            if subject.name in ("i", "we", "he", "she", "it") or " of " in predicate.rest:
                return None
            be = ("was" if predicate.mood else "is") + " not" * (not positive)
            done = self._inventor.spell(predicate.verb, EN)
            return f"{predicate.rest} {be} {done} by {subject.name}"
        first, *others = clause.parts
        if clause.connective == "or" and _is_denied_pair(clause) and _is_small(clause):
            name = next(literals(clause)).subject.name
            return (
                "for {}, {} and {} are mutually exclusive".format(
                    name, *(form(negate(part), "g") for part in clause.parts)
                )
                if self._chance(_MUTUALLY_EXCLUSIVE)
                else None
            )
        if clause.connective != "and" or not isinstance(first, Literal) or first.subject.plural:
            return None
        name, rest = first.subject.name, functools.partial(form, join("and", *others), "")
        if first.positive and first.predicate.noun:
            shape = self._pick(
                ("{0}, {1}, {2}", "{0}, {1}, {2}", "as {1}, {0} {2}", "{0} is {1} who {2}")
            )
            return shape.format(name, first.predicate.rest, rest())
        return f"{name}, {self._pick(('who', 'which'))} {form(first, '')}, {rest()}"


def _is_small(formula: Formula) -> bool:
    """Whether its negation can be worded without doubt about scope."""
    if not isinstance(formula, Compound):
        return True
    flat = all(isinstance(part, Literal) for part in formula.parts)
    return flat and len(formula.parts) == 2 and formula.connective in ("and", "or")


def _is_flat_choice(clause: Clause) -> bool:
    if isinstance(clause, Literal) or clause.connective == "and":
        return False
    return all(isinstance(part, Literal) for part in clause.parts)


def _is_denied_pair(formula: Formula) -> bool:
    return isinstance(formula, Compound) and not any(each.positive for each in literals(formula))


def _need_x(*clauses: Clause) -> None:
    """Beside a condition that is not about them, "someone" would no longer mean everyone."""
    if not all(any(each.subject == X for each in literals(clause)) for clause in clauses):
        raise UnfitError


def _all_about_x(formula: Formula) -> bool:
    return all(each.subject == X for each in literals(formula))
