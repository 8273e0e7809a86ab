"""Scores derive, ask, conflicts, missing and review, and audits steps, against a solver."""

import collections
import random
from collections.abc import Collection, Iterable

from leap_jax.datasets.first_order import Solver
from leap_jax.evaluation.audited import Audited
from leap_jax.proof import Proof, Verdict
from leap_jax.reading.normal_form import fold
from leap_jax.reading.questions import is_single_fact
from leap_jax.reasoner import Reasoner

Counts = dict[str, collections.Counter[str]]  # by command: right, wrong, unmatched, found, wanted


class Audit:
    def __init__(self, reasoner: Reasoner, solver: Solver, case: Audited) -> None:
        self._reasoner, self._solver, self._case = reasoner, solver, case
        self._theory = list(case.theory)
        self._true = {fact for fact in case.facts if self._follows(self._theory, fact)}
        self.counts: Counts = collections.defaultdict(collections.Counter)

    def run(self, rng: random.Random) -> Counts:
        self._derive()
        self._ask()
        self._conflicts(rng)
        self._missing(rng)
        self._review(rng)
        return self.counts

    def _formulas(self, theory: Iterable[str]) -> list[str]:
        return [*self._case.background, *map(self._case.theory.__getitem__, theory)]

    def _follows(self, theory: Iterable[str], formula: str, *more: str) -> bool:
        return not self._solver.consistent([*self._formulas(theory), *more, f"¬({formula})"])

    def _score(
        self, name: str, texts: Iterable[str], right: Collection[str], wanted: Collection[str]
    ) -> None:
        meanings = [self._case.meaning(text) for text in texts]
        self.counts[name].update(
            "unmatched" if m is None else "right" if m in right else "wrong" for m in meanings
        )
        self.counts[name].update(found=len(set(wanted) & set(meanings)), wanted=len(wanted))

    def _derive(self) -> None:
        proofs = self._reasoner.consequences(self._theory)
        new = {
            fact
            for fact in self._true
            if not any(self._follows([text], fact) for text in self._theory)
        }
        # A fact may be stated alone or among others.
        facts = [
            part
            for proof in proofs
            for part in fold(proof.goal).split(" and ")
            if all(map(is_single_fact, fold(proof.goal).split(" and ")))
        ]
        self._score("derive", dict.fromkeys(facts), self._true, new)
        self._audit_steps(proofs)

    def _audit_steps(self, proofs: Iterable[Proof]) -> None:
        for step in {step for proof in proofs for step in proof.steps}:
            *premises, conclusion = found = [
                self._case.theory.get(text) or self._case.meaning(text)
                for text in (*step.premises, step.conclusion)
            ]
            if None in found or not conclusion:
                self.counts["steps"]["unmatched"] += 1
            else:
                self.counts["steps"][
                    "right" if self._follows((), conclusion, *filter(None, premises)) else "wrong"
                ] += 1

    def _ask(self) -> None:
        if self._case.question:
            question, possible = self._case.question
            right = [answer for answer in possible if self._follows(self._theory, answer)]
            self._score(
                "ask", (p.goal for p in self._reasoner.ask(self._theory, question)), right, right
            )

    def _conflicts(self, rng: random.Random) -> None:
        """On the theory as it is, and with one false fact added."""
        counts, case = self.counts["conflicts"], self._case
        counts["wrong"] += len(self._reasoner.conflicts(self._theory))
        worded = [(fact, text) for fact, text in case.facts.items() if text]
        false = [(fact, text) for fact, text in worded if self._follows(self._theory, f"¬({fact})")]
        if false:
            fact, text = rng.choice(false)
            formulas = case.theory | {text: fact}
            real = [
                not self._solver.consistent(
                    [*case.background, *map(formulas.__getitem__, conflict.statements)]
                )
                for conflict in self._reasoner.conflicts(list(formulas))
            ]
            counts.update(right=sum(real), wrong=len(real) - sum(real), found=any(real), wanted=1)

    def _missing(self, rng: random.Random) -> None:
        """Takes away a fact that the goal needs."""
        text, goal = self._case.goal
        shorter = (
            [each for each in self._theory if each != gone]
            for gone in self._theory
            if is_single_fact(fold(gone))
        )
        options = [theory for theory in shorter if theory and not self._follows(theory, goal)]
        if goal not in self._true or not options:
            return
        theory = rng.choice(options)
        right = {
            fact
            for fact in self._case.facts
            if self._solver.decide([*self._formulas(theory), fact], goal) == Verdict.PROVED
            and not self._follows((), goal, fact)
        }
        self._score(
            "missing", (gap.statement for gap in self._reasoner.missing(theory, text)), right, right
        )

    def _review(self, rng: random.Random) -> None:
        worded = [fact for fact, text in self._case.facts.items() if text]
        true, other = (
            [fact for fact in worded if (fact in self._true) == kind] for kind in (True, False)
        )
        claims = [fact for pool in (true, other) for fact in rng.sample(pool, min(2, len(pool)))]
        rng.shuffle(claims)
        proofs = self._reasoner.review(self._theory, [self._case.facts[fact] for fact in claims])
        proved = {
            fact
            for fact, proof in zip(claims, proofs, strict=True)
            if proof.verdict == Verdict.PROVED
        }
        right = len(proved & self._true)
        self.counts["review"].update(
            right=right,
            wrong=len(proved) - right,
            found=right,
            wanted=len(set(claims) & self._true),
        )


def figures(counts: Counts) -> dict[str, dict[str, float]]:
    """Precision leaves out the statements that could not be matched to a formula."""
    result: dict[str, dict[str, float]] = {}
    for name, count in counts.items():
        result[name] = dict(count)
        if judged := count["right"] + count["wrong"]:
            result[name]["precision"] = round(count["right"] / judged, 3)
        if count["wanted"]:
            result[name]["recall"] = round(count["found"] / count["wanted"], 3)
    return result
