"""Training examples for each of the three models."""

import random
import re
from collections.abc import Iterator, Sequence

from leap_jax.lessons.english import oracle, prefix_form, worlds
from leap_jax.lessons.english.deduction import deduce
from leap_jax.lessons.english.formulas import (
    Entity,
    Formula,
    Literal,
    Some,
    X,
    about,
    body_of,
    conditional,
    denial,
    join,
    literals,
    negate,
    readings,
)
from leap_jax.lessons.english.near_misses import NearMisses
from leap_jax.lessons.english.patterns import pattern_case
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.lessons.english.relations import Case, Relations
from leap_jax.lessons.english.sampling import Sampler
from leap_jax.lessons.english.selections import SelectionLessons
from leap_jax.lessons.english.tangles import Tangles
from leap_jax.lessons.english.writer import Writer
from leap_jax.lessons.examples import (
    DeductionExample,
    Judgement,
    SelectionExample,
    garbled,
)
from leap_jax.proof import Problem, Step, Verdict

_THRESHOLDS = 0.09  # the order of two numbers is learnt only from many balanced examples
_THE = re.compile(r"\bthe (?!\w+s\b)")  # "the MacBook" is "MacBook"


class Teacher:
    """Each method that yields draws one lesson, which may be several examples or none."""

    def __init__(self, book: Phrasebook, rng: random.Random) -> None:
        self._rng, self._inventor = rng, Inventor(book, rng)
        self._chance, self._pick = self._inventor.chance, self._inventor.pick
        self.sampler, self._writer = Sampler(self._inventor), Writer(self._inventor)
        self._misses, self._tangles = NearMisses(self.sampler), Tangles(self._inventor)
        self._selections = SelectionLessons(self.sampler, self._given, self._case)
        self._relations, self._grammar = Relations(self._inventor), self._inventor.grammar

    def deductions(self) -> Iterator[DeductionExample]:
        if self._chance(_THRESHOLDS) and len(pair := self.sampler.threshold()[0]) == 2:
            yield self._deduction(pair)
            return
        draw = self._rng.random()
        if draw < 0.012:
            text, rules = self._otherwise()
            yield DeductionExample((text,), ". ".join(map(self._grammar.plain, rules)))
        elif draw < 0.47:
            text, plain, _ = self._restatement(self.sampler.statement())
            yield DeductionExample((text,), ". ".join(plain))
        elif draw < 0.48:
            rule = self._relations.rule()
            plain_rule = self._relations.say_rule(rule)
            yield DeductionExample(
                (self._relations.word_rule(rule) if draw < 0.478 else plain_rule,), plain_rule
            )
        elif draw < 0.51:
            context, text, resolved, _ = self._pronoun()
            yield DeductionExample((f"{context}. {text}",), resolved)
        elif draw < 0.6:
            case = self._case()
            yield DeductionExample(
                case.premises, case.conclusion if len(case.premises) > 1 else case.premises[0]
            )
        elif draw < 0.65:
            yield self._deduction(self._misses.siblings())
        elif draw < 0.68:
            yield self._deduction(self._spoiled(self.sampler.two_rules()[0][:2], 0.6))
        elif draw < 0.715:
            yield self._deduction(self._tangles.logic(2)[0])
        elif draw < 0.745:
            yield self._deduction(self._tangles.roles()[0])
        else:
            yield self._deduction(self._spoiled(self.sampler.step(), 0.3))

    def _deduction(self, pair: list[Formula]) -> DeductionExample:
        result = deduce(*pair)
        return DeductionExample(
            tuple(map(self._given, pair)), self._grammar.plain(result) if result else ""
        )

    def translations(self) -> Iterator[DeductionExample]:
        """For the first-order baseline: a sentence and its formula."""
        formula = self.sampler.statement()
        if self._chance(0.08):
            formula = self.sampler.literal(self._inventor.individual())
        text = self._restatement(formula)[0]
        yield DeductionExample((text,), prefix_form.write(formula, self._grammar))

    def judgements(self) -> Iterator[Judgement]:
        draw = self._rng.random()
        if draw < 0.008:
            text, both = self._otherwise()
            claim = self._spoiled([self._pick(both)], 0.5)[0]
            if verdict := oracle.judge(both, claim):
                yield _judgement([text], self._grammar.plain(claim), verdict)
        elif draw < 0.28:
            yield from self._reading_checks()
        elif draw < 0.38:
            case = self._case()
            yield _judgement(case.premises, case.claim, case.verdict)
        elif draw < 0.395:
            context, text, resolved, wrong = self._pronoun()
            right = bool(resolved) and self._chance(0.6)
            yield Judgement((f"{context}. {text}",), resolved if right else wrong, float(right))
        elif draw < 0.402:
            yield self._rule_reading()
        else:
            premises, claim, free = self.argument()
            if verdict := oracle.judge(premises, claim):
                word = (lambda f: self._writer.write(f)[0]) if free else self._given
                texts, text = [word(premise) for premise in premises], word(claim)
                if verdict == Verdict.PROVED and self._chance(0.07):
                    text, verdict = garbled(text, texts, self._rng), Verdict.UNKNOWN
                elif self._chance(0.04):
                    text = _THE.sub("", text, 1)
                # Very long examples cost much and are seldom asked about.
                if sum(each.count(" ") for each in (*texts, text)) < 55 or self._chance(0.3):
                    yield _judgement(texts, text, verdict)

    def argument(self) -> tuple[list[Formula], Formula, bool]:
        """Premises, a claim that may or may not follow, and whether to word them freely."""
        sampler, draw = self.sampler, self._rng.random()
        if self._chance(1.4 * _THRESHOLDS):
            return *sampler.threshold(), False
        if self._chance(0.14):
            return *self._tangles.logic(self._pick((1, 1, 2, 2, 2, 2, 3))), False
        if self._chance(0.15):
            return *self._pick((self._tangles.couple,) * 3 + (self._tangles.roles,) * 2)(), False
        if self._chance(0.1):
            premises = (
                self._misses.siblings()
                if draw < 0.6
                else self._spoiled(sampler.two_rules()[0][:2], 0.6)
            )
            return premises, self._misses.crossed(premises), False
        if draw < 0.5:
            premises = sampler.step()
            claim = deduce(*premises) or self._guess(premises)
        elif draw < 0.68:
            premises, claim = self._goal_check()
        elif draw < 0.85:
            # Most forms are invalid, so valid ones are sought out.
            for _ in range(self._pick((1, 1, 6, 6))):
                premises, claim = sampler.syllogism()
                if oracle.judge(premises, claim) != Verdict.UNKNOWN:
                    break
            if self._chance(0.05):
                claim = self._misses.overstated(claim) or claim
            return premises, claim, self._chance(0.15)
        elif draw < 0.915:
            premises, claim = sampler.two_rules()
        elif draw < 0.93:
            rule, needed, claim = sampler.inference()
            premises = self._rng.sample([rule, *needed[:2]], len(needed[:2]) + 1)
        else:
            premises, claim = self._compound_goal()
        if len(premises) == 2 and self._chance(0.025):
            premises.insert(self._rng.randrange(3), self._misses.of(self._pick(premises)))
        kind = self._rng.random()
        if self._chance(0.2) and (wider := self._misses.overstated(claim)):
            claim = wider
        elif kind < 0.06:
            claim = self._misses.recombined(claim, premises)
        elif kind < 0.22:
            premises = self._spoiled(premises, 1)
        elif kind < 0.39:
            claim = self._misses.of(claim)
        elif kind < 0.45:
            claim = denial(claim) or claim
        elif kind < 0.52 and len(premises) > 1:
            claim = self._guess(premises)
        return premises, claim, self._chance(0.03)

    def selections(self) -> Iterator[SelectionExample]:
        return self._selections.draw()

    def problem(self) -> tuple[Problem, list[str]]:
        """A plain theory with the verdict and proof that its facts give, and an unproved goal."""
        while not isinstance((world := worlds.generate(self.sampler)).goal, Literal):
            pass
        say, goal = self._grammar.plain, world.goal
        verdicts = {oracle.judge([statement], goal) for each in world.targets for statement in each}
        verdict = verdicts.pop() if len(verdicts) == 1 else None
        steps = {
            step.conclusion: Step((say(step.first), say(step.second)), say(step.conclusion))
            for step in reversed(world.useful(world.theory))
        }
        theory = tuple(map(say, world.theory))
        problem = Problem(theory, (say(goal),), verdict or Verdict.UNKNOWN, tuple(steps.values()))
        other = self._inventor.lookalike(goal.predicate)
        return problem, [say(goal._replace(predicate=other))]

    def _case(self) -> Case:
        draw = self._rng.random()
        if draw < 0.34:
            return pattern_case(self._inventor)
        if draw < 0.42:
            return self._relations.mixed_case()
        return self._relations.ordering()[0] if draw < 0.85 else self._relations.rule_case()

    def _given(self, formula: Formula) -> str:
        """As the search may hold it: plain, or now and then one that it could not restate."""
        if self._chance(0.02):
            return self._writer.write(formula)[0]
        text = self._pick(self._grammar.variants(formula))
        return (
            text.replace(", then", self._pick((" then", ",", ","))) if self._chance(0.3) else text
        )

    def _restatement(self, formula: Formula) -> tuple[str, list[str], bool]:
        """A sentence, its plain readings, and whether it says no more than they do."""
        if self._chance(0.12 if isinstance(formula, Literal) else 0.01):
            text, core = self._writer.question(formula), self._grammar.plain(formula)
            core = (
                text.partition(" that ")[2][:-1]
                if text.startswith(("is it", "does it follow"))
                else core
            )
        else:
            text, core = self._writer.write(formula)
        plain = [self._grammar.plain(reading) for reading in readings(formula)]
        if core in self._grammar.variants(formula):
            plain[-1] = core
        elif isinstance(formula, Literal) and core.endswith(f" by {formula.subject.name}"):
            plain.append(core)  # a rule may be about either party of a passive
        if self._chance(0.01):
            return (
                f"{self._inventor.person().name} {self._pick(('knows', 'knew'))} that {core}",
                plain,
                False,
            )
        return text, plain, True

    def _otherwise(self) -> tuple[str, list[Formula]]:
        """Two rules in one sentence."""
        condition, result, other = (
            self.sampler.literal(self._inventor.individual()) for _ in "123"
        )
        rules: list[Formula] = [join("if", condition, result), join("if", negate(condition), other)]
        if self._chance(0.65):
            rules[1] = join("if", self.sampler.literal(condition.subject), other)
            link = self._pick((", but", ", and", ", while", ", whereas", ";", "; however,"))
            first, second = (self._grammar.plain(rule) for rule in rules)
            text = f"{first}{link} {second}"
            return text.replace(", then", self._pick((", then", ","))), rules
        link = self._pick(("; otherwise,", ", otherwise", "; otherwise", "; if not,", ", else"))
        return f"{self._grammar.plain(rules[0])}{link} {self._grammar.plain(other)}", rules

    def _reading_checks(self) -> Iterator[Judgement]:
        formula, changed = self.sampler.statement(), None
        if self._chance(0.08):
            formula, changed = self.sampler.narrower_and_wider(formula)
        text, plain, whole = self._restatement(formula)
        other, draw, backward = self._pick(plain), self._rng.random(), self._chance(0.25)
        verdict: Verdict | None = Verdict.PROVED
        if changed or draw < 0.45:
            changed = changed or self._misses.of(formula)
            other = self._grammar.plain(changed)
            verdict = (
                oracle.judge([changed], formula) if backward else oracle.judge([formula], changed)
            )
        elif draw < 0.52:
            other, verdict, backward = garbled(other, [text], self._rng), Verdict.UNKNOWN, False
        if backward and not whole:
            verdict = Verdict.UNKNOWN
        if verdict:
            yield _judgement([other if backward else text], text if backward else other, verdict)

    def _rule_reading(self) -> Judgement:
        rule = self._relations.rule()
        relation, first, second = rule.result
        right = self._chance(0.5)
        read = rule if right else rule._replace(result=type(rule.result)(relation, second, first))
        return Judgement(
            (self._relations.word_rule(rule),), self._relations.say_rule(read), float(right)
        )

    def _pronoun(self) -> tuple[str, str, str, str]:
        """A statement, one with a pronoun, the latter resolved if it can be, and a wrong guess."""
        inventor, sampler, say = self._inventor, self.sampler, self._grammar.plain
        subject, other = inventor.individual(), inventor.individual()

        def statement(about: Entity) -> Formula:
            parts = [sampler.literal(about) for _ in range(self._pick((1, 1, 1, 2)))]
            return join(self._pick(("and", "or", "or", "if")), *parts) if parts[1:] else parts[0]

        clause, pronoun = body_of(statement(subject)), subject.pronoun
        context, resolved, wrong = (
            say(statement(subject)),
            say(clause),
            say(about(clause, subject, other)),
        )
        if self._chance(0.15):
            context, resolved, wrong = (
                self._given(sampler.categorical(inventor.noun(), inventor.predicate())),
                "",
                resolved,
            )
        elif inventor.book.is_first_name(subject.name) and self._chance(0.35):
            pronoun, resolved, wrong = "he" if pronoun == "she" else "she", "", resolved
        elif self._chance(0.6):
            wrong = say(self._misses.of(clause)) if isinstance(clause, Literal) else wrong
            wrong = say(about(clause, subject, other)) if wrong == resolved else wrong
        return context, say(about(clause, subject, Entity(pronoun))), resolved, wrong

    def _goal_check(self) -> tuple[list[Formula], Formula]:
        """One statement against a goal."""
        sampler, inventor, draw = self.sampler, self._inventor, self._rng.random()
        if draw < 0.36:
            subject = inventor.individual()
            pair = [Literal(subject, each, self._chance(0.75)) for each in inventor.related()]
            if self._chance(0.25):
                other = inventor.predicate()
                terms = [(each.predicate, other)[:: self._pick((1, -1))] for each in pair[:1]]
                flipped = terms[0][0] == other
                return [sampler.categorical(*terms[0])], sampler.categorical(
                    *((other, pair[1].predicate) if flipped else (pair[1].predicate, other))
                )
            return [pair[draw < 0.14]], pair[draw >= 0.14]
        statement = sampler.statement() if draw < 0.7 else sampler.literal(inventor.any_subject())
        if draw < 0.56:
            guess = self._guess([statement])
            return [statement], self._misses.recombined(guess, [statement]) if self._chance(
                0.25
            ) else guess
        if draw < 0.59:
            return [statement], sampler.statement()
        return [statement], sampler.reworded(statement) if self._chance(0.35) else statement

    def _compound_goal(self) -> tuple[list[Formula], Formula]:
        subject = self._inventor.individual()
        parts = [self.sampler.literal(subject) for _ in range(self._pick((2, 2, 2, 3)))]
        if self._chance(0.15):
            noun = self._inventor.narrower_noun(
                self._inventor.class_of(self._inventor.word("noun")), self._inventor.adjective()
            )
            return [Literal(subject, *part) for part in noun.parts], Literal(subject, noun)
        connective = self._pick(("and", "and", "or", "or", "xor", "if"))
        goal = (
            join(connective, *parts)
            if len(parts) == 2
            else join(connective, parts[0], join(self._pick(("and", "or")), *parts[1:]))
        )
        known = [
            part._replace(positive=part.positive == self._chance(0.7))
            for part in parts
            if self._chance(0.8)
        ]
        self._rng.shuffle(known)
        return [*known] or [parts[0]], goal

    def _guess(self, premises: Sequence[Formula]) -> Formula:
        """One of the premises' own literals, said of one of their subjects."""
        found = [each for premise in premises for each in literals(premise)]
        subjects = [each.subject for each in found if each.subject != X]
        rules = [sides[1] for premise in premises if (sides := conditional(premise))]
        literal = self._pick(
            list(literals(self._pick(rules))) if rules and self._chance(0.4) else found
        )
        if literal.subject == X and not subjects and isinstance(premises[0], Some):
            return self.sampler.categorical(premises[0].noun, literal.predicate)
        if literal.subject == X or self._chance(0.35):
            literal = literal._replace(
                subject=self._pick(subjects or [self._inventor.individual()])
            )
        return literal._replace(positive=self._chance(0.6))

    def _spoiled(self, premises: list[Formula], probability: float) -> list[Formula]:
        if self._chance(probability):
            place = self._rng.randrange(len(premises))
            other = (
                self._misses.of(premises[place]) if self._chance(0.93) else self.sampler.statement()
            )
            return [*premises[:place], other, *premises[place + 1 :]]
        return premises


def _judgement(premises: Sequence[str], claim: str, verdict: Verdict) -> Judgement:
    shares = float(verdict == Verdict.PROVED), float(verdict == Verdict.REFUTED)
    return Judgement(tuple(premises), claim, *shares)
