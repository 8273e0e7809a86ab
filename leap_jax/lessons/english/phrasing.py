"""Verb phrases and noun phrases in their many forms, for the slots of templates."""

import re
from collections.abc import Sequence

from leap_jax.lessons.english import templates
from leap_jax.lessons.english._tables import CHOICE, FRAGMENT
from leap_jax.lessons.english.formulas import Clause, Compound, Literal
from leap_jax.lessons.english.grammar import article
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.reading.inflection import ING
from leap_jax.reading.lexicon import EN
from leap_jax.reading.word_codes import WordClass

_PLACE = re.compile(r"(\w+ed )?(in|on|at|from|near|with|over|under|above|below|aged|\w+er than) ")
_OWNED = re.compile(r"((?:\w+ )?\w+) of (.+)")
_PARAPHRASED_MODALS = {
    ("can", True): ("# able to",),
    ("can", False): ("# unable to", "# not able to", "can never"),
    ("may", True): ("# allowed to", "# permitted to"),
    ("may", False): (
        "# not allowed to",
        "# not permitted to",
        "# forbidden to",
        "must not",
        "must not",
    ),
    ("must", True): ("# required to", "@ to", "# obliged to"),
    ("must", False): ("# not required to", "~ not have to", "~ not need to"),
    ("will", True): ("# going to",),
    ("will", False): ("# not going to", "will never"),
    ("should", True): ("ought to",),
}

# How often each choice is made, where it arises.
_SERIES_WITHOUT_COMMAS = 0.3
_DENIED_TOGETHER = 0.7
_SHARED_VERB = 0.8
_NOT_OR_FOR_NEITHER = 0.3
_VERB_BEFORE_EITHER = 0.3
_ONE_ARTICLE = 0.6
_PLAIN_VERB_PHRASE = 0.8
_MOOD_REWORDED_ANYWAY = 0.2
_THING_THAT = 0.4
_COMMON_ADVERB = 0.65


class UnfitError(Exception):
    """The formula cannot be put into this template."""


def expand(template: str, inventor: Inventor) -> str:
    """`template` with its fragments filled in and its choices made by `inventor`; slots stay."""

    def choose(match: re.Match[str]) -> str:
        return inventor.pick(match[1].split("|") if match[2] is None else ("", match[2]))

    count = 1
    while count:
        template, count = FRAGMENT.subn(lambda match: templates.FRAGMENTS[match[1]], template)
    count = 1
    while count:
        template, count = CHOICE.subn(choose, template)
    return " ".join(template.replace("<", "(").replace(">", ")").split())


class Phraser:
    def __init__(self, inventor: Inventor) -> None:
        self._inventor, self._grammar = inventor, inventor.grammar
        self._chance, self._pick = inventor.chance, inventor.pick

    def form(self, clause: Clause, form: str) -> str:
        """What `clause` says of its subject, in a `form` that `templates` lists.

        A clause that has no such form raises UnfitError.
        """
        if isinstance(clause, Compound):
            if form not in ("", "s", "i", "g", "o") or clause.connective in ("if", "iff"):
                raise UnfitError
            return self._joined(clause, form)
        if form in ("", "s"):
            return self._finite(clause, form == "s")
        _, predicate, positive = clause
        if not positive or predicate.mood:
            raise UnfitError
        if form in ("i", "g"):
            verb = predicate.verb
            verb = (
                verb
                if form == "i"
                else "being"
                if verb == "be"
                else self._inventor.spell(verb, ING)
            )
            return f"{verb} {predicate.rest}".strip()
        if form == "o" and predicate.verb == "have":
            return predicate.rest
        if form == "c" and predicate.verb == "be":
            return self._grammar.complement(predicate, True)
        if (
            form == "j"
            and predicate.verb == "be"
            and " " not in predicate.rest
            and not predicate.noun
        ):
            return predicate.rest
        if (
            form == "p"
            and predicate.verb == "be"
            and not predicate.noun
            and _PLACE.match(predicate.rest)
        ):
            return predicate.rest
        if form == "w" and predicate.noun and (owned := _OWNED.fullmatch(predicate.noun[1])):
            return f"{owned[2]}'s {owned[1]}"
        if form in ("n", "ns", "an") and predicate.noun:
            return predicate.rest if form == "an" else predicate.noun[form == "ns"]
        raise UnfitError

    def series(self, items: Sequence[str], word: str) -> str:
        """`items` as an English list, joined by `word`."""
        if len(items) == 2 or self._chance(_SERIES_WITHOUT_COMMAS):
            return f" {word} ".join(items)
        return f"{', '.join(items[:-1])}{self._pick(('', ','))} {word} {items[-1]}"

    def _joined(self, clause: Compound, form: str) -> str:
        connective, parts = clause
        flat = [part for part in parts if isinstance(part, Literal)]
        if len(flat) < len(parts):
            return self._nested(clause, form)
        finite, prefix = form in ("", "s"), ""
        if not form and connective == "and" and (listed := self._classes(flat)):
            return listed
        denied = finite and len(flat) == 2 and not any(part.positive for part in flat)
        denied = denied and connective != "xor" and self._chance(_DENIED_TOGETHER)
        shown = [part._replace(positive=True) for part in flat] if denied else flat
        texts = [self.form(part, form) for part in shown]
        # "Is calm and is kind" shares its verb, and "can swim or can dive" its modal.
        heads = {text.partition(" ")[0] for text in texts}
        if (
            len(heads) == 1
            and all(part.positive for part in shown)
            and self._chance(_SHARED_VERB)
            and all(" " in text for text in texts)
            and form != "o"
        ):
            prefix, texts = f"{heads.pop()} ", [text.partition(" ")[2] for text in texts]
        if denied:
            if connective == "and":
                if prefix in ("is ", "are ") and self._chance(_NOT_OR_FOR_NEITHER):
                    return "{}not {} or {}".format(prefix, *texts)
                return "{}neither {} nor {}".format(prefix, *texts)
            if prefix in ("is ", "are "):
                return "{}not {}{} and {}".format(prefix, self._pick(("both ", "")), *texts)
            opener = "do not both" if form == "s" else "does not both"
            return "{} {} and {}".format(opener, *(self.form(part, "i") for part in shown))
        if (
            texts[0].startswith(("is not", "are not", "does not", "do not"))
            and not prefix
            and any(part.predicate.verb != "be" for part in flat[1:])
            and form == "s"
        ):
            texts[0] += ","  # so that the negation does not seem to cover the rest
        if (
            connective == "and"
            and len(flat) == 2
            and flat[0].positive
            and not flat[1].positive
            and (
                all(part.predicate.verb == "be" and not part.predicate.mood for part in flat)
                and finite
            )
        ):
            rest = self._grammar.complement(flat[1].predicate, form == "s")
            return f"{texts[0]} {self._pick(('but', 'and', ','))} not {rest}"
        if (
            (
                connective != "and"
                and texts[0].startswith(("is ", "are "))
                and not prefix
                and flat[0].positive
            )
            and len(texts) == 2
            and self._chance(_VERB_BEFORE_EITHER)
        ):  # "is either calm or sleeps well"
            prefix, _, texts[0] = texts[0].partition(" ")
            prefix += " "
        if len(texts) > 2:
            return (
                prefix
                + self._pick(("", "either " * (connective == "or")))
                + self.series(texts, connective)
            )
        template = expand(self._pick(templates.PHRASES[connective]), self._inventor)
        return prefix + template.format(a=texts[0], b=texts[1])

    def _classes(self, parts: Sequence[Literal]) -> str | None:
        """ "Is a poet, critic and editor", or "is not a poet, critic or editor"."""
        signs = {part.positive for part in parts}
        if len(parts) < 3 or len(signs) > 1 or not all(part.predicate.noun for part in parts):
            return None
        bare = self._chance(_ONE_ARTICLE)
        nouns = [
            self.form(p._replace(positive=True), "n" if n and bare else "an")
            for n, p in enumerate(parts)
        ]
        return (
            f"is {self.series(nouns, 'and')}"
            if signs.pop()
            else f"is not {self.series(nouns, 'or')}"
        )

    def _nested(self, clause: Compound, form: str) -> str:
        if clause.connective == "xor" and not isinstance(clause.parts[0], Literal):
            raise UnfitError
        texts = []
        for part in clause.parts:
            if isinstance(part, Literal):
                texts.append(self.form(part, form))
                continue
            if part.connective in ("if", "iff"):
                raise UnfitError
            inner = [self.form(each, form) for each in part.parts]
            text = ("both " if part.connective == "and" else "either ") + (
                " and " if part.connective == "and" else " or "
            ).join(inner)
            texts.append(text + " (but not both)" * (part.connective == "xor"))
        if clause.connective == "xor":
            return "either {}, or {}, but not both".format(*texts)
        return f"{self._pick(('', ','))} {clause.connective} ".join(texts)

    def _finite(self, literal: Literal, plural: bool) -> str:
        _, predicate, positive = literal
        text = self._grammar.verb_phrase(predicate, positive, plural)
        if self._chance(_PLAIN_VERB_PHRASE) and not (
            predicate.mood and self._chance(_MOOD_REWORDED_ANYWAY)
        ):
            return text
        verb, mood, rest = (
            predicate.verb,
            predicate.mood,
            self._grammar.complement(predicate, plural),
        )
        be, have, do = ("are", "have", "do") if plural else ("is", "has", "does")
        no = " not" * (not positive)
        options = [self._emphasised(text, positive)]
        if (mood, positive) in _PARAPHRASED_MODALS:
            modal = self._pick(_PARAPHRASED_MODALS[mood, positive])
            options += [
                f"{modal.replace('#', be).replace('@', have).replace('~', do)} {verb} {rest}"
            ] * 2
        gerund = "being" if verb == "be" else self._inventor.spell(verb, ING)
        if mood == "can":
            options.append(f"{be}{no} capable of {gerund} {rest}")
        if mood == "past" and verb != "be":
            options += [f"{have}{no} {self._inventor.spell(verb, EN)} {rest}"] * 2
        if not mood and verb not in ("be", "have") and rest:
            options.append(f"{be}{no} {gerund} {rest}")
        if not mood and not positive:
            affirmed = self._grammar.verb_phrase(predicate, True, plural)
            options.append(f"{be} never {rest}" if verb == "be" else f"never {affirmed}")
            options.append(f"{'fail' if plural else 'fails'} to {verb} {rest}")
            if verb == "have" and rest.startswith(("a ", "an ")):
                options += [f"{have} no {rest.partition(' ')[2]}"] * 3
                options.append(f"{'lack' if plural else 'lacks'} {rest}")
        if not mood and predicate.noun and (owned := _OWNED.fullmatch(predicate.noun[plural])):
            options += [f"{be}{no} {owned[2]}'s {owned[1]}", f"{be}{no} {rest}'s"] * 2
        if not mood and positive and predicate.noun:
            copula = expand(self._pick(templates.COPULAS), self._inventor).replace("#", be)
            kind = self._pick(("kind", "type", "sort", "form"))
            options += [f"{copula} {rest}", f"{be} {article(kind)} of {predicate.noun[0]}"]
        elif not mood and not predicate.noun and self._chance(_THING_THAT):
            thing = self._pick(("thing", "thing", "person", "object", "item", "creature"))
            thing = self._inventor.spell(thing, "+s") if plural else article(thing)
            affirmed = self._grammar.verb_phrase(predicate, True, plural)
            options.append(f"{be}{no} {thing} {self._pick(('that', 'which', 'who'))} {affirmed}")
        return self._pick(options).strip()

    def _emphasised(self, text: str, positive: bool) -> str:
        adverb = self._inventor.special(WordClass.EMPHASIS)
        if self._chance(_COMMON_ADVERB):
            adverb = self._pick(("also", "also", "also", "always", "still")) if positive else "also"
        first, _, rest = text.partition(" ")
        if first in ("is", "are", "was", "were", "can", "will", "must", "may", "should"):
            return f"{first} {adverb} {rest}"
        return f"{adverb} {text}"
