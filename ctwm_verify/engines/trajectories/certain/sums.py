"""Numbers such as 2 − 3t·exp(−t) + ε, and their signs. No answer here depends on rounding.

A number is a fraction or a `Sum` of terms c·exp(q)·Π vᵖ·exp(r·v)·bᵛ, with fractions c, q, r, b and
unknowns v. Distinct terms are linearly independent (Lindemann and Weierstrass), so what is zero
cancels, and any other constant shows its sign at some precision.
"""

import decimal
import functools
import itertools
import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

Shape = tuple[int, Any, Any]  # p, r and b
Signs = tuple[int, int]  # the least and the greatest sign that a number can have
Range = tuple[Any, Any]  # fractions, or infinite
FLAT: Shape = (0, 0, 1)
DIGITS = (30, 120, 1200)


class Unsettled(Exception):
    """The answer is not certain."""


class Unknown:
    """A number of which only a range is known. It may tend to 0 as the time `fades_with` grows."""

    serials = itertools.count()
    is_time = False

    def __init__(self, low: Any, high: Any, fades_with: Any = None) -> None:
        self.low, self.high, self.fades_with = low, high, fades_with
        self.serial = next(self.serials)

    def number(self) -> Any:
        return Sum({(0, ((self, (1, 0, 1)),)): Fraction(1)})

    def range_of(self, shape: Shape) -> Range:
        return functools.reduce(range_product, [(self.low, self.high)] * shape[0])

    def signs_of(self, parts: dict[Shape, Any]) -> Signs:
        """For a time: the signs of the sum of these shapes, each times its coefficient."""
        raise NotImplementedError


class Sum:
    """Arithmetic and comparisons work as for fractions, but a comparison may be `Unsettled`."""

    def __init__(self, terms: dict[Any, Fraction]) -> None:
        self.terms = terms  # (q, ((v, shape), ...)): c

    def __add__(self, other: Any) -> Any:
        return collected([*self.terms.items(), *terms_of(other).items()])

    def __mul__(self, other: Any) -> Any:
        pairs = itertools.product(self.terms.items(), terms_of(other).items())
        return collected(((q + r, _merged(f, g)), c * d) for ((q, f), c), ((r, g), d) in pairs)

    def __neg__(self) -> Any:
        return Sum({term: -c for term, c in self.terms.items()})

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __lt__(self, other: Any) -> bool:
        return _has_sign(self - other, {-1})

    def __le__(self, other: Any) -> bool:
        return _has_sign(self - other, {-1, 0})

    def __gt__(self, other: Any) -> bool:
        return not self <= other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __eq__(self, other: Any) -> bool:
        return _has_sign(self - other, {0})

    __radd__, __rmul__ = __add__, __mul__


def terms_of(a: Any) -> dict[Any, Fraction]:
    return a.terms if isinstance(a, Sum) else {(0, ()): Fraction(a)} if a else {}


def collected(terms: Iterable[tuple[Any, Fraction]]) -> Any:
    """The sum of some terms: a fraction if it can be."""
    total: dict[Any, Fraction] = {}
    for term, c in terms:
        total[term] = total[term] + c if term in total else c
    total = {term: c for term, c in total.items() if c}
    return Sum(total) if total.keys() - {(0, ())} else total.get((0, ()), Fraction(0))


def _merged(first: Any, second: Any) -> Any:
    if not (first and second):
        return first or second
    shapes = dict(first)
    for v, (p, r, b) in second:
        power, rate, base = shapes.get(v, FLAT)
        shapes[v] = (p + power, r + rate, b * base)
    return tuple(sorted((f for f in shapes.items() if f[1] != FLAT), key=lambda f: f[0].serial))


def key_of(value: Any) -> Any:
    """A hashable form, which is equal for values that are written alike."""
    if isinstance(value, dict | list | tuple):
        return tuple(map(key_of, value.values() if isinstance(value, dict) else value))
    if isinstance(value, Sum | set):
        return frozenset(value.terms.items() if isinstance(value, Sum) else value)
    return value


def unknowns_in(a: Any) -> set[Any]:
    return {v for _, factors in terms_of(a) for v, _ in factors}


def by_shape(a: Any, v: Unknown) -> dict[Shape, Any]:
    """The number as a function of one unknown: a coefficient for each shape."""
    groups: dict[Shape, list[Any]] = {}
    for (q, factors), c in terms_of(a).items():
        others = tuple(f for f in factors if f[0] is not v)
        groups.setdefault(dict(factors).get(v, FLAT), []).append(((q, others), c))
    return {shape: collected(terms) for shape, terms in groups.items()}


def linear_parts(t: Any) -> tuple[Fraction, dict[Any, Fraction]]:
    """The constant in t, and its coefficient for each unknown time."""
    slopes = {}
    for (q, factors), c in terms_of(t).items():
        if q or [(v.is_time, shape) for v, shape in factors] not in ([], [(True, (1, 0, 1))]):
            raise Unsettled("a time is not known exactly")
        slopes[factors[0][0] if factors else None] = c
    return slopes.pop(None, Fraction(0)), slopes


def exponential(t: Any, rate: Any, base: Any = 1) -> Any:
    """exp(rate·t)·baseᵗ. With a base, the coefficients in t are whole."""
    constant, slopes = linear_parts(t)
    raised = lambda k: 1 if base == 1 else base ** int(k)
    factors = [(v, (0, rate * c, raised(c))) for v, c in slopes.items() if rate or base != 1]
    factors.sort(key=lambda f: f[0].serial)
    return collected([((rate * constant, tuple(factors)), Fraction(raised(constant)))])


@functools.lru_cache(maxsize=1 << 12)
def exp_range(q: Fraction, digits: int) -> Range:
    """`decimal` rounds exp correctly, so one more unit each way is enough."""
    if not q or abs(q) > 5000:
        edge = exp_range(Fraction(5000), 5)[0] if q else 1
        return (edge, math.inf) if q > 0 else (0, 1 / edge) if q else (1, 1)
    down, up = (decimal.Context(digits, way) for way in ("ROUND_FLOOR", "ROUND_CEILING"))
    low, high = (c.exp(c.divide(q.numerator, q.denominator)) for c in (down, up))
    return Fraction(down.next_minus(low)), Fraction(up.next_plus(high))


def range_product(a: Range, b: Range) -> Range:
    ends = [_times(x, y) for x in a for y in b]
    return min(ends), max(ends)


def _times(x: Any, y: Any) -> Any:
    if isinstance(x, float) or isinstance(y, float):
        return sign(x) * sign(y) * math.inf if x and y else 0
    return x * y


def range_sum(ranges: Iterable[Range]) -> Range:
    total = lambda ends: next((e for e in ends if isinstance(e, float)), None) or sum(ends)
    lows, highs = zip((0, 0), *ranges, strict=True)
    return total(lows), total(highs)


def bounds(a: Any, digits: int = DIGITS[0]) -> Range:
    def one(q: Fraction, factors: Any, c: Fraction) -> Range:
        ranges = [(c, c), exp_range(q, digits), *(v.range_of(shape) for v, shape in factors)]
        return functools.reduce(range_product, ranges)

    return range_sum(one(q, factors, c) for (q, factors), c in terms_of(a).items())


def between(low: Any, high: Any, fades_with: Any = None) -> Any:
    """Some number in a range. If it stands for one that changes with time, the range is finite."""
    if isinstance(low, float) or isinstance(high, float):
        raise Unsettled("a number has no bound")
    return Fraction(low) if low == high else Unknown(low, high, fades_with).number()


def sign(a: Any) -> int:
    return (a > 0) - (a < 0)


def signs(a: Any) -> Signs:
    if not isinstance(a, Sum):
        return sign(a), sign(a)
    unknowns = unknowns_in(a)
    if times := [v for v in unknowns if v.is_time]:
        innermost = max(times, key=lambda v: v.serial)
        return innermost.signs_of(by_shape(a, innermost))
    scaled = a * exponential(1, -max(q for q, _ in a.terms))
    for digits in DIGITS:
        least, greatest = map(sign, bounds(scaled, digits))
        if least == greatest or unknowns:
            break
    return least, greatest


def _has_sign(a: Any, wanted: set[int]) -> bool:
    least, greatest = signs(a)
    if len(answers := {s in wanted for s in range(least, greatest + 1)}) > 1:
        raise Unsettled("two numbers are too close to compare")
    return answers.pop()


def monotone(function: Callable[[Any], Any], x: Any) -> Any:
    """The value of a function that never falls as an entry of x rises, even if ties are unclear."""
    try:
        return function(x)
    except Unsettled:
        return between(*map(function, zip(*map(bounds, x), strict=True)))


def choose(test: Callable[[], bool], then: Callable[[], Any], otherwise: Callable[[], Any]) -> Any:
    """One of two numbers; or, if the test is unsettled, some number between them."""
    try:
        branch = then if test() else otherwise
    except Unsettled:
        low, high = bounds(gap := otherwise() - (first := then()))
        times = {factors[0][0].fades_with if factors else None for _, factors in terms_of(gap)}
        return first + between(min(low, 0), max(high, 0), times.pop() if len(times) == 1 else None)
    return branch()
