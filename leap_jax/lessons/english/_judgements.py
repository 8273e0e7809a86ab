"""The verifier's lessons: premises and a claim in words, with the verdict."""

import re
from collections.abc import Iterator, Sequence

from leap_jax.lessons._mix import Mix, weighted
from leap_jax.lessons.english import oracle
from leap_jax.lessons.english._arguments import Arguments
from leap_jax.lessons.english._material import Material
from leap_jax.lessons.english.relations import Link
from leap_jax.lessons.examples import Judgement, garbled
from leap_jax.proof import Verdict

_THE = re.compile(r"\bthe (?!\w+s\b)")  # "the MacBook" is "MacBook"
_LONG_EXAMPLE = 55  # spaces; very long examples cost much and are seldom asked about
_READINGS = Mix(near_miss=45, garbled=7, faithful=48)

# How often each choice is made, where it arises.
_SPOILED_RULE = 0.5
_NARROWER_OR_WIDER = 0.08
_READING_AS_PREMISE = 0.25
_RIGHT_PRONOUN = 0.6
_RIGHT_ROLES = 0.5
_GARBLED_CLAIM = 0.07
_ARTICLE_DROPPED = 0.04
_LONG_EXAMPLE_KEPT = 0.3


class JudgementLessons:
    def __init__(self, material: Material, arguments: Arguments) -> None:
        self._material, self._arguments = material, arguments
        inventor = material.inventor
        self._rng, self._chance, self._pick = inventor.rng, inventor.chance, inventor.pick
        self._say = inventor.grammar.plain
        self._kinds = {
            self._two_rules_in_a_sentence: 8,
            self._reading: 272,
            self._case: 100,
            self._pronoun: 15,
            self._relation_rule: 7,
            self._argument: 598,
        }

    def draw(self) -> Iterator[Judgement]:
        yield from weighted(self._rng, self._kinds)()

    def _two_rules_in_a_sentence(self) -> Iterator[Judgement]:
        text, both = self._material.otherwise()
        claim = self._material.spoiled([self._pick(both)], _SPOILED_RULE)[0]
        if verdict := oracle.judge(both, claim):
            yield _judgement([text], self._say(claim), verdict)

    def _reading(self) -> Iterator[Judgement]:
        material = self._material
        formula, changed = material.sampler.statement(), None
        if self._chance(_NARROWER_OR_WIDER):
            formula, changed = material.sampler.narrower_and_wider(formula)
        text, plain, whole = material.restatement(formula)
        other, kind, backward = (
            self._pick(plain),
            _READINGS.draw(self._rng),
            self._chance(_READING_AS_PREMISE),
        )
        verdict: Verdict | None = Verdict.PROVED
        if changed or kind.near_miss:
            changed = changed or material.misses.of(formula)
            other = self._say(changed)
            verdict = (
                oracle.judge([changed], formula) if backward else oracle.judge([formula], changed)
            )
        elif kind.garbled:
            other, verdict, backward = garbled(other, [text], self._rng), Verdict.UNKNOWN, False
        if backward and not whole:
            verdict = Verdict.UNKNOWN
        if verdict:
            yield _judgement([other if backward else text], text if backward else other, verdict)

    def _case(self) -> Iterator[Judgement]:
        case = self._material.case()
        yield _judgement(case.premises, case.claim, case.verdict)

    def _pronoun(self) -> Iterator[Judgement]:
        passage, resolved, wrong = self._material.pronoun()
        right = bool(resolved) and self._chance(_RIGHT_PRONOUN)
        yield Judgement((passage,), resolved if right else wrong, float(right))

    def _relation_rule(self) -> Iterator[Judgement]:
        relations = self._material.relations
        rule = relations.rule()
        relation, first, second = rule.result
        right = self._chance(_RIGHT_ROLES)
        read = rule if right else rule._replace(result=Link(relation, second, first))
        yield Judgement((relations.word_rule(rule),), relations.say_rule(read), float(right))

    def _argument(self) -> Iterator[Judgement]:
        premises, claim, free = self._arguments.draw()
        if not (verdict := oracle.judge(premises, claim)):
            return
        word = (lambda f: self._material.writer.write(f)[0]) if free else self._material.given
        texts, text = [word(premise) for premise in premises], word(claim)
        if verdict == Verdict.PROVED and self._chance(_GARBLED_CLAIM):
            text, verdict = garbled(text, texts, self._rng), Verdict.UNKNOWN
        elif self._chance(_ARTICLE_DROPPED):
            text = _THE.sub("", text, 1)
        if sum(each.count(" ") for each in (*texts, text)) < _LONG_EXAMPLE or self._chance(
            _LONG_EXAMPLE_KEPT
        ):
            yield _judgement(texts, text, verdict)


def _judgement(premises: Sequence[str], claim: str, verdict: Verdict) -> Judgement:
    shares = float(verdict == Verdict.PROVED), float(verdict == Verdict.REFUTED)
    return Judgement(tuple(premises), claim, *shares)
