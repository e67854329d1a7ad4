"""All the positive roots of a sum of terms c·tᵖ·exp(r·t), by Rolle's theorem."""

import functools
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.certain.sums import (
    DIGITS,
    Unsettled,
    collected,
    exp_range,
    range_product,
    range_sum,
    sign,
    signs,
)

Curve = tuple[tuple[Any, int, Fraction], ...]
"""The terms (r, p, c), sorted, so that the last one wins in the end."""

MOST_HALVINGS = 90


class Root:
    """A fraction; or the one root of a curve between two, with the curve's sign `before` it."""

    def __init__(self, low: Any, high: Any = None, curve: Curve = (), before: int = 0) -> None:
        self.low, self.high = Fraction(low), Fraction(low if high is None else high)
        self.curve, self.before, self.halvings = curve, before, 0

    def narrow(self) -> None:
        if self.halvings >= MOST_HALVINGS + int(self.high).bit_length() or self.low == self.high:
            raise Unsettled("two roots are too close to tell apart")
        self.halvings += 1
        side = sign_at(self.curve, Root(middle := (self.low + self.high) / 2)) * self.before
        self.low, self.high = middle if side >= 0 else self.low, middle if side <= 0 else self.high

    def is_before(self, other: "Root") -> bool:
        if self.curve and self.curve == other.curve:
            return self.high <= other.low and self.low < other.high
        while not (self.low >= other.high or self.high <= other.low):
            max(self, other, key=lambda root: root.high - root.low).narrow()
        return self.low < other.high


def normal(curve: Any) -> Curve:
    """The curve with the same positive roots whose last term is tᵖ, and whose least p is 0."""
    terms = sorted(term for term in curve if term[2])
    (rate, _, lead), least = terms[-1], min(p for _, p, _ in terms)
    return tuple((r - rate, p - least, c / lead) for r, p, c in terms)


def slope_of(curve: Curve) -> Curve:
    terms: dict[tuple[Any, int], Any] = {}
    for r, p, c in curve:
        terms[r, p] = terms.get((r, p), 0) + r * c
        terms[r, p - 1] = terms.get((r, p - 1), 0) + p * c
    return tuple(sorted((r, p, c) for (r, p), c in terms.items() if c))


def sign_at(curve: Curve, root: Root) -> int:
    """If it is not 0, and the root is not a fraction, it holds from `root.low` to `root.high`."""
    if root.curve and root.curve == normal(curve):
        return 0
    while root.low < root.high:
        least, greatest = range_sum(_term_range(*term, root.low, root.high) for term in curve)
        if least > 0 or greatest < 0:
            return sign(least)
        root.narrow()
    least, greatest = signs(collected(((r * root.low, ()), c * root.low**p) for r, p, c in curve))
    if least != greatest:
        raise Unsettled("a number is too close to zero")
    return least


def _term_range(r: Any, p: int, c: Fraction, a: Fraction, b: Fraction) -> Any:
    least, greatest = (exp_range(q, DIGITS[0] + 10) for q in sorted((r * a, r * b)))
    return range_product((c * a**p, c * b**p), (least[0], greatest[1]))


def sign_after(curve: Curve, root: Root) -> int:
    while not (found := sign_at(curve, root)):
        curve = slope_of(curve)
    return found


def roots_of(curve: Curve) -> list[Root]:
    """The positive roots of a normal curve, in order. Between two turning points is at most one."""
    return [Root(*found) for found in _isolated(curve)]


@functools.lru_cache(maxsize=1 << 12)
def _isolated(curve: Curve) -> list[tuple[Any, ...]]:
    if all(c > 0 for _, _, c in curve):
        return []
    if [term[:2] for term in curve] == [(0, 0), (0, 1)]:
        return [(-curve[0][2],)]
    found: list[tuple[Any, ...]] = []
    start, before = Fraction(0), sign_after(curve, Root(0))
    for turn in roots_of(normal(slope_of(curve))):
        if (there := sign_at(curve, turn)) == -before:
            found.append((start, turn.low, curve, before))
        elif not there:
            found.append((turn.low,))
        start, before = turn.high, there or sign_after(curve, turn)
    if before < 0:
        end = start + 1
        while sign_at(curve, Root(end)) <= 0:
            end *= 2
        found.append((start, end, curve, before))
    return found
