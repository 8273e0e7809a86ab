"""The deducer's lessons: one statement restated, or what follows from two."""

from leap_jax.lessons._mix import weighted
from leap_jax.lessons.english._material import Material
from leap_jax.lessons.english.deduction import deduce
from leap_jax.lessons.english.formulas import Formula
from leap_jax.lessons.examples import DeductionExample

# How often each choice is made, where it arises.
_THRESHOLD = 0.09  # the order of two numbers is learnt only from many balanced examples
_SPOILED_STEP = 0.3


class DeductionLessons:
    def __init__(self, material: Material) -> None:
        self._material, self._sampler = material, material.sampler
        self._inventor, self._say = material.inventor, material.inventor.grammar.plain
        self._kinds = {
            self._two_rules_in_a_sentence: 12,
            self._restatement: 458,
            self._worded_relation_rule: 8,
            self._plain_relation_rule: 2,
            self._pronoun: 30,
            self._case: 90,
            lambda: self._from(material.misses.siblings()): 50,
            lambda: self._from(material.pair_of_rules()): 30,
            lambda: self._from(material.tangles.logic(2)[0]): 35,
            lambda: self._from(material.tangles.roles()[0]): 30,
            self._step: 255,
        }

    def draw(self) -> DeductionExample:
        if self._inventor.chance(_THRESHOLD) and len(pair := self._sampler.threshold()[0]) == 2:
            return self._from(pair)
        return weighted(self._inventor.rng, self._kinds)()

    def _two_rules_in_a_sentence(self) -> DeductionExample:
        text, rules = self._material.otherwise()
        return DeductionExample((text,), ". ".join(map(self._say, rules)))

    def _restatement(self) -> DeductionExample:
        text, plain, _ = self._material.restatement(self._sampler.statement())
        return DeductionExample((text,), ". ".join(plain))

    def _worded_relation_rule(self) -> DeductionExample:
        relations = self._material.relations
        rule = relations.rule()
        return DeductionExample((relations.word_rule(rule),), relations.say_rule(rule))

    def _plain_relation_rule(self) -> DeductionExample:
        text = self._material.relations.say_rule(self._material.relations.rule())
        return DeductionExample((text,), text)

    def _pronoun(self) -> DeductionExample:
        passage, resolved, _ = self._material.pronoun()
        return DeductionExample((passage,), resolved)

    def _case(self) -> DeductionExample:
        premises, conclusion, *_ = self._material.case()
        return DeductionExample(premises, conclusion if len(premises) > 1 else premises[0])

    def _step(self) -> DeductionExample:
        return self._from(self._material.spoiled(self._sampler.step(), _SPOILED_STEP))

    def _from(self, pair: list[Formula]) -> DeductionExample:
        result = deduce(*pair)
        premises = tuple(map(self._material.given, pair))
        return DeductionExample(premises, self._say(result) if result else "")
