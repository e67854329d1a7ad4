"""What a statement about trajectories or orbits appears to be on one case. It certifies nothing.

A formula's value is a margin, which is positive if it holds: up to 1 for how clearly a comparison
does, so that a near miss shows. A quantifier looks at a grid, and wherever a comparison changes.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from random import Random
from typing import Any

from ctwm_verify.engines.trajectories.floats import (
    ROUNDING,
    RUNAWAY,
    Blurred,
    NoLimit,
    State,
    TooLate,
    crossing,
    gap,
)
from ctwm_verify.engines.trajectories.margins import margin_of, to_float
from ctwm_verify.engines.trajectories.pieces import Path
from ctwm_verify.engines.trajectories.steps import FAR, Steps
from ctwm_verify.logic.exact import Evaluator, Stack, Undecidable
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.temporal import is_finite
from ctwm_verify.logic.terms import (
    NODE,
    REAL,
    SET,
    STEP,
    TIME,
    TRUTH,
    VECTOR,
    Sort,
    Term,
    parts,
    plain,
)

_TIMES = (0, 1 / 64, 1 / 4, 1 / 2, 1, 2, 3, 4.5, 8, 14, 28, 250)
_DELAYS = (0, 1 / 64, 1, 2.5, 5)
CLOSE = 16  # the density of a close look
_recent_path = lru_cache(maxsize=16)(Path)
_known_path = lru_cache(maxsize=1 << 12)(Path)  # a thorough search comes back to its cases


class Glance:
    """`density` makes every grid finer. If it is `lenient`, ties count for the statement."""

    def __init__(
        self, exact: Evaluator, statement: Statement, density: int = 1, *, lenient: bool = False
    ) -> None:
        self.exact, self.case, self.nodes = exact, exact.case, exact.nodes
        self.density, self.lenient = density, lenient
        self.constants, self.is_delicate, self.looks_far = _survey(statement.formula)
        self.kept: dict[Any, Any] = {}
        self.paths: dict[Any, Path] = {}
        self.orbits: dict[Any, Steps] = {}
        self.log: dict[Any, float] | None = None  # the gap in each comparison, on this grid point
        self.level = (
            0  # how many variables the quantifier that keeps the log has bound, with its own
        )
        self.hints: list[Any] = []  # the values at which quantifiers failed
        kinds = statement.parameters
        self.vectors = [to_float(v) for k, v in self.case.values.items() if kinds[k] == "Opinions"]
        self.numbers = [float(v) for k, v in self.case.values.items() if kinds[k] == "Real"]
        self._levels = [*self.constants, *self.numbers]
        self.numbers += [v.real for vector in self.vectors for v in vector]
        self.noise = ROUNDING * max(map(abs, self.numbers), default=0)

    @property
    def is_out_of_scale(self) -> bool:
        """Whether the opinions are so large that rounding hides the statement's other numbers."""
        return not self.is_delicate and any(0 < abs(c) < 1e3 * self.noise for c in self._levels)

    def margin(self, formula: Term, side: int = 1) -> float:
        """`side` is 1 if the statement needs the formula to hold, and −1 if to fail."""
        return float(margin_of(formula, side)(self, ()))

    def path(self, *problem: Any) -> Path:
        if (path := self.paths.get(problem)) is None:
            solve = _known_path if self.density > 1 else _recent_path
            path = self.paths[problem] = solve(*problem, self.density)
        return path

    def state(self, path: Path, t: complex) -> State:
        x = path.limit() if t.real == math.inf else path(t.real + t.imag)
        slowness = (
            1 / (path.slowest() or 1e-6) if self.lenient else 1
        )  # a missed switch tells later
        self.noise = max(self.noise, path.noise * max(1, slowness / 100))
        return x

    def after(self, orbit: Steps, k: complex) -> State:
        """At an infinite count, the imaginary part says which of the last states is meant."""
        self.noise = max(self.noise, orbit.noise)
        if k.real == math.inf:
            return (cycle := orbit.limits())[int(k.imag) % len(cycle)]
        return orbit(max(0, math.floor(k.real + k.imag + 1e-9)))

    def limit_superior(self, value: Callable[[complex], complex], of_steps: bool) -> complex:
        values = [value(complex(math.inf))]
        period = math.lcm(*(len(orbit.ending) or 1 for orbit in self.orbits.values()))
        values += [value(complex(math.inf, k)) for k in range(1, period) if of_steps]
        if abs(limit := max(v.real for v in values)) > RUNAWAY / 1e10:
            raise NoLimit("a limit that is infinite")
        return complex(limit)

    def is_well_posed(self, W: Any, x: State) -> bool:
        """Whether starting again on the way leads to the same state."""
        path = self._free(W, x)
        ends = zip(path(4), self._free(W, path(1))(3), strict=True)
        return not any(gap(a, b, 1e5 * path.noise) for a, b in ends)

    def disagrees(self, W: Any) -> bool:
        """Whether two random starts both end in disagreement."""
        random = Random(str(W))
        for _ in range(2):
            path = self._free(
                W, tuple(complex(k / 100) for k in random.sample(range(1000), len(W)))
            )
            if max(ends := [v.real for v in path.limit()]) - min(ends) <= path.noise:
                return False
        return True

    def _free(self, W: Any, x: State) -> Path:
        return self.path(W, x, (0j,) * len(x), (0j,) * len(x), "repaired", "median")

    def least(
        self, sort: Sort, since: float, claim: Callable[[Any], float], stack: Stack, side: int
    ) -> tuple[float, Any]:
        """The least margin that a quantifier's claim is seen to have, and where."""
        outer, seen = (self.log, self.level), []
        density = min(self.density, 1 + (self.density > 2)) if self.level else self.density
        logs: dict[float, dict[Any, float]] = {}

        def fails_among(points: Iterable[Any]) -> bool:
            for point in points:
                self.log, self.level = {} if sort in (TIME, REAL) else None, len(stack) + 1
                try:
                    seen.append((claim(point if sort is VECTOR else complex(point)), point))
                except TooLate:
                    if not seen:
                        raise
                    continue
                if seen[-1][0] < 0:
                    self.hints.append(point)
                    return True
                if self.log:
                    logs[point] = self.log
            return False

        try:
            _ = (
                fails_among([(0j,) * len(self.nodes) if sort is VECTOR else since])
                or fails_among(self._grid(sort, since, side, density))
                or fails_among(self._changes(dict(logs), stack))
                or fails_among(self._dips(seen) if sort is TIME and density > 1 else ())
            )
        finally:
            self.log, self.level = outer
        return min(seen, key=lambda pair: pair[0])

    def _grid(self, sort: Sort, since: float, side: int, density: int) -> Iterable[Any]:
        if sort is TIME:
            slowest = min((p.slowest() for p in self.paths.values()), default=1.0)
            grid = {*_TIMES, *(since + delay for delay in _DELAYS)}
            if side < 0 or density > 1:  # what lasts only a moment is often near a switch
                switches = [path.first_switches() for path in self.paths.values()][:3]
                grid |= {(a + b) / 2 for starts in switches for a, b in pairwise(starts)}
                grid |= {since + 1e-3, *(since + 10.0**-k for k in range(4, 9) if self.density > 2)}
            if slowest < 0.25 or self.looks_far:
                end = max(1e6 * self.looks_far, 200 / slowest if slowest else 1e16)
                grid |= {
                    4.0**k for k in range(3, int(math.log(end, 4)) + 2) if k < 12 or k % 3 == 0
                }
                grid |= {2 * since, *(c for c in self.constants if self.looks_far and c < 1e12)}
            spans = pairwise([since, *sorted(t for t in grid if t > since)])
            steps = range(1, density + 1)
            return [a + (b - a) * k / density for a, b in spans for k in steps]
        if sort is STEP:
            reach = max((orbit.reach for orbit in self.orbits.values()), default=0)
            later = {k + d for k in (32, 64, 128, *map(int, self.constants)) for d in (0, 1)}
            later |= {FAR} if side < 0 and any(o.is_slow for o in self.orbits.values()) else set()
            near = {since + k for k in range(max(reach, 4) + 3)}
            return sorted(float(k) for k in near | later if k > since)
        vectors = [*self.vectors, *(v for v in self.kept.values() if _is_state(v))][:12]
        if sort is VECTOR:
            random = Random(str(self.case.W))
            levels = [range(2)] * 4 + [range(-20, 21)] * 4
            return vectors + [tuple(complex(random.choice(r)) for _ in self.nodes) for r in levels]
        values = {
            1.0,
            *self.numbers,
            *self.constants,
            *(v.real + v.imag for x in vectors for v in x),
        }
        size = max(map(abs, values))
        return sorted({*values, *(s * size * k for s in (1, -1) for k in (1e-3, 1, 3, 30))})

    def _changes(self, logs: dict[float, dict[Any, float]], stack: Stack) -> Iterable[float]:
        """Where a comparison turns round between two grid points, and just before and after."""
        found = set()
        for (a, before), (b, after) in pairwise(sorted(logs.items())):
            for key, at_a in before.items():
                if ((at_b := after.get(key, at_a)) > 0) != (at_a > 0):
                    self.log, (measure, inner) = None, key
                    f = lambda t, m=measure, s=inner: m(self, (*s, complex(t), *stack))
                    with suppress(TooLate):
                        found.add(t := crossing(f, a, b, at_a, at_b))
                        yield from (t, min(b, t + (δ := 1e-7 * (abs(t) + 1e-3))), max(a, t - δ))
                if len(found) > 8 * self.density:
                    return

    def _dips(self, seen: list[tuple[float, Any]]) -> Iterable[float]:
        """Close in on the time of a near miss. Each point is added to `seen` before the next."""
        for _ in range(4):
            margin, t = min(seen)
            if margin > 0.3:
                return
            times = sorted({point for _, point in seen})
            k = times.index(t)
            yield from ((t + other) / 2 for other in times[max(k - 1, 0) : k + 2] if other != t)


def _is_state(value: Any) -> bool:
    return isinstance(value, tuple) and isinstance(value[0], complex)


@lru_cache(maxsize=256)
def _survey(formula: Term) -> tuple[list[float], bool, bool]:
    """Its constants; whether any is too large or small for floats; and whether time is named."""
    terms = list(parts(plain(formula)))
    constants = {t.data for t in terms if isinstance(t.data, Fraction)}
    is_delicate = any(c and not 1e-7 < abs(c) < 1e7 for c in constants)
    guards = {t.args[0].args[0] for t in terms if t.op == "or" and t.args and t.args[0].op == "not"}
    names_time = any(
        arg.op == "bound" and arg.sort is TIME
        for t in terms
        if t.op not in ("flow", "orbit", "decayed") and not (t.op == "<=" and t in guards)
        for arg in t.args
    )
    numbers = sorted({to_float(t.data).real for t in terms if t.op == "number"})
    return numbers[-12:], is_delicate, names_time


class Observer(Evaluator):
    """A close look, as an evaluator of truths and floats, for working a suspect through."""

    def __init__(self, case: Case, statement: Statement) -> None:
        super().__init__(case)
        self.glance = Glance(Evaluator(case), statement, CLOSE)

    def __call__(self, term: Term, stack: Stack = ()) -> Any:
        if is_finite(term):
            return self.glance.exact(term, stack)
        try:
            value = margin_of(term, 0)(self.glance, _inside(stack))
        except Blurred as why:
            raise Undecidable(str(why)) from None
        return value > 0 if term.sort is TRUTH else _outside(value)

    def exception(self, universal: Term, stack: Stack = ()) -> Any:
        if is_finite(universal):
            return self.glance.exact.exception(universal, stack)
        if universal.data[0] in (NODE, SET):
            values = self.range_of(universal.data[0])
            return next((v for v in values if not self(universal.args[0], (v, *stack))), None)
        return None if self(universal, stack) else _outside(self.glance.hints[-1])


def _inside(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_inside, value))
    return complex(value) if isinstance(value, float) else value


def _outside(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_outside, value))
    return float(value.real + value.imag) if isinstance(value, complex | float) else value
