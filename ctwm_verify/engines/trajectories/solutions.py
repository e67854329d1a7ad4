"""The solutions that one case needs, each with a bound on its error."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from ctwm_verify.engines.trajectories.closed_forms import Problem
from ctwm_verify.logic.statement import Case, Counts, Statement
from ctwm_verify.logic.terms import MAIN, TIME, Term, parts, plain
from ctwm_verify.model.network import Network

_TIMES = tuple(Fraction(k, 64) for k in (0, 1, 16, 64, 128, 256, 512))
_CLOSER_TIMES = (*_TIMES, *(Fraction(k, 4) for k in (*range(41), 64, 128, 256)), Fraction(1, 1024))

LATE = "late"
"""Stands for the time in a limit."""


class Unsettled(Exception):
    """A state or a limit could not be enclosed, so this case says nothing."""


class State(NamedTuple):
    opinions: Sequence[Any]  # fractions, or floats to be taken at their exact binary value
    error: float


def times_for(statement: Statement, *, closer: bool = False) -> tuple[Fraction, ...]:
    """Where "at all times" and "at some time" are looked at.

    The grid starts at 0, and again at each constant that the statement compares a time with.
    """
    return _grid(statement.formula, closer)


@lru_cache(maxsize=256)
def _grid(formula: Term, closer: bool) -> tuple[Fraction, ...]:
    starts = {Fraction(0)}
    for term in parts(plain(formula)):
        inside = list(parts(term)) if term.op in ("<", "<=", "=") else []
        if any(p.sort is TIME for p in inside) and not any(p.op == "flow" for p in inside):
            starts |= {abs(p.data) for p in inside if p.op == "number"}
    return tuple(sorted({s + t for s in starts for t in (_CLOSER_TIMES if closer else _TIMES)}))


class Solutions:
    """Closed forms where they exist; otherwise certified integration, unless `tol` is None."""

    def __init__(self, case: Case, tol: float | None, times: Sequence[Fraction]) -> None:
        self.case, self.tol = case, tol
        named = (v for v in case.values.values() if isinstance(v, Fraction) and 0 <= v <= times[-1])
        self.times = sorted({*times, *named})
        self.error = 0.0  # the largest bound so far
        self._problems: dict[tuple[Any, ...], Problem] = {}
        self._states: dict[tuple[int, Any], State] = {}

    @property
    def problems(self) -> list[Problem]:
        return list(self._problems.values())

    def problem(self, flow: Term, evaluate: Any, stack: tuple[Any, ...]) -> Problem:
        data = flow.args[:3]
        if flow.network is not MAIN:
            raise Unsettled("a trajectory is on a second network")
        if any(part.temporal for part in data):
            raise Unsettled("a trajectory starts from another trajectory")
        loose = data[0].loose | data[1].loose | data[2].loose
        key = (*data, flow.data, *(v for k, v in enumerate(stack) if loose >> k & 1))
        if key not in self._problems:
            start, strengths, target = (evaluate(part, stack) for part in data)
            self._problems[key] = Problem(self.case.counts, start, strengths, target, *flow.data)
        return self._problems[key]

    def knows(self, problem: Problem, t: Any) -> bool:
        return (id(problem), t) in self._states

    def state(self, problem: Problem, t: Any) -> State:
        key = (id(problem), t)
        if key not in self._states:
            if t is not LATE and t < 0:
                raise Unsettled("a time is negative")
            if exact := (problem.limit if t is LATE else problem.state(t)):
                self._states[key] = State(exact, 0.0)
            elif self.tol is None or (t is LATE and problem.drift):
                raise Unsettled("there is no closed form")
            else:
                self._integrate(problem, t, self.tol)
        return self._states[key]

    def _integrate(self, problem: Problem, t: Any, tol: float) -> None:
        if t is LATE:
            found = {LATE: limit_of(problem, tol)}
        else:
            times = [s for s in (self.times if t in self.times else [t]) if s > 0]
            result = run(problem, times, tol)
            if not result.finished or not result.error_bound < 1:
                raise Unsettled("the integration has no useful bound")
            states = (State(row, result.error_bound) for row in result.states.tolist())
            found = dict(zip(times, states, strict=True))
        for time, state in found.items():
            self._states[id(problem), time] = state
            self.error = max(self.error, state.error)


def run(problem: Problem, times: Sequence[Fraction], tol: float) -> Any:
    from ctwm_verify.dynamics import simulate

    network, x = _network(problem.W), problem.start
    return simulate(network, x, times[-1], tol, times=times, jobs=1, **_variant(problem))


def warm_up() -> None:
    """Load the integrator's kernels, or compile them."""
    follower = Problem.free(((0, 1), (0, 1)), (Fraction(1), Fraction(0)))
    run(follower, [Fraction(1)], 1e-3)


def limit_of(problem: Problem, tol: float) -> State:
    """An equilibrium, and a distance from it that the trajectory ends within.

    `simulate` would take short cuts through the very theorems that are under test.
    """
    from ctwm_verify.dynamics.limits import final_tube
    from ctwm_verify.dynamics.system import starts_of, system_of

    system = system_of(_network(problem.W), **_variant(problem))
    if (tube := final_tube(system, starts_of(system.network, problem.start), tol)) is None:
        raise Unsettled("the limit was not located")
    return State(tube.centre.opinions(), tube.radius + tube.centre.error)


def _variant(problem: Problem) -> dict[str, Any]:
    pins = {str(i + 1): γ for i, γ in enumerate(problem.strengths) if γ}
    if any(not 0 < γ <= 1 for γ in pins.values()):
        raise Unsettled("a strength is outside [0, 1]")
    free = {"pins": None, "target": None, "strength": 1, "form": "repaired", "rule": problem.rule}
    target = problem.target[0] if len(set(problem.target)) == 1 else problem.target
    pinned = {"pins": list(pins), "target": target, "strength": pins, "form": problem.form}
    return free | pinned if pins else free


@lru_cache(maxsize=1024)
def _network(W: Counts) -> Network:
    return Network(W)
