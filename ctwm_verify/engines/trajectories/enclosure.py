"""What a statement about trajectories is certain to be on one case. Part of the trusted core.

Numbers are intervals of fractions, widened by the integrator's error bound, and a formula is true,
false or unknown (None). A set is the pair of its certain and its possible members.
"""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from math import inf
from typing import Any

from ctwm_verify.engines.trajectories.solutions import LATE, Solutions, Unsettled, times_for
from ctwm_verify.logic.exact import Evaluator, Stack, Undecidable, med_by_definition
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.terms import REAL, SET, TIME, VECTOR, Term, unfold

Truth = bool | None
_ANY_TIME = (-inf, inf)


def certainly_refutes(case: Case, statement: Statement, tol: float | None) -> bool:
    """Whether the case is sure to break the statement; by closed forms alone if `tol` is None."""
    if statement.size not in (None, len(case)):
        return False
    return (
        Enclosure(Solutions(case, tol, times_for(statement))).truth(statement.formula, ()) is False
    )


class Enclosure:
    def __init__(self, solutions: Solutions) -> None:
        self.solutions, self.exact = solutions, Evaluator(solutions.case)

    def truth(self, term: Term, stack: Stack) -> Truth:
        with suppress(Unsettled, Undecidable):
            return self.value(term, stack)
        return None

    def value(self, term: Term, stack: Stack) -> Any:
        if not term.temporal:
            exact = self.exact(term, stack)
            if term.sort is VECTOR:
                return [(v, v) for v in exact]
            return (exact, exact) if term.sort in (REAL, TIME, SET) else exact
        first = term.args[0] if term.args else term
        match term.op:
            case "bound":
                t = stack[term.data[1]]
                return t if isinstance(t, tuple) else (t, t)
            case "call":
                return self.value(unfold(term), stack)
            case "not":
                return _not(self.truth(first, stack))
            case "and":
                return _all(self.truth(part, stack) for part in term.args)
            case "or":
                return _not(_all(_not(self.truth(part, stack)) for part in term.args))
            case "forall":
                return self._universal(term, stack)
            case "vector":
                return [self.value(first, (j, *stack)) for j in self.exact.nodes]
            case "set":
                inside = [self.truth(first, (j, *stack)) for j in self.exact.nodes]
                members = lambda truths: {j for j, p in enumerate(inside) if p in truths}
                return members((True,)), members((True, None))
            case "limsup":  # its body is continuous in the states, so it takes their limits
                return self.value(first, (LATE, *stack))
            case "flow":
                return self._flow(term, stack)
        return self._apply(term, [self.value(arg, stack) for arg in term.args])

    def _universal(self, term: Term, stack: Stack) -> Truth:
        at = lambda chosen: self.truth(term.args[0], (chosen, *stack))
        if term.data[0] is not TIME:
            return _all(map(at, self.exact.range_of(term.data[0])))
        if _all(map(at, self.solutions.times)) is False:
            return False
        return at(_ANY_TIME) or None

    def _flow(self, term: Term, stack: Stack) -> list[tuple[Fraction, Fraction]]:
        problem = self.solutions.problem(term, self.exact, stack)
        early, late = self.value(term.args[3], stack)
        if problem.drift == 0:
            return [(v, v) for v in problem.start]
        if early != late:
            raise Unsettled("the time is not one number")
        opinions, error = self.solutions.state(problem, early)
        return [(Fraction(v) - Fraction(error), Fraction(v) + Fraction(error)) for v in opinions]

    def _apply(self, term: Term, arguments: list[Any]) -> Any:
        W = self.exact.case.counts
        operation: Any = (term.op, *arguments)
        match operation:
            case "at", x, j:
                return x[j]
            case "in", (certain, possible), j:
                return _decide(j in certain, j not in possible)
            case "<", (a, b), (c, d):
                return _decide(b < c, a >= d)
            case "<=", (a, b), (c, d):
                return _decide(b <= c, a > d)
            case "=", (a, b), (c, d):
                return _decide(a == b == c == d, b < c or d < a)
            case "add", *summands:
                return tuple(map(sum, zip(*summands, strict=True)))
            case "scale", ends:
                return _hull(term.data * end if term.data else term.data for end in ends)
            case "if", p, then, otherwise:
                return _hull([*then, *otherwise]) if p is None else (then if p else otherwise)
            case "mass", i, sets:
                return tuple(self.exact.mass(i, members) for members in sets)
            case "med", x, i if _are_finite(*x):  # Med is monotone
                return tuple(med_by_definition(W[i], end, end[i]) for end in zip(*x, strict=True))
            case "largest", x, (certain, possible) if certain:
                return max(x[j][0] for j in certain), max(x[j][1] for j in possible)
            case "blend", shares, firsts, seconds if _are_finite(shares, firsts, seconds):
                return _hull(γ * a + (1 - γ) * b for γ in shares for a in firsts for b in seconds)
        raise Unsettled(f"{term.op} has no enclosure")


def _are_finite(*intervals: tuple[Any, Any]) -> bool:
    return all(abs(end) != inf for interval in intervals for end in interval)


def _decide(surely_true: bool, surely_false: bool) -> Truth:
    return True if surely_true else False if surely_false else None


def _not(p: Truth) -> Truth:
    return None if p is None else not p


def _all(truths: Iterable[Truth]) -> Truth:
    result: Truth = True
    for p in truths:
        if p is False:
            return False
        result = result and p
    return result


def _hull(values: Iterable[Any]) -> tuple[Any, Any]:
    ordered = sorted(values)
    return ordered[0], ordered[-1]
