"""First-order formulas in ProverQA's notation, decided by z3, for audits and one baseline."""

import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from leap_jax.errors import InputError, import_advice
from leap_jax.proof import Verdict

Term: TypeAlias = Any  # z3 has no types
_TOKEN = re.compile(r"-?\d+\.\d+|[\w'-]+|\S")
_KEPT_FORMULAS = 10_000
_BY_PRECEDENCE = ("↔", "→", "⊕", "∨", "∧")


class Solver:
    """`f(a) ≥ 1.5` and `f(a) ≤ 1.5` compare a quantity. Bad syntax raises ValueError."""

    def __init__(self, seconds: float = 5.0) -> None:
        try:
            import z3
        except ImportError as error:
            raise InputError(f"this needs z3; {import_advice(error, 'z3', 'solver')}") from None
        self._z3, self._milliseconds = z3, int(1000 * seconds)
        self._sort = z3.DeclareSort("Thing")
        self._parsed: dict[str, Term] = {}
        self.timeouts = 0

    def is_formula(self, text: str) -> bool:
        try:
            self._parse(text)
        except ValueError:
            return False
        return True

    def consistent(self, formulas: Sequence[str]) -> bool:
        """True also if the time runs out."""
        solver = self._z3.Solver()
        solver.set(timeout=self._milliseconds)
        solver.add(*map(self._parse, formulas))
        answer = solver.check()
        self.timeouts += answer == self._z3.unknown
        return bool(answer != self._z3.unsat)

    def decide(self, theory: Sequence[str], goal: str) -> Verdict | None:
        """None if the theory contradicts itself."""
        can_hold, can_fail = (self.consistent([*theory, each]) for each in (goal, f"¬({goal})"))
        if can_hold == can_fail:
            return Verdict.UNKNOWN if can_hold else None
        return Verdict.PROVED if can_hold else Verdict.REFUTED

    def _parse(self, text: str) -> Term:
        if text not in self._parsed:
            tokens = _TOKEN.findall(text)[::-1]
            try:
                term = self._binary(tokens, 0)
            except IndexError:
                raise ValueError(f"the formula {text!r} ends too soon") from None
            except RecursionError:
                raise ValueError(f"the formula {text[:40]!r}... is nested too deeply") from None
            if tokens:
                raise ValueError(f"the formula {text!r} goes on after its end")
            if len(self._parsed) == _KEPT_FORMULAS:
                self._parsed.clear()
            self._parsed[text] = term
        return self._parsed[text]

    def _binary(self, tokens: list[str], level: int) -> Term:
        if level == len(_BY_PRECEDENCE):
            return self._unary(tokens)
        z3, left = self._z3, self._binary(tokens, level + 1)
        if tokens[-1:] != [_BY_PRECEDENCE[level]]:
            return left
        join = {"↔": lambda a, b: a == b, "→": z3.Implies, "⊕": z3.Xor, "∨": z3.Or, "∧": z3.And}
        return join[tokens.pop()](left, self._binary(tokens, level))

    def _unary(self, tokens: list[str]) -> Term:
        z3, token = self._z3, tokens.pop()
        if token == "¬":
            return z3.Not(self._unary(tokens))
        if token in "∀∃":
            variable = z3.Const(tokens.pop(), self._sort)
            return (z3.ForAll if token == "∀" else z3.Exists)([variable], self._unary(tokens))
        if token == "(":
            inner = self._binary(tokens, 0)
            _expect(tokens, ")")
            return inner
        _expect(tokens, "(")
        names = [""]
        while (piece := tokens.pop()) != ")":
            names = [*names, ""] if piece == "," else [*names[:-1], names[-1] + piece]
        compares = tokens[-1:] in (["≥"], ["≤"])
        sorts = [self._sort] * len(names) + [z3.RealSort() if compares else z3.BoolSort()]
        atom = z3.Function(token, *sorts)(*(z3.Const(name, self._sort) for name in names))
        if not compares:
            return atom
        return atom >= float(tokens.pop()) if tokens.pop() == "≥" else atom <= float(tokens.pop())


def _expect(tokens: list[str], wanted: str) -> None:
    if (found := tokens.pop()) != wanted:
        raise ValueError(f"a formula has {found!r} where {wanted!r} belongs")
