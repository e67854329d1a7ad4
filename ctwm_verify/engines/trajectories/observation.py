"""What a statement about trajectories appears to be on one case. This never certifies anything.

Two numbers count as equal when the error bounds cannot tell them apart, and quantifiers over time
look at a grid.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import Any

from ctwm_verify.engines.trajectories.closed_forms import Problem
from ctwm_verify.engines.trajectories.solutions import LATE, Solutions, limit_of, run
from ctwm_verify.logic.exact import Evaluator, Stack, operation
from ctwm_verify.logic.terms import TIME, Sort, Term, unfold

_ROUNDING = 1e-12
_CHEAP = frozenset({"and", "or", "not", "at", "in", "add", "scale", "forall"})  # not worth keeping


class Observer(Evaluator):
    def __init__(self, solutions: Solutions, lender: Evaluator | None = None) -> None:
        super().__init__(solutions.case, lender)
        self.solutions = solutions
        self.close_call = False  # whether some a < b was denied although a seemed the smaller
        self._seen: dict[tuple[Any, ...], Any] = {}

    def range_of(self, sort: Sort) -> Iterable[Any]:
        return self.solutions.times if sort is TIME else super().range_of(sort)

    def over_time(self, term: Term, stack: Stack) -> Any:
        if term.op in _CHEAP:
            return operation(term)(self, stack)
        # Values on the stack are few and long-lived, and fractions are slow to hash.
        loose = [v for k, v in enumerate(stack) if term.loose >> k & 1]
        key = (term, *(id(v) if isinstance(v, Fraction) else v for v in loose))
        if key not in self._seen:
            self._seen[key] = self._observe(term, stack)
        return self._seen[key]

    def _observe(self, term: Term, stack: Stack) -> Any:
        match term.op:
            case "call":
                return self(_unfolded(term), stack)
            case "flow":
                problem = self.solutions.problem(term, self, stack)
                return tuple(self.solutions.state(problem, self(term.args[3], stack)).opinions)
            case "limsup":
                return self(term.args[0], (LATE, *stack))
            case "<" | "<=" | "=":
                a, b = self(term.args[0], stack), self(term.args[1], stack)
                error = self.solutions.error
                slack = _gain(term) * (error + _ROUNDING) if error else 0
                gap = float(b) - float(a) if slack else b - a
                self.close_call |= term.op == "<" and 0 < gap <= slack
                return {"<": gap > slack, "<=": gap >= -slack, "=": abs(gap) <= slack}[term.op]
            case "well_posed":
                return self._step_sizes_agree(self(term.args[0], stack))
            case "consensus_is_null":
                return not any(map(self._ends_in_consensus, self._generic_starts()))
        return operation(term)(self, stack)

    def _step_sizes_agree(self, start: tuple[Fraction, ...]) -> bool:
        problem = Problem.free(self.case.counts, start)
        coarse, fine = (run(problem, [Fraction(4)], tol) for tol in (1e-3, 1e-6))
        return bool(abs(coarse.state - fine.state).max() <= coarse.error_bound + fine.error_bound)

    def _generic_starts(self) -> list[tuple[Fraction, ...]]:
        random = Random(str(self.case.counts))
        draw = lambda: random.sample(range(1000), len(self.case))
        return [tuple(Fraction(k, 100) for k in draw()) for _ in range(2)]

    def _ends_in_consensus(self, start: tuple[Fraction, ...]) -> bool:
        problem = Problem.free(self.case.counts, start)
        opinions, error = limit_of(problem, self.solutions.tol or 1e-6)
        return bool(max(opinions) - min(opinions) <= 2 * error)


_unfolded = lru_cache(maxsize=1 << 10)(unfold)


@lru_cache(maxsize=1 << 12)
def _gain(term: Term) -> float:
    """How many times the error of one state can count in the value of a term."""
    if not term.temporal or term.op in ("mass", "bound"):
        return 0
    if term.op == "flow":
        return 1
    if term.op == "call":
        return _gain(unfold(term))
    if term.op == "if":
        return max(map(_gain, term.args[1:]))
    return (abs(float(term.data)) if term.op == "scale" else 1) * sum(map(_gain, term.args))
