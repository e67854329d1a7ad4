"""The error bound over one step. This is trusted code; docs/simulation.md has the argument.

Every system here is ẋᵢ = cᵢ + aᵢFᵢ(x) − bᵢxᵢ with 0 ≤ aᵢ ≤ bᵢ ≤ 1, where F is Med or the weighted
average. On a step each node has a cubic pᵢ, and a *pull* Mᵢ that is piece by piece another node's
cubic; for the average, their average. The computed trajectory is z = p + w, where wᵢ is a multiple
of s⁴ plus the integral of what the switches add to aᵢMᵢ. With dᵢ = cᵢ + aᵢMᵢ − bᵢpᵢ − żᵢ, which
no switch changes, the error ε = x − z obeys

    ε̇ᵢ = dᵢ − bᵢ(wᵢ + εᵢ) + aᵢFᵢ(p − Mᵢ + w + ε).

On a piece each pⱼ − Mᵢ lies between its Bernstein coefficients. F is monotone, which bounds the
last term over the whole piece, whichever nodes are the median on the way.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.dynamics.cubics import (
    THIRD,
    Cubic,
    Cubics,
    above_integral,
    hull,
    mean,
    restricted,
    value,
)
from ctwm_verify.dynamics.medians import Rows, select
from ctwm_verify.dynamics.system import Floats, Integers
from ctwm_verify.runtime.compiled import inlined, inner, raw
from ctwm_verify.runtime.lanes import lanes, larger, smaller

ROUNDING = 2.0**-43
"""Allowed for rounding per unit of time, relative to the largest number in a step."""

_LEFT = (0.8, 0.6, 0.4, 0.2)  # the mean of 1 − s under each Bernstein polynomial


class Field(NamedTuple):
    """The coefficients of ẋᵢ = cᵢ + aᵢFᵢ(x) − bᵢxᵢ, each rounded to the nearest float."""

    a: Floats
    b: Floats
    c: Floats
    averaging: bool
    rounding: float
    """`ROUNDING`, and for the average also the error of a sum of shares."""


class Step(NamedTuple):
    """One step, with its time s scaled to [0, 1]. Any curves from the `starts` will do."""

    starts: Floats
    curves: Cubics
    stops: Floats
    """The last coefficients of the curves."""
    quartics: Floats
    """The multiple of s⁴ in w."""
    leaders: NDArray[np.int32]
    """The node whose curve is each row's pull, until a switch."""
    rows: Integers
    """The row of each switch, and −1 after the last. The list for a range of rows begins at their
    first slot, and goes by `Rows.order` and then by `times`."""
    times: Floats
    slots: Integers
    nodes: NDArray[np.int32]
    """The node whose curve is the pull from then on; `slots` has its place in the row."""
    tubes: Cubics
    """A bound on |w|, plus the error at the start."""
    slopes: Floats
    """How fast each error may grow on average, if the others did not."""


@inner
def sample(
    rows: Rows, field: Field, step: Step, s: float, h: float, low: int, high: int, out: Floats
) -> None:
    """z at the share `s` of the step."""
    if s < 1:
        for i in range(low, high):
            out[i] = value(step.curves[i], s) + step.quartics[i] * (s * s * s * s)
    else:
        for i in range(low, high):
            out[i] = step.stops[i] + step.quartics[i]
    k = rows.first[low]
    while step.rows[k] >= 0:
        if step.times[k] < s:
            out[step.rows[k]] += h * mean(_added(field, step, k, rows.first[low], s))
        k += 1


@inlined
def _added(field: Field, step: Step, k: int, first: int, s: float) -> Cubic:
    """What switch k adds to aM from its time until s, times the length of that stretch."""
    i, time = step.rows[k], step.times[k]
    old = step.nodes[k - 1] if k > first and step.rows[k - 1] == i else step.leaders[i]
    change = step.curves[step.nodes[k]] - step.curves[old]
    return field.a[i] * (s - time) * restricted(change, time, s)


@inner
def enclose(
    rows: Rows, field: Field, step: Step, e: Floats, h: float, low: int, high: int
) -> Cubic:
    """Fill in the `tubes`, and return a bound on |w| for all these rows."""
    widest = lanes(0, 0, 0, 0)
    for i in range(low, high):
        radius = abs(step.quartics[i]) * lanes(0, 0, 0, 1)
        step.tubes[i], widest = radius + e[i], larger(widest, radius)
    k = rows.first[low]
    while step.rows[k] >= 0:
        i = step.rows[k]
        # This bound increases, so it holds all the more for an integral that begins after s = 0.
        radius = h * above_integral(abs(_added(field, step, k, rows.first[low], 1.0)))
        step.tubes[i] = step.tubes[i] + radius
        widest, k = larger(widest, step.tubes[i] - e[i]), k + 1
    return widest


@inlined
def demand(p: Cubic, v0: float, v1: float, h: float, b: float, c: float) -> Cubic:
    """ṗ + bp − c, which aF would be if p were a solution; `v0` and `v1` are ṗ at the ends."""
    shared = ((p[3] - p[0]) * (3 / h) - v0 - v1) * (2 * THIRD)
    slopes = lanes(v0, v0 * THIRD + shared, v1 * THIRD + shared, v1)
    return slopes + b * lanes(p[0], p[1], p[2], p[3]) - c


@inner
def judge(
    rows: Rows,
    field: Field,
    step: Step,
    e: Floats,
    h: float,
    low: int,
    high: int,
    cut: Cubics,
    room: Floats,
) -> tuple[Cubic, Cubic, float]:
    """Fill in the `slopes`. Return the largest rate of an error, |d| + a|F(p − M)|, and error."""
    k, top_error = rows.first[low], 0.0
    top_rate = top_miss = zero = lanes(0, 0, 0, 0)
    for place in range(low, high):
        i = rows.order[place]
        a, b, p = field.a[i], field.b[i], step.curves[i]
        pull, forcing, miss, is_held = step.curves[step.leaders[i]], zero, 0.0, field.averaging
        if field.averaging:
            pull = zero
            for slot in range(rows.first[i], rows.first[i + 1]):
                pull = pull + rows.shares[slot] * step.curves[rows.nodes[slot]]
                forcing = forcing + rows.shares[slot] * step.tubes[rows.nodes[slot]]
        elif step.rows[k] != i:  # the usual case: those above the pull win, and those below it too
            at_least = at_most = 0
            for slot in range(rows.first[i], rows.first[i + 1]):
                gap = step.curves[rows.nodes[slot]] - pull
                at_least += rows.votes[slot] * (gap >= 0.0)
                at_most += rows.votes[slot] * (gap <= 0.0)
                forcing = larger(forcing, step.tubes[rows.nodes[slot]] - abs(gap))
            is_held = at_least >= rows.winning[i] and at_most >= rows.winning[i]
        if not is_held:
            k, miss, forcing = _by_pieces(rows, i, step, k, e, cut, room)
        q = demand(p, (p[1] - p[0]) * (3 / h), (p[3] - p[2]) * (3 / h), h, b, field.c[i])
        d = abs(a * pull - q - step.quartics[i] * lanes(0, 0, 0, 4 / h))
        rate = d + a * forcing + b * (step.tubes[i] - 2 * e[i])
        # What was added at s has faded by exp(−bh(1 − s)) at the end; these are its first terms.
        faded = rate * lanes(*_LEFT) - (b * h) * larger(rate, 0.0) * lanes(
            1 / 3, 1 / 5, 1 / 10, 1 / 30
        )
        step.slopes[i] = mean(rate - (b * h) * faded)
        top_rate, top_miss = larger(top_rate, rate), larger(top_miss, d + a * miss)
        top_error = larger(top_error, e[i])
    return top_rate, top_miss, top_error


@inlined
def _by_pieces(
    rows: Rows, i: int, step: Step, k: int, e: Floats, cut: Cubics, room: Floats
) -> tuple[int, float, Cubic]:
    """Judge a row between its switches, from k on. Return the next k, a miss and a forcing."""
    begin, top_miss, top_forcing, radius = 0.0, 0.0, 0.0, lanes(0, 0, 0, 0)
    leader, guess = step.leaders[i], 0
    for slot in range(rows.first[i], rows.first[i + 1]):
        radius = larger(radius, step.tubes[rows.nodes[slot]] - e[rows.nodes[slot]])
        guess = slot - rows.first[i] if rows.nodes[slot] == leader else guess
    while True:
        end = step.times[k] if step.rows[k] == i else 1.0
        if end > begin:
            for slot in range(rows.first[i], rows.first[i + 1]):
                cut[rows.nodes[slot]] = restricted(step.curves[rows.nodes[slot]], begin, end)
            miss, forcing = median_forcing(rows, i, 1.0, cut[leader], cut, e, guess, room)
            top_miss, top_forcing = larger(top_miss, miss), larger(top_forcing, forcing)
        if step.rows[k] != i:
            return k, top_miss, top_forcing + radius
        begin, leader, guess, k = end, step.nodes[k], step.slots[k], k + 1


@inlined
def median_forcing(
    rows: Rows, i: int, a: float, q: Cubic, curves: Cubics, e: Floats, guess: int, room: Floats
) -> tuple[float, float]:
    """Bounds throughout on |Medᵢ(ap − q)|, and on |Medᵢ(ap − q + aε)| if |ε| ≤ e.

    Take the nodes j with apⱼ − q ≥ `least` throughout, and those with apⱼ − q ≤ `most`. If both
    sets win, they bound the median: it is at most the largest value in a winning set, and at least
    the smallest. Any two levels will do, and the first try is the slot that was guessed.
    """
    rows, lowers = raw((rows, room), 0)
    size, nodes = rows.first[i + 1] - rows.first[i], raw(rows.nodes, rows.first[i])
    votes, uppers = raw(rows.votes, rows.first[i]), raw(lowers, size)
    for k in range(size):
        p = curves[nodes[k]]
        lowers[k], uppers[k] = hull(a * lanes(p[0], p[1], p[2], p[3]) - q)
    slack = e[nodes[guess]] / 16  # for a switch that was not timed exactly
    least, most, is_sure = lowers[guess] - slack, uppers[guess] + slack, False
    while True:
        at_least, at_most, miss, forcing = 0, 0, 0.0, 0.0
        for k in range(size):
            at_least += votes[k] * (lowers[k] >= least)
            at_most += votes[k] * (uppers[k] <= most)
            above = uppers[k] if uppers[k] <= most else -np.inf
            reach = larger(above, -lowers[k] if lowers[k] >= least else -np.inf)
            miss, forcing = larger(miss, reach), larger(forcing, reach + a * e[nodes[k]])
        if is_sure or (at_least >= rows.winning[i] and at_most >= rows.winning[i]):
            return miss, forcing
        least, most = lowers[select(rows, i, lowers, guess)], uppers[select(rows, i, uppers, guess)]
        is_sure = True


@inner
def grow(
    field: Field,
    step: Step,
    e: Floats,
    t: float,
    h: float,
    low: int,
    high: int,
    tops: tuple[Cubic, Cubic, float, float, float],
) -> float:
    """Move the bounds `e` from time t to t + h, and return a bound for the samples on the way.

    `tops` are the largest rate, defect, error, opinion and speed among all nodes.
    """
    rate, defect, error, size, speed = tops
    rounding = field.rounding * (size + speed + error + 4 * mean(defect))
    stored = (size + defect[3]) * 2.0**-48  # the new state is a rounded sum of up to 27 terms
    ceiling = _rounded_up(error + h * (smaller(mean(defect), mean(rate)) + rounding) + stored)
    others = h * mean((rate + rounding) * lanes(*_LEFT))  # how much they have grown, on average
    for i in range(low, high):
        slope = step.slopes[i] + field.a[i] * others + rounding
        e[i] = smaller(_rounded_up(e[i] + h * slope + stored), ceiling)
    # A sample is rounded once more, and so is the time at which it was asked for.
    return ceiling + rounding * (1 + (t + h) / 32)


@inlined
def _rounded_up(bound: float) -> float:
    """A little more than `bound`, to cover the few operations that made it, and underflow."""
    return bound * (1 + 2.0**-50) + 1e-300
