"""The computed trajectory z = p + w over one step. Part of what the bound trusts.

Every system here is ẋᵢ = cᵢ + aᵢFᵢ(x) − bᵢxᵢ with 0 ≤ aᵢ ≤ bᵢ ≤ 1, where F is Med or the weighted
average. If node i followed one *leader* L throughout, the system would be linear, and each term of
Taylor's series would cost one look-up. The terms up to the third make a cubic pᵢ.

The cubics' medians are found at eight even *points* of the step, one in each lane. A row's *detour*
Dᵢ joins the values of Medᵢ(p) − p_L there by straight lines, and is 0 in most rows. wᵢ is Taylor's
fourth term plus the integral of aᵢDᵢ. So with the *pull* Mᵢ = p_L + Dᵢ, whatever the leaders are,

    żᵢ = cᵢ + aᵢMᵢ − bᵢpᵢ.

For the average, Mᵢ is the average of the cubics.
"""

from typing import NamedTuple

from ctwm_verify.dynamics.medians import Rows, announce, clearance, median, take_sides
from ctwm_verify.dynamics.system import Floats, Integers
from ctwm_verify.runtime.compiled import inlined, raw
from ctwm_verify.runtime.lanes import (
    WIDTH,
    Lanes,
    constant,
    following,
    larger,
    narrowed,
    preceding,
    smaller,
    spread,
    total,
)

SPANS = WIDTH - 1
"""The number of stretches between the points."""
POINTS = constant(k / SPANS for k in range(WIDTH))
_FIRST_HALF = constant([0.0] + [0.5] * SPANS)


class Step(NamedTuple):
    """The system, with a, b and c rounded to the nearest float, and one step from `x`."""

    averaging: bool
    is_pinned: bool
    a: Floats
    b: Floats
    c: Floats
    low: int
    high: int
    """The rows that this thread searches and moves."""
    x: Floats
    errors: Floats
    leaders: Integers
    terms: Floats
    """The first four derivatives, if everyone follows their leader."""
    curves: Lanes
    """The cubics at the points."""
    sketches: Lanes
    """The same in single precision, less a constant. That may lose an order, but never turns it."""
    detours: Integers
    """The rows that may have one."""
    pulls: Lanes
    """M at the points, for those rows."""
    successors: Integers
    """And who leads them at the end of the step."""
    sides: Floats
    """For each slot, its side of the leader when the row's median was last found."""
    clearances: Floats
    """How far each row's sketches keep to those sides. A row has no detour if this is positive."""
    tubes: Lanes
    slopes: Floats
    """These two are for `bound`."""
    room: Integers
    """For two rows."""


@inlined
def derive(rows: Rows, step: Step, order: int) -> None:
    """From the derivative of that `order` to the next."""
    out = raw(step.terms, order * rows.size)
    u = raw(out, -rows.size) if order else step.x
    if not (step.averaging or step.is_pinned):
        for i in range(rows.size):
            out[i] = u[step.leaders[i]] - u[i]
        return
    for i in range(rows.size):
        pull = other = 0.0  # two sums in turn, which is twice as quick as one
        if step.averaging:
            for slot in range(rows.first[i] + 1, rows.first[i + 1]):
                pull, other = other, pull + rows.shares[slot] * u[rows.nodes[slot]]
        else:
            pull = u[step.leaders[i]]
        out[i] = (0.0 if order else step.c[i]) + (step.a[i] * (pull + other) - step.b[i] * u[i])


@inlined
def draw(n: int, step: Step, h: float) -> tuple[float, float, float]:
    """Fill in the `curves`. Return the largest opinion or c, velocity, and fourth derivative."""
    first = h * POINTS
    second = first * first * 0.5
    third, terms = second * first * (1 / 3), step.terms
    size = speed = fourth = 0.0
    centre = step.x[0]  # so that the sketches stay apart near a consensus
    for i in range(n):
        x, velocity = step.x[i], terms[i]
        curve = x + (velocity * first + terms[n + i] * second + terms[2 * n + i] * third)
        step.curves[i] = curve
        step.sketches[i] = narrowed(larger(smaller(curve - centre, 1e37), -1e37))
        size, speed = larger(size, larger(abs(x), abs(step.c[i]))), larger(speed, abs(velocity))
        fourth = larger(fourth, abs(terms[3 * n + i]))
    return size, speed, fourth


@inlined
def find_detours(rows: Rows, step: Step) -> tuple[int, Lanes, Lanes]:
    """Return the number of detours, their largest size, and a guess at what their corners cut."""
    count, curves, widest, corners = 0, step.curves, spread(0.0), spread(0.0)
    if step.averaging:
        return count, widest, corners
    for place in range(step.low, step.high):
        i = rows.order[place]
        announce(rows, rows.order[min(place + 8, step.high - 1)], step.sketches)
        step.clearances[i] = clearance(rows, i, step.sketches, step.leaders[i], step.sides)
    for i in range(step.low, step.high):
        step.detours[count] = i
        count += step.clearances[i] <= 0
    for k in range(count):
        i = step.detours[k]
        announce(rows, step.detours[min(k + 4, count - 1)], curves)
        led = curves[step.leaders[i]]
        step.pulls[i] = pull = median(rows, i, curves, led, -1.01 * step.clearances[i], step.room)
        step.successors[k] = take_sides(rows, i, curves, pull[SPANS], step.sides)
        detour = pull - led
        widest = larger(widest, abs(detour))
        corners = larger(corners, abs(preceding(detour) + following(detour) - 2.0 * detour))
    return count, widest, corners * 0.125


@inlined
def sample(n: int, step: Step, detours: int, h: float, t: float, out: Floats) -> None:
    """z at the time t after the start of a step of length h. A node at rest keeps its value."""
    terms, second = step.terms, t * t / 2
    third, fourth = second * t / 3, second * second / 6
    for i in range(step.low, step.high):
        late = terms[2 * n + i] * third + terms[3 * n + i] * fourth
        out[i] = step.x[i] + (terms[i] * t + terms[n + i] * second + late)
    past = larger(smaller((t / h - POINTS) * SPANS, 1.0), -1.0)
    weights = (_FIRST_HALF + past - past * abs(past) * 0.5) * (h / SPANS)  # the trapezoidal rule
    for k in range(detours):
        i = step.detours[k]
        detour = step.pulls[i] - step.curves[step.leaders[i]]
        out[i] += step.a[i] * total(weights * detour)
