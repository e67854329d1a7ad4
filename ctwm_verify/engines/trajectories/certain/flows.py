"""The solution of ẋᵢ = cᵢ + aᵢFᵢ(x) − bᵢxᵢ, where F is Med or the weighted average.

It is a closed form where one is found to solve the equation at all times. Otherwise it is a chain
of polynomials. For 0 ≤ a ≤ b the flow never increases a distance in the sup norm, so the error of
any curve is at most the integral of its defect, and what is near an equilibrium stays so.
"""

import bisect
import contextlib
import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.certain.quantifiers import (
    NEGLIGIBLE,
    Late,
    Stretch,
    exception_in,
    positive_times,
)
from ctwm_verify.engines.trajectories.certain.recurrences import (
    Modes,
    Recurrence,
    Vector,
    next_of,
    value_of,
)
from ctwm_verify.engines.trajectories.certain.roots import Root
from ctwm_verify.engines.trajectories.certain.sums import (
    Sum,
    Unsettled,
    between,
    bounds,
    exponential,
    key_of,
    linear_parts,
)

DEGREE = 18
HORIZONS = (32, 64, 128, 256, 512)
MOST_PIECES = 4200
MOST_STRETCHES = 600


def median_of(row: Sequence[Any], x: Sequence[Any], i: int) -> Any:
    """Medᵢ(x): xᵢ, clamped between the lowest and the highest weighted median of the row."""
    heard = sorted((j for j, weight in enumerate(row) if weight), key=x.__getitem__)
    sums = list(itertools.accumulate(2 * row[j] for j in heard))
    low, high = (heard[find(sums, sum(row))] for find in (bisect.bisect_left, bisect.bisect_right))
    return x[low] if low == high else min(max(x[i], x[low]), x[high])


class Flow:
    """Call it with a time. Unless it `integrates`, it is `Unsettled` without a closed form."""

    def __init__(
        self, W: Any, x: Vector, γ: Vector, u: Vector, form: str, rule: str, integrates: bool = True
    ) -> None:
        if any(isinstance(g, Sum) or not 0 <= g <= 1 for g in γ):
            raise Unsettled("a strength is not a fraction in [0, 1]")
        self.W, self.start, self.strengths, self.targets = W, x, γ, u
        self.form, self.rule, self.integrates = form, rule, integrates
        self.a = [1 - Fraction(g) for g in γ]
        self.b = self.a if form == "printed" else [Fraction(1)] * len(x)
        self.c = [g * target for g, target in zip(γ, u, strict=True)]
        self.nodes = range(len(x))
        self.chain: Chain | None = None
        self.known: dict[Any, Vector] = {}

    def __call__(self, t: Any) -> Vector:
        if (key := key_of(t)) not in self.known:
            self.known[key] = self._state(t)
        return self.known[key]

    def _state(self, t: Any) -> Vector:
        if t < 0:
            raise Unsettled("a time is negative")
        if not isinstance(t, Sum) and not t:
            return self.start
        if self.modes is not None:
            return value_of(self.modes, functools.partial(growth, t))
        if not self.integrates:
            raise Unsettled("a trajectory has no closed form")
        self.chain = self.chain or Chain(self)
        return self.chain(t)

    def pull(self, x: Sequence[Any], i: int) -> Any:
        if self.rule == "average":
            return sum(weight * v for weight, v in zip(self.W[i], x, strict=True) if weight)
        return median_of(self.W[i], x, i)

    def field(self, x: Vector) -> Vector:
        return tuple(self.c[i] + self.a[i] * self.pull(x, i) - self.b[i] * x[i] for i in self.nodes)

    def derivatives(self, x: Vector) -> Iterator[Vector]:
        """Of the solution from x, at time 0. Nodes that are level are ordered by where they go."""
        series, constants = [(v,) for v in x], self.c
        while True:
            yield x
            if self.rule == "average":
                pulls = [self.pull(x, i) for i in self.nodes]
            else:
                pulls = [self.pull(series, i)[-1] for i in self.nodes]
            x = tuple(constants[i] + self.a[i] * pulls[i] - self.b[i] * x[i] for i in self.nodes)
            series, constants = [(*s, v) for s, v in zip(series, x, strict=True)], [0] * len(x)

    @functools.cached_property
    def modes(self) -> Modes | None:
        """The closed form. Both sides of the equation are continuous, so instants need no check."""
        with contextlib.suppress(Unsettled):
            if (modes := Recurrence(self.derivatives(self.start), 0).modes()) is None:
                return None

            def solves(t: Any) -> bool:
                basis = functools.cache(functools.partial(growth, t))
                return next_of(modes, basis) == self.field(value_of(modes, basis))

            starts_right = value_of(modes, functools.partial(growth, 0)) == self.start
            if starts_right and exception_in(positive_times(instants=False), solves, 1) is None:
                return modes
        return None

    def attracts(self, z: Vector) -> bool:
        """Whether every solution tends to the equilibrium z.

        Suppose that the greatest limsup of xᵢ − zᵢ is L > 0. It is less at a node with a < b, and
        then at a node whose pull is held down by nodes where it is less. Likewise from below.
        """

        def is_held(i: int, held: set[int], side: int) -> bool:
            if self.a[i] < self.b[i] or not self.b[i]:
                return self.a[i] < self.b[i]
            if self.rule == "average":
                return any(self.W[i][j] for j in held)
            gaps = [side * (v - self.pull(z, i)) for v in z]
            under = (j for j in self.nodes if gaps[j] < 0 or (gaps[j] == 0 and j in held))
            return 2 * sum(self.W[i][j] for j in under) > 1

        def all_are_held(side: int) -> bool:
            held: set[int] = set()
            for _ in self.nodes:
                held = {i for i in self.nodes if is_held(i, held, side)}
            return len(held) == len(z)

        return all_are_held(1) and all_are_held(-1)


def growth(t: Any, rate: Fraction, power: int) -> Any:
    return math.prod([t] * power, start=exponential(t, rate)) * Fraction(1, math.factorial(power))


class Chain:
    """Taylor polynomials, with coefficients in whole units, each with a bound on its error."""

    def __init__(self, flow: Flow) -> None:
        if any(isinstance(c, Sum) for c in flow.c):
            raise Unsettled("a target is not a fraction")
        ranges = [bounds(v) for v in flow.start]
        if any(isinstance(end, float) for ends in ranges for end in ends):
            raise Unsettled("a start has no bound")
        size = max(abs(v) for v in (*itertools.chain(*ranges), *flow.c))
        self.flow, self.unit = flow, Fraction(2) ** (_exponent(Fraction(size or 1)) - 90)
        self.x = [low // self.unit for low, _ in ranges]
        self.error = max(high - low for low, high in ranges) + self.unit
        self.times: list[Fraction] = [Fraction(0)]  # where the pieces start, and the last ends
        self.stretches = 0
        self.pieces: list[tuple[list[list[int]], Fraction]] = []

    def __call__(self, t: Any) -> Vector:
        first, slopes = linear_parts(t)
        if not slopes:
            return self._over(first, first)
        (v, slope), *others = slopes.items()
        if min(slopes.values()) < 0:
            raise Unsettled("time runs backwards")
        if lates := [unknown for unknown in slopes if isinstance(unknown, Late)]:
            return self._late(lates[-1])
        if others or not isinstance(v, Stretch):
            raise Unsettled("a trajectory with no closed form is asked for at an unknown time")
        if (stretches := self.stretches + 1) > MOST_STRETCHES:
            raise Unsettled("too many stretches of time")
        early, self.stretches = first + slope * v.start.low, stretches
        if self._stays(early):
            return self._over(early, None)
        late = (first + slope * v.start.high) * 8 // 1 / Fraction(8) + Fraction(1, 8)
        v.ends_by(Root((late - first) / slope))
        return self._over(early, late)

    def _late(self, late: Late) -> Vector:
        late.enough = math.inf
        if self.limit is None:
            return self._over(math.inf, None)
        return tuple(v + between(-NEGLIGIBLE, NEGLIGIBLE, late) for v in self.limit)

    @functools.cached_property
    def limit(self) -> Vector | None:
        z = self._equilibrium()
        return z if z is not None and self.flow.attracts(z) else None

    def _stays(self, t: Any) -> bool:
        return t >= HORIZONS[0] and self.tube is not None and t >= self.tube[0]

    def _over(self, early: Any, late: Any) -> Vector:
        """Bounds on the opinions between two times, or from one time on."""
        if late is None or (early > HORIZONS[1] and self._stays(early)):
            if self.tube is None:
                raise Unsettled("no equilibrium was found")
            return tuple(between(v - self.tube[2], v + self.tube[2]) for v in self.tube[1])
        self._reach(late)
        ranges = []
        for k in range(bisect.bisect_right(self.times, early) - 1, len(self.pieces)):
            if (start := self.times[k]) > late:
                break
            a, b = max(early, start) - start, min(late, self.times[k + 1]) - start
            polynomials, error = self.pieces[k]
            ranges.append([self._range(p, a, b, error) for p in polynomials])
        ends = ([*zip(*node, strict=True)] for node in zip(*ranges, strict=True))
        return tuple(between(min(lows), max(highs)) for lows, highs in ends)

    def _range(self, p: list[int], a: Fraction, b: Fraction, error: Fraction) -> Any:
        low = high = 0
        for c in reversed(p):
            ends = [(v * t.numerator) // t.denominator for v in (low, high) for t in (a, b)]
            low, high = min(ends) + c, max(ends) + 1 + c
        return low * self.unit - error, high * self.unit + error

    @functools.cached_property
    def tube(self) -> tuple[Fraction, Vector, Fraction] | None:
        """A time, an equilibrium, and a distance from it that is never exceeded after that time."""
        found, before = None, math.inf
        for horizon in HORIZONS:
            self._reach(horizon)
            gap: Any = math.inf
            if (z := self._equilibrium()) is not None:
                gap = max(abs(v * self.unit - w) for v, w in zip(self.x, z, strict=True))
                found = self.times[-1], z, gap + self.error
            if gap <= self.unit * 2**58 or (horizon > HORIZONS[0] and 10 * gap >= 9 * before):
                break
            before = gap
        return found

    def _equilibrium(self) -> Vector | None:
        """Where the nodes end if they keep following whom they follow now; tried a few times."""
        z: Any = tuple(v * self.unit for v in self.x)
        for _ in range(len(z) + 2):
            z = Recurrence(self.flow.derivatives(z), 0).limit()
            if z is None or not any(self.flow.field(z)):
                return z
        return None

    def _reach(self, t: Any) -> None:
        while self.times[-1] <= t:
            if len(self.pieces) + 2 * (t - self.times[-1]) > MOST_PIECES:
                raise Unsettled("the integration is too long")
            series = self.flow.derivatives(tuple(v * self.unit for v in self.x))
            terms = [
                [v // (self.unit * math.factorial(k)) for v in next(series)] for k in range(DEGREE)
            ]
            polynomials = [list(p) for p in zip(*terms, strict=True)]
            defect = self._defect(polynomials)
            halvings = next(k for k in itertools.count(1) if defect(k) <= 2 ** (44 + k))
            self.error += self.unit * (defect(halvings) / 2**halvings + DEGREE)
            self.pieces.append((polynomials, self.error))
            self.times.append(self.times[-1] + Fraction(1, 2**halvings))
            self.x = [sum(c >> (halvings * k) for k, c in enumerate(p)) for p in polynomials]

    def _defect(self, polynomials: list[list[int]]) -> Any:
        """A bound on the defect up to time 2⁻ᵏ, as a function of k.

        Node i's defect is Fᵢ of the curves aᵢpⱼ − (ṗᵢ + bᵢpᵢ − cᵢ). Each of them lies between two
        numbers, and Med is monotone, so this holds whoever is the median on the way.
        """
        flow, rows = self.flow, []
        for i, p in enumerate(polynomials):
            slope = [k * c for k, c in enumerate([*p, 0])][1:]
            demand = [math.floor(v + flow.b[i] * c) for v, c in zip(slope, p, strict=True)]
            demand[0] -= flow.c[i] // self.unit
            heard = polynomials
            if flow.rule == "average":
                heard = [[flow.pull(column, i) for column in zip(*polynomials, strict=True)]]
            top, bottom = flow.a[i].as_integer_ratio()
            rows.append(
                [[c * top // bottom - d for c, d in zip(q, demand, strict=True)] for q in heard]
            )

        @functools.cache
        def bound(halvings: int) -> Fraction:
            worst = 0
            for i, curves in enumerate(rows):
                moves = [[c >> (halvings * k) for k, c in enumerate(q) if k] for q in curves]
                for pick in (min, max):
                    ends = [
                        q[0] + sum(pick(c, 0) for c in m)
                        for q, m in zip(curves, moves, strict=True)
                    ]
                    worst = max(worst, abs(flow.pull(ends, i) if len(ends) > 1 else ends[0]))
            return Fraction(worst + 4 * DEGREE)  # for the coefficients that were rounded down

        return bound


def _exponent(size: Fraction) -> int:
    return size.numerator.bit_length() - size.denominator.bit_length()
