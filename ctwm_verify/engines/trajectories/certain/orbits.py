"""The orbit of a map, exactly: step by step, and then as a cycle or a closed form."""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.certain.quantifiers import (
    MOST_STEPS,
    Period,
    exception_among_steps,
    is_whole,
)
from ctwm_verify.engines.trajectories.certain.recurrences import (
    Modes,
    Recurrence,
    Vector,
    next_of,
    value_of,
)
from ctwm_verify.engines.trajectories.certain.sums import (
    Sum,
    Unsettled,
    between,
    bounds,
    exponential,
    key_of,
    linear_parts,
    terms_of,
)

MOST_BITS = 45_000
GUESSES = tuple(itertools.product((0, 4, 16, 64), (1, 2, 3, 4, 6)))  # first step, and period


class Orbit:
    """Call it with a count of steps. Unless it `encloses`, it needs a cycle or a closed form."""

    def __init__(self, x: Vector, step: Callable[[Vector], Vector], encloses: bool = True) -> None:
        self.step, self.states, self.encloses = step, [x], encloses
        self.cycle: tuple[int, int] | None = None  # its first step, and its length
        self.is_enclosed = False
        self.known: dict[Any, Vector] = {}
        self._seen = {key_of(x): 0}

    def __call__(self, k: Any) -> Vector:
        if (key := key_of(k)) not in self.known:
            self.known[key] = self._at(k)
        return self.known[key]

    def _at(self, k: Any) -> Vector:
        if not isinstance(k, Sum) and (k := max(0, math.floor(k))) <= MOST_STEPS:
            return self._state(k)
        if not is_whole(k):
            raise Unsettled("a count of steps is not whole")
        constant, slopes = linear_parts(k)
        first, period, modes = self.tail or self._box()
        for late, slope in slopes.items():
            if slope % period:
                raise Period(late, period // math.gcd(period, int(slope)))
        if k < first:
            raise Unsettled("a count of steps is not known")
        remainder = int(constant - first) % period
        if isinstance(modes, tuple):
            return self._after(tuple(between(*ends) for ends in modes), remainder)
        if constant > 100 * MOST_STEPS and len(modes) > 1:
            raise Unsettled("there are too many steps")
        rounds = (k - first - remainder) * Fraction(1, period)
        return self._after(value_of(modes, functools.partial(power, rounds)), remainder)

    def _after(self, x: Vector, steps: int) -> Vector:
        return functools.reduce(lambda state, _: self.step(state), range(steps), x)

    def _state(self, k: int) -> Vector:
        while len(self.states) <= k and not self.cycle:
            if max(map(_bits, self.states[-1])) > MOST_BITS:
                raise Unsettled("the numbers grow too long")
            x = self.step(self.states[-1])
            if (first := self._seen.setdefault(key_of(x), len(self.states))) < len(self.states):
                self.cycle = first, len(self.states) - first
            else:
                self.states.append(x)
        first, period = self.cycle or (k, 1)
        return self.states[min(k, first + (k - first) % period)]

    def _guesses(self) -> Iterator[tuple[int, int, Recurrence]]:
        with contextlib.suppress(Unsettled):
            for first, period in GUESSES:
                self._state(first + 16)
                states = map(self._state, itertools.count(first, period))
                yield first, period, Recurrence(states, 1)

    @functools.cached_property
    def tail(self) -> tuple[int, int, Modes] | None:
        """(first, period, modes): the modes' value at m is the state at step first + period·m."""
        for first, period, recurrence in self._guesses():
            if self.cycle:
                return *self.cycle, {(Fraction(1), 0): self.states[self.cycle[0]]}
            modes = recurrence.modes()
            if modes and min(modes)[0] > 0 and self._continues(self._state(first), period, modes):
                return first, period, modes
        return None

    def _continues(self, x: Vector, period: int, modes: Modes) -> bool:
        def follows(m: Any) -> bool:
            basis = functools.partial(power, m)
            return self._after(value_of(modes, basis), period) == next_of(modes, basis)

        with contextlib.suppress(Unsettled):
            starts_right = value_of(modes, functools.partial(power, 0)) == x
            return starts_right and exception_among_steps(follows) is None
        return False

    def _box(self) -> Any:
        if not self.encloses or self.box is None:
            raise Unsettled("an orbit has no closed form")
        self.is_enclosed = True
        return self.box

    @functools.cached_property
    def box(self) -> tuple[int, int, Vector] | None:
        """(first, period, box): it holds that step, and `period` steps map it into itself."""
        for first, period, recurrence in list(self._guesses())[-5:]:
            z, x = recurrence.limit(), self._state(first := first + 64 * period)
            if z is None or any(isinstance(v, Sum) for v in (*x, *z)):
                continue
            radius = max(abs(v - w) for v, w in zip(x, z, strict=True))
            box = tuple((v - radius, v + radius) for v in z)
            with contextlib.suppress(Unsettled):
                image = map(bounds, self._after(tuple(between(*ends) for ends in box), period))
                if all(a <= c and d <= b for (a, b), (c, d) in zip(box, image, strict=True)):
                    return first, period, box
        return None


def _bits(a: Any) -> int:
    return sum(500 + (c.numerator * c.denominator).bit_length() for c in terms_of(a).values())


def power(m: Any, root: Fraction, p: int) -> Any:
    ways = math.prod((m - j) * Fraction(1, j + 1) for j in range(p))
    return ways * exponential(m - p, 0, root)
