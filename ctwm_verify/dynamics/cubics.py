"""Cubics on [0, 1], by their Bernstein coefficients. Part of what the bound trusts.

A cubic stays between its least and its greatest coefficient. The first and the last are its values
at the ends, and their mean is its integral.
"""

from typing import Any

from numpy.typing import NDArray

from ctwm_verify.runtime.compiled import inlined
from ctwm_verify.runtime.lanes import lanes, larger, smaller

Cubic = Any  # four lanes
Cubics = NDArray[Any]
THIRD = 1 / 3


@inlined
def hull(p: Cubic) -> tuple[float, float]:
    """The least and the greatest coefficient."""
    swapped = lanes(p[2], p[3], p[0], p[1])
    low, high = smaller(p, swapped), larger(p, swapped)
    return smaller(low[0], low[1]), larger(high[0], high[1])


@inlined
def mean(p: Cubic) -> float:
    return ((p[0] + p[2]) + (p[1] + p[3])) / 4


@inlined
def above_integral(p: Cubic) -> Cubic:
    """An increasing cubic that is at least the integral of p ≥ 0 from 0 on.

    The integral is a quartic whose coefficients are the running sums of p's, over 4. Written as a
    quartic, the result has none that is smaller.
    """
    first = p[0] * THIRD
    second = larger(first + p[1] / 2, (p[0] + p[1] + p[2] - mean(p)) * THIRD)
    return lanes(0, first, second, larger(second, mean(p)))


@inlined
def restricted(p: Cubic, u: float, v: float) -> Cubic:
    """p on [u, v], stretched to [0, 1], by de Casteljau's rule."""
    s1, s2, s3 = lanes(u, u, u, v), lanes(u, u, v, v), lanes(u, v, v, v)
    a, b, c = p[0] + s1 * (p[1] - p[0]), p[1] + s1 * (p[2] - p[1]), p[2] + s1 * (p[3] - p[2])
    a, b = a + s2 * (b - a), b + s2 * (c - b)
    return a + s3 * (b - a)


@inlined
def value(p: Cubic, s: float) -> float:
    """p(s). A constant keeps its very value."""
    r = 1 - s
    return p[0] + mean((p - p[0]) * (4 * lanes(0, 3 * s * r * r, 3 * s * s * r, s * s * s)))
