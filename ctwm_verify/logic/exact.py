"""What a finite statement means: its value on one case, in fractions. Part of the trusted core.

Each operation is computed straight from its definition. Nothing here is shared with the solver
encodings, so a witness that passes this replay does not depend on them.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.terms import NODE, SET, Sort, Term
from ctwm_verify.model.numbers import HALF


class Undecidable(Exception):
    """The term ranges over infinitely many values, so no finite computation gives it."""


def med_by_definition(row: Sequence[Fraction], x: Sequence[Fraction], own: Fraction) -> Fraction:
    """Definitions 1 and 2, word for word."""
    weighted = [(w, v) for w, v in zip(row, x, strict=True) if w]
    return next(
        m
        for m in sorted(x, key=lambda m: abs(m - own))
        if sum(w for w, v in weighted if v < m) <= HALF
        and sum(w for w, v in weighted if v > m) <= HALF
    )


class Evaluator:
    def __init__(self, case: Case) -> None:
        self.case, self.nodes = case, range(len(case))
        self._calls: dict[tuple[Any, ...], Any] = {}

    def __call__(self, term: Term, stack: tuple[Any, ...] = ()) -> Any:
        """The value of `term`; `stack` holds the bound variables, innermost first."""
        return self._value(term, self.case.values, stack)

    def range_of(self, sort: Sort) -> Iterable[Any]:
        if sort is NODE:
            return self.nodes
        if sort is SET:
            sizes = range(len(self.nodes) + 1)
            return (frozenset(s) for size in sizes for s in combinations(self.nodes, size))
        raise Undecidable(f"a quantifier over every {sort}")

    def _value(self, term: Term, free: Mapping[str, Any], stack: tuple[Any, ...]) -> Any:
        def value(part: Term) -> Any:
            return self._value(part, free, stack)

        def body(chosen: Any) -> Any:
            return self._value(term.args[0], free, (chosen, *stack))

        match term.op:
            case "bound":
                return stack[term.data[1]]
            case "variable":
                return free[term.data[1]]
            case "number" | "node":
                return term.data
            case "and":
                return all(map(value, term.args))
            case "or":
                return any(map(value, term.args))
            case "forall":
                return all(map(body, self.range_of(term.data[0])))
            case "set":
                return frozenset(filter(body, self.nodes))
            case "vector":
                return tuple(map(body, self.nodes))
            case "choice":
                candidates = list(self.range_of(term.sort))
                return next(filter(body, candidates), candidates[0])
            case "call":
                return self._call(term.args[0], *map(value, term.args[1:]))
        return self._apply(term, [value(arg) for arg in term.args])

    def _call(self, definition: Term, *arguments: Any) -> Any:
        key = (definition, *arguments)
        if key not in self._calls:
            body, *parameters = definition.args
            free = {p.data[1]: value for p, value in zip(parameters, arguments, strict=True)}
            self._calls[key] = self._value(body, free, ())
        return self._calls[key]

    def _apply(self, term: Term, arguments: list[Any]) -> Any:
        match term.op, *arguments:
            case "at", x, j:
                return x[j]
            case "in", members, j:
                return j in members
            case "not", p:
                return not p
            case "<=", a, b:
                return a <= b
            case "<", a, b:
                return a < b
            case "=" | "same", a, b:
                return a == b
            case "mass", i, members:
                return sum((self.case.W[i][j] for j in members), Fraction(0))
            case "med", x, i:
                return med_by_definition(self.case.W[i], x, x[i])
            case "largest", x, members:
                return max((x[j] for j in members), default=Fraction(0))
            case "add", *summands:
                return sum(summands, Fraction(0))
            case "scale", a:
                return term.data * a
            case "if", p, a, b:
                return a if p else b
            case "blend", share, a, b:
                return share * a + (1 - share) * b
        raise Undecidable(f"{term.op} is about trajectories")


def refutes(case: Case, statement: Statement) -> bool:
    """Whether the case meets every hypothesis of a finite statement, and breaks its conclusion."""
    return statement.size in (None, len(case)) and not Evaluator(case)(statement.formula)
