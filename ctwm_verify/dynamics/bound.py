"""The error bound over one step. This is trusted code; docs/simulation.md has the argument.

Every system here is ẋᵢ = cᵢ + aᵢFᵢ(x) − bᵢxᵢ with 0 ≤ aᵢ ≤ bᵢ ≤ 1, where F is Med or the weighted
average. For any curve p, and qᵢ = ṗᵢ + bᵢpᵢ − cᵢ, the error ε = x − p obeys

    ε̇ᵢ = −bᵢεᵢ + Fᵢ(aᵢp − qᵢ + aᵢε).

On a step p is a cubic, so each aᵢpⱼ − qᵢ lies between its Bernstein coefficients. F is monotone,
which bounds the last term over the whole step, whichever nodes are the median on the way.
"""

from typing import NamedTuple

import numpy as np

from ctwm_verify.dynamics.medians import Rows, select
from ctwm_verify.dynamics.native import Floats, compiled, inlined, larger, smaller

ROUNDING = 2.0**-44
"""Allowed for rounding per unit of time, relative to the largest number in a step."""

Cubic = tuple[float, float, float, float]


class Field(NamedTuple):
    """The coefficients of ẋᵢ = cᵢ + aᵢFᵢ(x) − bᵢxᵢ, each rounded to the nearest float."""

    a: Floats
    b: Floats
    c: Floats
    averaging: bool
    rounding: float
    """`ROUNDING`, and for the average also the error of a sum of shares."""


@inlined
def hermite(start: float, stop: float, v0: float, v1: float, h: float) -> Cubic:
    """The Bernstein coefficients of the cubic with these values and velocities at its ends."""
    return start, start + h * v0 / 3, stop - h * v1 / 3, stop


@inlined
def demand(p: Floats, v0: float, v1: float, h: float, b: float, c: float) -> Cubic:
    """The Bernstein coefficients of q = ṗ + bp − c: what aF would be if p were a solution."""
    middle = 3 * ((p[3] - p[0]) / h) - v0 - v1
    return (
        v0 + b * p[0] - c,
        (v0 + 2 * middle) / 3 + b * p[1] - c,
        (v1 + 2 * middle) / 3 + b * p[2] - c,
        v1 + b * p[3] - c,
    )


@inlined
def median_forcing(
    rows: Rows, i: int, a: float, q: Cubic, curve: Floats, e: Floats, guess: int, scratch: Floats
) -> tuple[float, float]:
    """Bounds over the step on |Medᵢ(ap − q)|, the defect, and on |Medᵢ(ap − q + aε)| if |ε| ≤ e."""
    least, most = _hull(curve[rows.nodes[rows.first[i] + np.uint64(guess)]], a, q)
    votes, forcing = _support(rows, i, a, q, curve, e, least, most)
    if votes < rows.winning[i]:  # the slot that was guessed is not the median all the way
        least, most = _median_hull(rows, i, a, q, curve, guess, scratch)
        _, forcing = _support(rows, i, a, q, curve, e, least, most)
    return larger(most, -least), forcing


@inlined
def _support(
    rows: Rows, i: int, a: float, q: Cubic, curve: Floats, e: Floats, least: float, most: float
) -> tuple[int, float]:
    """Take the nodes j with apⱼ − q ≥ `least` throughout, and those with apⱼ − q ≤ `most`.

    Return the votes of the lighter set, and a bound on the forcing if both sets win: a median is
    at most the largest value in a winning set, and at least the smallest.
    """
    at_least, at_most, forcing = 0, 0, 0.0
    for slot in range(rows.first[i], rows.first[i + 1]):
        j = rows.nodes[slot]
        lower, upper = _hull(curve[j], a, q)
        at_least += rows.votes[slot] * (lower >= least)
        at_most += rows.votes[slot] * (upper <= most)
        reach = larger(upper if upper <= most else -np.inf, -lower if lower >= least else -np.inf)
        forcing = larger(forcing, reach + a * e[j])
    return min(at_least, at_most), forcing


@compiled
def _median_hull(
    rows: Rows, i: int, a: float, q: Cubic, curve: Floats, guess: int, scratch: Floats
) -> tuple[float, float]:
    """The tightest `least` and `most` whose sets win."""
    nodes, lower, upper = rows.nodes[rows.first[i] : rows.first[i + 1]], scratch[0], scratch[1]
    for k in range(len(nodes)):
        lower[k], upper[k] = _hull(curve[nodes[k]], a, q)
    return lower[select(rows, i, lower, guess)], upper[select(rows, i, upper, guess)]


@inlined
def _hull(p: Floats, a: float, q: Cubic) -> tuple[float, float]:
    """The least and the greatest Bernstein coefficient of ap − q."""
    d0, d1, d2, d3 = a * p[0] - q[0], a * p[1] - q[1], a * p[2] - q[2], a * p[3] - q[3]
    return smaller(smaller(d0, d1), smaller(d2, d3)), larger(larger(d0, d1), larger(d2, d3))


@inlined
def average_forcing(
    rows: Rows, i: int, a: float, q: Cubic, curve: Floats, e: Floats
) -> tuple[float, float]:
    """The same two bounds for the weighted average, which keeps cubics cubic."""
    p0 = p1 = p2 = p3 = inherited = 0.0
    for slot in range(rows.first[i], rows.first[i + 1]):
        share, p = rows.shares[slot], curve[rows.nodes[slot]]
        p0, p1, p2, p3 = p0 + share * p[0], p1 + share * p[1], p2 + share * p[2], p3 + share * p[3]
        inherited += share * e[rows.nodes[slot]]
    defect = larger(
        larger(abs(a * p0 - q[0]), abs(a * p1 - q[1])),
        larger(abs(a * p2 - q[2]), abs(a * p3 - q[3])),
    )
    return defect, defect + a * inherited


@inlined
def grown(e: float, rate: float, top_rate: float, a: float, b: float, h: float) -> float:
    """A node's error bound after the step.

    Its own `rate` is its forcing less be, and no node's is above `top_rate` ≥ 0. The bound is
    a straight line whose slope is enough at both ends of the step.
    """
    slope = larger(rate, (rate + a * top_rate * h) / (1 + b * h))
    return rounded_up(e + h * slope)


@inlined
def rounded_up(bound: float) -> float:
    """A little more than `bound`, to cover the few operations that made it, and underflow."""
    return bound * (1 + 2.0**-50) + 1e-300
