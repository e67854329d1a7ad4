"""Comparisons of real terms as bounds for the simplex method."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ctwm_verify.coq.learning import Clause
from ctwm_verify.coq.simplex import LOWER, UPPER, Bound, Clash, Number, Simplex
from ctwm_verify.logic.terms import Term

COMPARISONS = ("<", "<=", "=")
Linear = tuple[dict[int, Fraction], Fraction]
"""A coefficient for each of the simplex's variables, and a constant."""


@dataclass(frozen=True)
class Farkas:
    """For literals a ⋈ b that cannot all hold, weights under which the a − b sum to a constant."""

    weights: dict[int, int]


class Comparison(NamedTuple):
    """a ⋈ b, where a − b is factor·(variable − level)."""

    op: str
    variable: int
    factor: Fraction
    level: Fraction


class Arithmetic:
    """`notice` hears of each term that is not linear in others, and so becomes an unknown."""

    def __init__(self, notice: Callable[[Term], None]) -> None:
        self._notice, self._simplex = notice, Simplex()
        self._forms: dict[Term, Linear] = {}
        self._slacks: dict[tuple[tuple[int, Fraction], ...], int] = {}
        self._comparisons: dict[int, Comparison] = {}

    def form(self, term: Term) -> Linear:
        if term in self._forms:
            return self._forms[term]
        if term.op == "number":
            self._forms[term] = {}, term.data
        elif term.op in ("add", "scale"):
            factor = term.data if term.op == "scale" else 1
            self._forms[term] = self._combined((factor, part) for part in term.args)
        else:  # unknowns start apart, so that few are equal by chance
            start = Fraction(len(self._forms) ** 2 + 2)
            self._forms[term] = {self._simplex.unknown(start): Fraction(1)}, Fraction(0)
            self._notice(term)
        return self._forms[term]

    def _combined(self, parts: Iterable[tuple[Fraction | int, Term]]) -> Linear:
        total: dict[int, Fraction] = {}
        constant = Fraction(0)
        for factor, part in parts:
            coefficients, offset = self.form(part)
            constant += factor * offset
            for x, coefficient in coefficients.items():
                total[x] = total.get(x, 0) + factor * coefficient
        return {x: coefficient for x, coefficient in total.items() if coefficient}, constant

    def value_of(self, term: Term) -> Number:
        return self._simplex.value_of(*self.form(term))

    def declare(self, number: int, comparison: Term) -> None:
        gap, constant = self._combined(zip((1, -1), comparison.args, strict=True))
        factor = gap[min(gap)] if gap else Fraction(1)
        key = tuple((x, gap[x] / factor) for x in sorted(gap))
        if key not in self._slacks:
            self._slacks[key] = min(gap) if len(gap) == 1 else self._simplex.slack(dict(key))
        found = Comparison(comparison.op, self._slacks[key], factor, -constant / factor)
        self._comparisons[number] = found

    def assume(self, literals: Iterable[int]) -> Clause | None:
        """That two terms differ is no bound. It is left to the caller."""
        for literal in literals:
            if abs(literal) not in self._comparisons:
                continue
            op, x, factor, level = self._comparisons[abs(literal)]
            if op == "=":
                sides, is_strict = (UPPER, LOWER) * (literal > 0), False
            else:
                sides = (UPPER if (factor > 0) == (literal > 0) else LOWER,)
                is_strict = (op == "<") == (literal > 0)
            for side in sides:
                bound = Bound((level, Fraction(-side * is_strict)), literal)
                if clash := self._simplex.restrict(x, side, bound):
                    return self._lemma(clash)
        return self._lemma(clash) if (clash := self._simplex.settle()) else None

    def _lemma(self, clash: Clash) -> Clause:
        weights = {p: weight / self._comparisons[abs(p)].factor for p, weight in clash}
        unit = lcm(*(weight.denominator for weight in weights.values()))
        return Clause([-p for p in weights], Farkas({p: int(w * unit) for p, w in weights.items()}))

    def mark(self) -> int:
        return len(self._simplex.history)

    def undo(self, mark: int) -> None:
        self._simplex.undo(mark)

    def prefers(self, variable: int) -> bool | None:
        if variable not in self._comparisons:
            return None
        op, x, factor, level = self._comparisons[variable]
        value, limit = self._simplex.values[x], (level, 0)
        return op != "<" if value == limit else op != "=" and (value < limit) == (factor > 0)
