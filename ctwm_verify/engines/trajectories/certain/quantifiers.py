"""Decide "for all times", "for all steps" and limits, by running a property on an unknown time.

Time is swept from left to right. Each comparison is answered for the stretch just ahead, and notes
where its answer next changes; the next stretch starts there. So finitely many runs cover all times.
"""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.certain.roots import (
    Root,
    normal,
    roots_of,
    sign_after,
    sign_at,
)
from ctwm_verify.engines.trajectories.certain.sums import (
    FLAT,
    Range,
    Shape,
    Signs,
    Sum,
    Unknown,
    Unsettled,
    bounds,
    by_shape,
    collected,
    exponential,
    key_of,
    linear_parts,
    monotone,
    range_product,
    sign,
    signs,
    terms_of,
)

Property = Callable[[Any], bool]
MOST_DOUBTS = 8
MOST_STEPS = 1024
NEGLIGIBLE = Fraction(1, 10**40)


class Moment(Unknown):
    """A positive time, or count of steps, that is not given as a fraction."""

    is_time = True

    def range_of(self, shape: Shape) -> Range:
        return 0, 1 if not shape[0] and shape[1] <= 0 and shape[2] <= 1 else math.inf

    def signs_of(self, parts: dict[Shape, Any]) -> Signs:
        first = next(iter(parts.values()))
        term, unit = next(iter(terms_of(first).items()))
        ratios = {shape: terms_of(c).get(term, 0) / unit for shape, c in parts.items()}
        if all(key_of(first * ratios[shape]) == key_of(c) for shape, c in parts.items()):
            return range_product(signs(first), (self.sign_of(ratios),) * 2)
        lows, highs = zip(*map(signs, parts.values()), strict=True)
        if min(lows) >= 0 or max(highs) <= 0:
            return sign(sum(lows)), sign(sum(highs))
        return self.rough_signs_of(parts)

    def sign_of(self, parts: dict[Shape, Fraction]) -> int:
        raise NotImplementedError

    def rough_signs_of(self, parts: dict[Shape, Any]) -> Signs:
        """Shapes are positive, so bounds on their coefficients give a curve below and one above."""

        def side(k: int) -> int:
            ends = {shape: end for shape, c in parts.items() if (end := bounds(c)[k])}
            if any(isinstance(end, float) for end in ends.values()):
                return 2 * k - 1
            return self.sign_of(ends) if ends else 0

        return side(0), side(1)


class Instant(Moment):
    """The time is this root."""

    def __init__(self, root: Root) -> None:
        super().__init__(root.low, root.high)
        self.root = root

    def sign_of(self, parts: dict[Shape, Fraction]) -> int:
        return sign_at(tuple((r, p, Fraction(c)) for (p, r, _), c in parts.items()), self.root)


class Stretch(Moment):
    """Any time after `start` and before `end`, which comes closer as questions are asked."""

    def __init__(self, start: Root) -> None:
        super().__init__(start.low, math.inf)
        self.start = start
        self.end: Root | None = None

    def ends_by(self, root: Root) -> None:
        if self.end is None or root.is_before(self.end):
            self.end = root

    def sign_of(self, parts: dict[Shape, Fraction]) -> int:
        curve = tuple((r, p, Fraction(c)) for (p, r, _), c in parts.items())
        for root in roots_of(normal(curve)):
            if self.start.is_before(root):
                self.ends_by(root)
                break
        return sign_after(curve, self.start)

    def example(self) -> Fraction:
        """A plain fraction inside it."""
        while self.end and self.end.low - self.start.high <= (
            width := _width(self.start, self.end)
        ):
            (self.start if _width(self.start) == width else self.end).narrow()
        unit = Fraction(1)
        while self.end and (self.start.high // unit + 1) * unit >= self.end.low:
            unit /= 2
        return (self.start.high // unit + 1) * unit


def _width(*roots: Root) -> Fraction:
    return max(root.high - root.low for root in roots)


class Late(Moment):
    """Any time that is late enough, given all earlier unknowns.

    If it counts steps, the answers given so far hold from `enough` on.
    """

    def __init__(self, *, counts_steps: bool) -> None:
        super().__init__(0, math.inf)
        self.counts_steps = counts_steps
        self.enough: Any = 1

    def range_of(self, shape: Shape) -> Range:
        self.enough = math.inf
        return (0, NEGLIGIBLE) if outgrows(FLAT, shape) > 0 else (0, math.inf)

    def sign_of(self, parts: dict[Shape, Fraction]) -> int:
        lead = max(parts, key=functools.cmp_to_key(outgrows))
        power, rate, base = lead[0], lead[1], Fraction(lead[2])
        rivals = [
            (-c / parts[lead], p - power, bounds(exponential(1, r - rate) * b * (1 / base))[1])
            for (p, r, b), c in parts.items()
            if self.counts_steps and c * parts[lead] < 0
        ]
        while (k := self.enough) <= MOST_STEPS and rivals:
            falling = all(Fraction(k + 1, k) ** max(p, 0) * ratio <= 1 for _, p, ratio in rivals)
            if falling and sum(c * Fraction(k) ** p * ratio**k for c, p, ratio in rivals) < 1:
                break
            self.enough *= 2
        return sign(parts[lead])

    def rough_signs_of(self, parts: dict[Shape, Any]) -> Signs:
        self.enough, seen = math.inf, []
        for shape in sorted(parts, key=functools.cmp_to_key(outgrows), reverse=True):
            seen += [found] if (found := signs(parts[shape])) != (0, 0) else []
            if found in ((1, 1), (-1, -1)):
                break
        return min(low for low, _ in seen), max(high for _, high in seen)


def outgrows(first: Shape, second: Shape) -> int:
    """Positive if the first shape grows faster than the second, and negative if more slowly."""
    (p, r, b), (power, rate, base) = first, second
    return sign(exponential(1, r - rate) * b - base) or p - power


class Period(Exception):
    """Asks to split a count of steps by its remainder: (the count, the modulus)."""


def exception_in(values: Iterable[Any], holds: Property, doubts: int | None = None) -> Any:
    """The first value that is sure to fail. It is None only if all are sure to hold."""
    unsettled = []
    for value in values:
        try:
            if not holds(value):
                return value
        except Unsettled as doubt:
            unsettled.append(doubt)
            if len(unsettled) == doubts:
                break
    if unsettled:
        raise unsettled[0]
    return None


def every(values: Iterable[Any], holds: Property) -> bool:
    return exception_in(values, holds) is None


def all_hold(*conditions: Callable[[], bool]) -> bool:
    return every(conditions, lambda condition: condition())


def one_holds(*conditions: Callable[[], bool]) -> bool:
    return not every(conditions, lambda condition: not condition())


def positive_times(*, instants: bool = True) -> Iterator[Any]:
    """Stretches and the instants between them. Each must be run before the next is asked for."""
    root: Any = Root(0)
    for _ in range(MOST_STEPS):
        yield (stretch := Stretch(root)).number()
        if (root := stretch.end) is None:
            return
        if instants:
            yield root.low if root.low == root.high else Instant(root).number()
    raise Unsettled("the answer changes too often")


def exception_among_times(holds: Property, since: Any, hints: Iterable[Any] = ()) -> Any:
    """A time t ≥ since at which the property fails, or None. Hints are only tried first."""
    with contextlib.suppress(Unsettled):
        if (found := exception_in(hints, lambda t: t < since or holds(t))) is not None:
            return found
    try:
        delays = itertools.chain([Fraction(0)], positive_times())
        found = exception_in(delays, lambda t: holds(since + t), MOST_DOUBTS)
    except Unsettled:
        if holds(since + (found := Late(counts_steps=False).number())):
            raise
    if found is None:
        return None

    def examples() -> Iterator[Any]:
        for v in linear_parts(found)[1]:
            if isinstance(v, Instant):
                holds(since + (v := Stretch(v.root)).number())
            if isinstance(v, Stretch):
                yield since + v.example()

    return _plainest(examples(), since + found, holds)


def _plainest(examples: Iterable[Any], failure: Any, holds: Property) -> Any:
    """A fraction at which the property fails too, if there is one among the examples."""
    with contextlib.suppress(Unsettled):
        return next((t for t in examples if not holds(t)), failure)
    return failure


def exception_among_numbers(holds: Property, hints: Iterable[Any] = ()) -> Any:
    found = []

    def on_side(side: int) -> bool:
        mirrored = [side * hint for hint in hints]
        found.append(exception_among_times(lambda t: holds(side * t), Fraction(0), mirrored))
        return found[-1] is None

    side = exception_in((1, -1), on_side)
    return side and side * found[-1]


def exception_among_hints(holds: Property, hints: Iterable[Any]) -> Any:
    """For a quantifier over vectors, which can only be refuted."""
    if (found := exception_in(hints, holds)) is None:
        raise Unsettled("a quantifier over opinions cannot be decided")
    return found


def late_steps(function: Callable[[Any], Any]) -> list[tuple[Any, Late, Any]]:
    """(k, m, function(k)) for k = period·m + each remainder, with the period that orbits need."""
    period = 1
    while True:
        lates = [Late(counts_steps=True) for _ in range(period)]
        counts = [period * late.number() + remainder for remainder, late in enumerate(lates)]
        try:
            return [(k, late, function(k)) for k, late in zip(counts, lates, strict=True)]
        except Period as wish:
            if wish.args[0] not in lates:
                raise
            if (period := period * wish.args[1]) > MOST_STEPS:
                raise Unsettled("a period is too long") from None


def exception_among_steps(holds: Property, since: Any = 0, hints: Iterable[Any] = ()) -> Any:
    """A whole k ≥ since at which the property fails, or None."""
    if not isinstance(since, Sum):
        since = Fraction(max(0, math.ceil(since)))
    elif not _is_surely_whole(since):
        return exception_among_steps(lambda k: k < since or holds(k), 0, hints)
    with contextlib.suppress(Unsettled):
        early = [*(since + k for k in range(4)), *(k for k in hints if is_whole(k) and k >= since)]
        if (found := exception_in(early, holds)) is not None:
            return found
    tails = late_steps(lambda k: holds(since + k))
    enough = max(late.enough for _, late, _ in tails) * len(tails)
    count = enough + len(tails) if enough <= MOST_STEPS else 0
    before = (since + k for k in range(count))
    if failures := [since + k for k, _, held in tails if not held]:
        return _plainest(before, failures[0], holds)
    if not count:
        raise Unsettled("too many steps come before the pattern settles")
    return exception_in(before, holds)


def is_whole(k: Any) -> bool:
    if not isinstance(k, Sum):
        return bool(k >= 0 and k == math.floor(k))
    constant, slopes = linear_parts(k)
    if all(getattr(v, "counts_steps", False) and c.denominator == 1 for v, c in slopes.items()):
        return constant.denominator == 1 and k >= 0
    raise Unsettled("a number may or may not be whole")


def _is_surely_whole(k: Any) -> bool:
    with contextlib.suppress(Unsettled):
        return is_whole(k)
    return False


def limit_superior(function: Callable[[Any], Any], *, of_steps: bool) -> Any:
    """It is a float if it is infinite."""
    if of_steps:
        limits = [_limit(value, late) for _, late, value in late_steps(function)]
    else:
        limits = [_limit(function((late := Late(counts_steps=False)).number()), late)]
    if infinite := [limit for limit in limits if isinstance(limit, float)]:
        limits = [limit for limit in limits if not isinstance(limit, float)]
        if max(infinite) > 0 or not limits:
            return max(infinite)
    return monotone(max, limits)


def _limit(value: Any, late: Late) -> Any:
    parts = by_shape(value, late)
    growing = {shape: c for shape, c in parts.items() if outgrows(shape, FLAT) > 0}
    if growing:
        least, greatest = signs(growing[max(growing, key=functools.cmp_to_key(outgrows))])
        if least != greatest or not least:
            raise Unsettled("a number may or may not grow without bound")
        return least * math.inf
    lasts = lambda factors: not any(v.fades_with is late for v, _ in factors)
    return collected(
        (term, c) for term, c in terms_of(parts.get(FLAT, 0)).items() if lasts(term[1])
    )


def as_real(limit: Any) -> Any:
    """An infinite limit stands for some number, of which nothing is known."""
    return Unknown(-math.inf, math.inf).number() if isinstance(limit, float) else limit


def is_under(limit: Any, level: Any) -> bool:
    return limit < 0 if isinstance(limit, float) else bool(limit <= level)
